//! A file for each command.

mod compare;
mod completions;
mod demo;
#[cfg(feature = "sql")]
mod evaluate;
#[cfg(feature = "sql")]
mod export;
mod init;
#[cfg(not(feature = "sql"))]
mod left_out;
mod matrix;
mod network;
mod plan;
mod reach;
mod restore;
mod route;
mod run;
#[cfg(feature = "sql")]
mod scenario;
mod serve;
mod simulate;
#[cfg(feature = "sql")]
mod sql;
mod status;
mod withdraw;

use elbowroom_model::Result;
#[cfg(not(feature = "sql"))]
use {left_out as evaluate, left_out as export, left_out as scenario, left_out as sql};

use crate::caller::Caller;

#[derive(clap::Subcommand)]
pub(crate) enum Command {
    Demo(demo::Arguments),
    Init(init::Arguments),
    Run(run::Arguments),
    Status(status::Arguments),
    Route(Box<route::Arguments>),
    Plan(plan::Arguments),
    Reach(reach::Arguments),
    Matrix(matrix::Arguments),
    Sql(sql::Arguments),
    Evaluate(evaluate::Arguments),
    Compare(compare::Arguments),
    Network(network::Arguments),
    Serve(serve::Arguments),
    Export(export::Arguments),
    Scenario(scenario::Arguments),
    Simulate(simulate::Arguments),
    Withdraw(withdraw::Arguments),
    Restore(restore::Arguments),
    Completions(completions::Arguments),
}

impl Command {
    /// `program` describes every command and flag, for `completions`.
    pub(crate) fn run(self, caller: &mut Caller, program: fn() -> clap::Command) -> Result<()> {
        match self {
            Self::Demo(arguments) => demo::run(arguments, caller),
            Self::Init(arguments) => init::run(arguments, caller),
            Self::Run(arguments) => run::run(arguments, caller),
            Self::Status(arguments) => status::run(arguments, caller),
            Self::Route(arguments) => route::run(*arguments, caller),
            Self::Plan(arguments) => plan::run(arguments, caller),
            Self::Reach(arguments) => reach::run(arguments, caller),
            Self::Matrix(arguments) => matrix::run(arguments, caller),
            Self::Sql(arguments) => sql::run(arguments, caller),
            Self::Evaluate(arguments) => evaluate::run(arguments, caller),
            Self::Compare(arguments) => compare::run(arguments),
            Self::Network(arguments) => network::run(arguments),
            Self::Serve(arguments) => serve::run(arguments),
            Self::Export(arguments) => export::run(arguments, caller),
            Self::Scenario(arguments) => scenario::run(arguments, caller),
            Self::Simulate(arguments) => simulate::run(arguments),
            Self::Withdraw(arguments) => withdraw::run(arguments, caller),
            Self::Restore(arguments) => restore::run(arguments, caller),
            Self::Completions(arguments) => completions::run(arguments, program()),
        }
    }
}
