//! The `elbowroom` command line: arguments in, text out.
//!
//! Each command is a module of `commands`, with an `Arguments` that clap fills and a `run`. The doc
//! comments on `Arguments` are the command's `--help`. `run` calls the crate that does the work,
//! and prints through `console`: results on standard output, all else on standard error.
//!
//! The router's commands take their places, times and formats from `question`. The commands that need
//! DataFusion are behind the feature `sql`. This crate is internal to Elbowroom.

mod account;
mod aligned;
mod commands;
mod console;
mod question;
mod size;

use std::process::ExitCode;

use clap::{CommandFactory, Parser};

use commands::Command;

/// Fare-card taps to bus occupancy, and routes that avoid the crowds.
#[derive(Parser)]
#[command(name = "elbowroom", version, max_term_width = 100, after_help = EXAMPLES)]
struct Arguments {
    #[command(subcommand)]
    command: Command,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom demo
  elbowroom init city --taps 'raw/taps/*.csv' --network raw/gtfs.zip
  elbowroom run city/pipeline.toml
  elbowroom route city/pipeline.toml --from Harbour --to University --at 08:00";

/// Exits with 0 for an answer, 1 for bad input or a failed run, and 2 for wrong usage.
pub fn main() -> ExitCode {
    let arguments = Arguments::parse();
    console::start_logging();
    // A snapshot of many bands holds hundreds of files open. If the limit stays, an error says so.
    let _ = rlimit::increase_nofile_limit(8192);
    match arguments.command.run(Arguments::command) {
        Ok(()) => ExitCode::SUCCESS,
        Err(error) => {
            console::report(&error);
            ExitCode::FAILURE
        }
    }
}
