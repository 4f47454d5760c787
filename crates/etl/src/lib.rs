//! The pipeline: from fare taps to legs, loads, profiles and the matrices, as one snapshot.
//!
//! This crate is internal to Elbowroom. [`run`] tells the whole story in order.

mod card_key;
mod clocks;
mod day;
mod history;
mod holdout;
mod infer;
mod ingest;
mod lists;
mod networks;
mod occupancy;
mod progress;
mod quality;
mod rejects;
mod run;
mod spool;
mod state;

pub use holdout::{ForecastCheck, HiddenExit, Holdout};
pub use run::{Options, Summary, Withdrawal, restore, run};
