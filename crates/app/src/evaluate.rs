//! `evaluate`: the accuracy of the inference and of the forecasts.

use std::num::NonZeroUsize;
use std::path::PathBuf;

use elbowroom_evaluate::{Accuracy, Evaluation, evaluate};

use crate::city::City;
use crate::error::Result;
use crate::options::options;

options! {
    pub struct EvaluateChoices {
        /// A folder with the true legs.parquet, loads.parquet or both
        truth: PathBuf, placeholder("FOLDER");
        /// Also forecast each of the last N days from those before it, and check the spread
        days: NonZeroUsize, placeholder("N");
    }
}

impl City {
    /// Without a truth, known exits are hidden.
    pub fn evaluate(
        &self,
        EvaluateChoices { truth, days }: &EvaluateChoices,
    ) -> Result<Evaluation> {
        let evaluation = evaluate(&self.pipeline()?, truth.as_deref(), *days)?;
        warn_of_wrong_truth(&evaluation);
        if days.is_some() && evaluation.forecast_days.is_none() {
            tracing::warn!(
                "no day's trips could be forecast: that needs a timetable, and two whole days of \
                 loads on its trips"
            );
        }
        Ok(evaluation)
    }
}

/// Another city's truth would pass for a very poor inference.
fn warn_of_wrong_truth(evaluation: &Evaluation) {
    let advice = "Check that it is of this city and these days, with the export's ids";
    // Tap ids that are serial numbers match in any city, and a few stop ids may too.
    let is_unrelated = |truth: &Accuracy| truth.boarding.unwrap_or(0.0).max(truth.exact) < 0.01;
    if evaluation.truth.as_ref().is_some_and(is_unrelated) {
        tracing::warn!("hardly a leg has the tap_id and a stop that the truth gives. {advice}");
    }
    if evaluation.loads.load_total == Some(0.0) {
        tracing::warn!("no rider is on a vehicle of the truth at its stops and times. {advice}");
    }
}
