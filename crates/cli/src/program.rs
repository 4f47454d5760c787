//! The whole command line, as clap reads it.

use crate::commands::Command;

/// Fare-card taps to bus occupancy, and routes that avoid the crowds.
#[derive(clap::Parser)]
#[command(name = "elbowroom", version, max_term_width = 100, after_help = EXAMPLES)]
pub(crate) struct Program {
    #[command(subcommand)]
    pub(crate) command: Command,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom demo
  elbowroom init city --taps 'raw/taps/*.csv' --network raw/gtfs.zip
  elbowroom run city/pipeline.toml
  elbowroom route city/pipeline.toml --from Harbour --to University --at 08:00";

/// What every way in does first. A second time, it does nothing.
pub(crate) fn prepare_process() {
    crate::console::start_logging();
    // A snapshot of many bands holds hundreds of files open. If the limit stays, an error says so.
    let _ = rlimit::increase_nofile_limit(8192);
}
