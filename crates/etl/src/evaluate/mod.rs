//! How wrong the inference is: against a truth, or by the checks that need none.
//!
//! It only reads a published snapshot. Nothing here feeds back into a run.

mod accuracy;
mod exits;
mod forecast;
mod truth;

use std::path::Path;

use elbowroom_input::Pipeline;
use elbowroom_model::Result;
use elbowroom_store::Snapshot;
use serde::Serialize;

pub use accuracy::{Accuracy, CalibrationBin, MethodAccuracy};
pub use forecast::ForecastCheck;

use crate::networks::Networks;
use crate::state::State;

#[derive(Debug, Clone, Default, Serialize)]
pub struct Evaluation {
    pub snapshot: String,
    /// Against the truth, if one was given.
    #[serde(flatten)]
    pub truth: Option<Accuracy>,
    /// `None` without true loads.
    pub load_error: Option<f64>,
    /// Without a truth: the tap-outs, inferred as if they had not been seen.
    pub hidden_exits: Option<Accuracy>,
    /// `None` with fewer than two days of loads.
    pub forecast: Option<ForecastCheck>,
}

pub fn evaluate(pipeline: &Pipeline, truth: Option<&Path>) -> Result<Evaluation> {
    let snapshot = Snapshot::open(&pipeline.output)?;
    let (state, networks) = (State::read(&snapshot)?, Networks::read(&snapshot)?);
    let mut evaluation =
        Evaluation { snapshot: snapshot.manifest().id.clone(), ..Evaluation::default() };
    match truth {
        Some(folder) => {
            (evaluation.truth, evaluation.load_error) = truth::compare(&snapshot, folder)?
        }
        None => evaluation.hidden_exits = exits::check(pipeline, &snapshot, &state, &networks)?,
    }
    evaluation.forecast = forecast::check(&snapshot, &state, &networks, &pipeline.profile)?;
    Ok(evaluation)
}
