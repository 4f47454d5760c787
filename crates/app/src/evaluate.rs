//! `evaluate`: the accuracy of the inference.

use std::path::Path;

use elbowroom_evaluate::{Accuracy, Evaluation, evaluate};

use crate::city::City;
use crate::error::Result;

impl City {
    /// `truth` is a folder with the true legs, loads or both. Without it, known exits are hidden.
    pub fn evaluate(&self, truth: Option<&Path>) -> Result<Evaluation> {
        let evaluation = evaluate(&self.pipeline()?, truth)?;
        warn_of_wrong_truth(&evaluation);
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
