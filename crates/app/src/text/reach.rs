//! The stops within reach, as a table.

use elbowroom_model::counted;
use elbowroom_router::{ReachAnswer, ReachedStop};

use super::aligned::aligned;
use super::answer::Answer;
use super::directions;

impl Answer for ReachAnswer {
    fn text(&self) -> String {
        text(self)
    }

    fn geojson(&self) -> serde_json::Value {
        self.to_geojson()
    }

    fn warnings(&self) -> &[String] {
        &self.warnings
    }
}

fn text(answer: &ReachAnswer) -> String {
    let heading = format!(
        "From {}, leaving at {}: {} within {} min",
        answer.from_name,
        answer.at.format("%H:%M on %A %Y-%m-%d"),
        counted(answer.stops.len(), "stop"),
        answer.minutes
    );
    if answer.stops.is_empty() {
        return heading;
    }
    let rows = answer.stops.iter().map(|ReachedStop { stop_id, stop_name, travel, .. }| {
        vec![
            directions::stop(stop_name, stop_id),
            format!("{:.1}", travel.minutes),
            travel.transfers.to_string(),
            format!("{:.0}%", 100.0 * travel.occupancy),
        ]
    });
    format!("{heading}\n\n{}", aligned(&["Stop", "Minutes", "Transfers", "Fullest"], rows))
}
