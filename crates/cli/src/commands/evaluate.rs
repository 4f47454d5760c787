//! `elbowroom evaluate`.

use std::path::PathBuf;

use elbowroom_evaluate::{Accuracy, Evaluation, ForecastCheck, LoadAccuracy, evaluate};
use elbowroom_input::Pipeline;
use elbowroom_model::Result;

use crate::caller::Caller;
use crate::console::TextOrJson;

/// Measure the accuracy of the inference
///
/// Without --truth it makes the checks that need none: it hides the known exits and infers them,
/// and it predicts the last day's occupancy from the days before.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// A folder with the true legs.parquet, loads.parquet or both
    #[arg(long, value_name = "FOLDER")]
    truth: Option<PathBuf>,
    /// How to print the figures
    #[arg(long, value_enum, default_value_t)]
    format: TextOrJson,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom evaluate elbowroom-demo/pipeline.toml
  elbowroom evaluate elbowroom-demo/pipeline.toml --truth elbowroom-demo/truth --format json";

const NO_EXITS: &str =
    "The data has no exits to hide, so the alighting stops cannot be checked without --truth.\n";
const NO_FORECAST: &str = "A forecast can be checked once there are two whole days of loads.";

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let evaluation = evaluate(&Pipeline::read(&arguments.pipeline)?, arguments.truth.as_deref())?;
    warn_of_wrong_truth(&evaluation);
    caller.answer(&text(&evaluation), &evaluation, arguments.format == TextOrJson::Json)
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

fn text(evaluation: &Evaluation) -> String {
    let loads = loads_text(&evaluation.loads);
    let accuracy = match (&evaluation.truth, &evaluation.hidden_exits) {
        (Some(truth), _) => {
            accuracy_text(&format!("Against the truth, over {} taps", truth.taps), truth, &loads)
        }
        (_, Some(exits)) => {
            let title = format!("{} known exits, hidden half at a time and inferred", exits.taps);
            accuracy_text(&title, exits, "")
        }
        _ if !loads.is_empty() => format!("Against the true loads\n{loads}"),
        _ => NO_EXITS.to_owned(),
    };
    let forecast =
        evaluation.forecast.as_ref().map_or_else(|| NO_FORECAST.to_owned(), forecast_text);
    format!("{accuracy}\n{forecast}")
}

fn loads_text(loads: &LoadAccuracy) -> String {
    figures(&[
        ("load_error", loads.load_error),
        ("load_total", loads.load_total),
        ("profile_error", loads.profile_error),
    ])
}

fn figures(figures: &[(&str, Option<f64>)]) -> String {
    figures
        .iter()
        .filter_map(|(name, figure)| Some(format!("  {name:<16} {:.3}\n", (*figure)?)))
        .collect()
}

fn accuracy_text(title: &str, accuracy: &Accuracy, loads: &str) -> String {
    let mut text = format!("{title}\n");
    text += &figures(&[
        ("placed", Some(accuracy.placed)),
        ("boarding", accuracy.boarding),
        ("exact", Some(accuracy.exact)),
        ("within_400m", Some(accuracy.within_400m)),
        ("confidence_gap", accuracy.confidence_gap),
    ]);
    text += loads;
    text += "\nMethod                  taps   exact  within_400m  confidence  confidence_gap\n";
    for row in &accuracy.by_method {
        text += &format!(
            "  {:<16} {:>9} {:>7.3} {:>12.3} {:>11.3} {:>15.3}\n",
            row.method, row.taps, row.exact, row.within_400m, row.confidence, row.confidence_gap
        );
    }
    text += "\nConfidence              legs   exact      claimed\n";
    for bin in &accuracy.calibration {
        text += &format!(
            "  {:.1} to {:.1} {:>15} {:>7.3} {:>12.3}\n",
            bin.from, bin.to, bin.legs, bin.exact, bin.confidence
        );
    }
    text
}

fn forecast_text(check: &ForecastCheck) -> String {
    let errors = figures(&[
        ("trip_forecast", check.trip_forecast),
        ("band_profile", Some(check.band_profile)),
        ("naive", Some(check.naive)),
        ("line_mean", Some(check.line_mean)),
    ]);
    format!(
        "Error in predicting the {} departures of {} from the {} days before (lower is better)\n{errors}",
        check.departures, check.date, check.earlier_days
    )
}
