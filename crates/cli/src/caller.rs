//! Whom a command answers: a terminal, or a program that keeps the reply.

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use elbowroom_input::{Frame, Pipeline};
use elbowroom_model::{Context, Result};
use elbowroom_router::Router;
use serde::Serialize;

use crate::console;
use crate::routers::Routers;

/// What a command has told a program.
#[derive(Default)]
pub struct Reply {
    /// As the command line prints it for people.
    pub text: String,
    pub json: Option<String>,
    pub table: Option<Frame>,
}

/// Data frames, by the names of the files that they stand in for.
pub type Frames = BTreeMap<PathBuf, Frame>;

pub(crate) struct Caller<'a> {
    /// The name by which the program was started.
    pub(crate) program: OsString,
    pub(crate) routers: &'a Routers,
    pub(crate) frames: Frames,
    /// `None` for the command line, which prints as it goes.
    pub(crate) reply: Option<&'a mut Reply>,
}

impl Caller<'_> {
    pub(crate) fn router(&self, pipeline: &Pipeline) -> Result<Arc<Router>> {
        self.routers.current(&pipeline.output)
    }

    pub(crate) fn frame(&self, file: &Path) -> Option<&Frame> {
        self.frames.get(file)
    }

    pub(crate) fn tell(&mut self, text: &str) -> Result<()> {
        let Some(reply) = &mut self.reply else { return console::print(text) };
        reply.text += text;
        if !text.ends_with('\n') {
            reply.text.push('\n');
        }
        Ok(())
    }

    /// Tells of a change that has been made. The exit status must say so too, even if nobody can be told.
    pub(crate) fn announce(&mut self, text: &str) {
        if let Err(error) = self.tell(text) {
            tracing::warn!("{error}");
        }
    }

    /// The command line prints one of the two forms, and a program gets both.
    pub(crate) fn answer(
        &mut self,
        text: &str,
        json: &impl Serialize,
        as_json: bool,
    ) -> Result<()> {
        if as_json && self.reply.is_none() {
            return console::print_json(json);
        }
        self.give(json)?;
        self.tell(text)
    }

    /// What a program would otherwise have to pick out of the text.
    pub(crate) fn give(&mut self, json: &impl Serialize) -> Result<()> {
        if let Some(reply) = &mut self.reply {
            reply.json = Some(serde_json::to_string(json).context("writing JSON")?);
        }
        Ok(())
    }
}
