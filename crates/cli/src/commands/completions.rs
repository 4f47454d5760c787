//! `elbowroom completions`.

use elbowroom_model::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<()> {
    Err(Error::new("`completions` is not built yet"))
}
