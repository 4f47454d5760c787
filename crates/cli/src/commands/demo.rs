//! `elbowroom demo`.

use elbowroom_model::{Error, Result};

#[derive(clap::Args)]
pub struct Arguments {}

pub fn run(_arguments: Arguments) -> Result<()> {
    Err(Error::new("`demo` is not built yet"))
}
