//! The commands, for a program that keeps their replies.

use std::ffi::OsString;
use std::path::Path;

use clap::{CommandFactory, FromArgMatches};
use elbowroom_input::Pipeline;
use elbowroom_model::{Error, Result};

use crate::caller::{Caller, Frames, Reply};
use crate::program::{Program, prepare_process};
use crate::routers::Routers;

/// Any number of commands on one pipeline, from any threads. What the router has loaded is kept.
pub struct Session {
    routers: Routers,
}

impl Session {
    pub fn start() -> Self {
        prepare_process();
        Self { routers: Routers::default() }
    }

    /// Fails as any command would, if the pipeline file cannot be read.
    pub fn check(pipeline: &Path) -> Result<()> {
        Pipeline::read(pipeline).map(drop)
    }

    /// `words` are what would follow `elbowroom`. A matrix needs no `--output` here.
    pub fn reply(&self, words: Vec<OsString>, frames: Frames) -> Result<Reply> {
        let program = Program::command().no_binary_name(true).mut_subcommand("matrix", |matrix| {
            matrix.mut_arg("output", |output| output.required(false))
        });
        let matches = program.try_get_matches_from(words).map_err(wrong_usage)?;
        let Program { command } = Program::from_arg_matches(&matches).map_err(wrong_usage)?;
        let mut reply = Reply::default();
        let mut caller = Caller {
            program: "elbowroom".into(),
            routers: &self.routers,
            frames,
            reply: Some(&mut reply),
        };
        command.run(&mut caller, Program::command)?;
        Ok(reply)
    }
}

/// The fault alone: what follows it is about a shell.
fn wrong_usage(error: clap::Error) -> Error {
    let text = error.to_string();
    let fault = text.split("\n\n").next().unwrap_or_default();
    Error::usage(fault.strip_prefix("error: ").unwrap_or(fault))
}
