//! `elbowroom run`.

use elbowroom_model::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<()> {
    Err(Error::new("`run` is not built yet"))
}
