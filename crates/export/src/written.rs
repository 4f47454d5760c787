//! The account that an export gives of itself.

use elbowroom_store::Snapshot;

/// What an export wrote, for a person.
#[derive(Debug)]
pub struct Written {
    pub summary: String,
    pub warnings: Vec<String>,
}

impl Written {
    pub(super) fn of_runs(runs: usize, first: chrono::NaiveDate, last: chrono::NaiveDate) -> Self {
        let none = "these days have no runs, because their taps name no vehicle and match no trip";
        Self {
            summary: format!("{runs} runs, from {first} to {last}"),
            warnings: Vec::from_iter((runs == 0).then(|| none.to_owned())),
        }
    }
}

/// Where the figures come from, in a sentence.
pub(crate) fn provenance(snapshot: &Snapshot, is_simulated: bool) -> String {
    let data = if is_simulated { "simulated data, " } else { "" };
    format!("Exported by Elbowroom from {data}snapshot {}.", snapshot.manifest().id)
}
