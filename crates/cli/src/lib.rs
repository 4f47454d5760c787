//! The `elbowroom` commands: arguments in, text out.
//!
//! Each command is a module of `commands`, with an `Arguments` that clap fills and a `run`. The doc
//! comments on `Arguments` are the command's `--help`. `run` calls the crate that does the work,
//! and prints through `console`: results on standard output, all else on standard error.
//!
//! There are two ways in: [`main`] for a shell, and a [`Session`] for Python. The commands that both
//! have answer through a `Caller`, which prints or keeps what they say.
//!
//! The router's commands take their places, times and formats from `question`. The commands that need
//! DataFusion are behind the feature `sql`. This crate is internal to Elbowroom.

mod account;
mod aligned;
mod caller;
mod commands;
mod console;
mod program;
mod question;
mod routers;
mod session;
mod size;

use std::ffi::OsString;

use clap::{CommandFactory, Parser};
use elbowroom_model::Failure;

use caller::Caller;
pub use caller::{Frames, Reply};
pub use elbowroom_input::Frame;
use program::{Program, prepare_process};
use routers::Routers;
pub use session::Session;

/// Takes the program's name and then its arguments. Returns the exit status: 0 for an answer, 1 for
/// bad input or a failed run, and 2 for wrong usage.
pub fn main(words: Vec<OsString>) -> u8 {
    let Program { command } = Program::parse_from(&words);
    prepare_process();
    let mut caller = Caller {
        program: words.into_iter().next().unwrap_or_else(|| "elbowroom".into()),
        routers: &Routers::default(),
        frames: Frames::new(),
        reply: None,
    };
    let Err(error) = command.run(&mut caller, Program::command) else { return 0 };
    if *error.kind() == Failure::Usage {
        console::report(&format!("{error}\n\nFor more information, try '--help'."));
        return 2;
    }
    console::report(&error.to_string());
    1
}
