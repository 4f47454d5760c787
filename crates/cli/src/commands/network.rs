//! `elbowroom network`.

use elbowroom_model::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<()> {
    Err(Error::new("`network` is not built yet"))
}
