//! `elbowroom completions`.

use clap_complete::Shell;
use elbowroom_app::Result;

use crate::console;

/// Print the script that completes commands and flags in a shell
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The shell to write it for
    shell: Shell,
}

const EXAMPLES: &str = "\
Examples:
  source <(elbowroom completions bash)
  elbowroom completions zsh > ~/.zfunc/_elbowroom
  elbowroom completions fish > ~/.config/fish/completions/elbowroom.fish";

pub(crate) fn run(arguments: Arguments, mut program: clap::Command) -> Result<()> {
    // The generator panics if it cannot write, so it never gets standard output itself.
    let mut script = Vec::new();
    clap_complete::generate(arguments.shell, &mut program, "elbowroom", &mut script);
    console::print_with(|out| out.write_all(&script))
}
