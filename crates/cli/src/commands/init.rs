//! `elbowroom init`.

use std::path::PathBuf;

use elbowroom_app::{InitChoices, Result, init, text};

use crate::console;
use crate::flags::Flags;

/// Look at your files and write a commented pipeline file
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
// A shell turns a glob that is not quoted into many words.
#[allow(clippy::duplicated_attributes, reason = "each is for another flag")]
#[command(mut_arg("taps", many), mut_arg("positions", many), mut_arg("counts", many))]
pub(crate) struct Arguments {
    /// The folder for pipeline.toml; it is created if need be
    folder: PathBuf,
    #[command(flatten)]
    choices: Flags<InitChoices>,
}

fn many(flag: clap::Arg) -> clap::Arg {
    flag.num_args(1..)
}

const EXAMPLES: &str = "\
Examples:
  elbowroom init city --taps 'raw/taps/*.csv' --network raw/gtfs.zip
  elbowroom init city --taps 'raw/taps/*.csv' --positions 'raw/positions/*' --network raw/gtfs.zip
  elbowroom init city --network bus=bus.zip --network rail=rail.zip --streets city.osm.pbf
  elbowroom init city --counts 'raw/counts/*.csv' --network raw/gtfs.zip
  elbowroom init city --taps raw/export.xlsx --network raw/tables --timezone Asia/Singapore";

pub(crate) fn run(Arguments { folder, choices }: Arguments) -> Result<()> {
    console::print(&text::init(&init(&folder, choices.read()?)?))
}
