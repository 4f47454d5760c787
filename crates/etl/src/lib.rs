//! The night: from the files in `raw/` to one new snapshot of legs, loads, profiles and matrices.
//!
//! `previous` opens the last snapshot, and `salvage` carries over all that is sound in it.
//! `ingest` stores the rows of the files that are new. `history` finds the days that those rows
//! change, and has `day` take each through inference. `quality` judges the result, and `occupancy`
//! turns the latest days' loads into what the router reads, and `summaries` into what planners do. All of it is written to a draft, which
//! becomes the current snapshot in one step or not at all. [`run()`] tells that story in order.
//!
//! This crate is internal to Elbowroom.

mod clocks;
mod holdout;
mod infer;
mod ingest;
mod lists;
mod night;
mod options;
mod outcome;
mod progress;
mod published;
mod quality;
mod recover;
mod rejects;
mod state;
mod summaries;
mod summarise;

pub use elbowroom_forecast::ForecastCheck;
pub use holdout::{HiddenExit, Holdout};
pub use ingest::Withdrawal;
pub use night::run;
pub use options::Options;
pub use outcome::{Summary, date_ranges};
pub use published::{PublishedDay, PublishedDays, StopNote};
pub use recover::restore::{Restored, restore};
