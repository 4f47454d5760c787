//! What exports need to know of a day's runs, and `loads` does not tell. See [`crate::StopNote`].

use chrono::DateTime;
use elbowroom_model::{gtfs_origin, instant_of};
use elbowroom_store::tables::Columns;

use super::common::DayTables;

struct Note {
    run: usize,
    position: usize,
    /// With the boardings, if those were counted too.
    counted: Option<Option<f32>>,
    seconds_later: i32,
}

impl DayTables<'_> {
    /// `None` for a day without counts on which the clocks do not go back.
    pub(in crate::infer::day) fn run_notes(&self) -> Option<Columns> {
        let timezone = self.settings.timezone;
        let origin = gtfs_origin(self.date, timezone);
        let seconds_later = |time: i32| {
            let local = DateTime::from_timestamp(self.local(time), 0).unwrap_or_default();
            (origin + i64::from(time) - instant_of(local.naive_utc(), timezone)) as i32
        };
        let clocks_change = self.clocks_change();
        let mut notes = Vec::new();
        for (number, run) in self.lines.iter().flat_map(|line| &line.runs).enumerate() {
            if run.counted_rows() == 0 && !clocks_change {
                continue;
            }
            let mut counts = run.counted_stops().peekable();
            for (position, &time) in run.times.iter().enumerate() {
                let counted =
                    counts.next_if(|&(at, _)| at == position).map(|(_, boardings)| boardings);
                let seconds_later = if clocks_change { seconds_later(time) } else { 0 };
                if counted.is_some() || seconds_later != 0 {
                    notes.push(Note { run: number, position, counted, seconds_later });
                }
            }
        }
        (!notes.is_empty()).then(|| {
            Columns::default()
                .labels("run_id", self.all_run_ids(), notes.iter().map(|note| note.run))
                .int("position", notes.iter().map(|note| note.position as i32))
                .flag("is_counted", notes.iter().map(|note| note.counted.is_some()))
                .float("boardings", notes.iter().map(|note| note.counted.flatten().map(f64::from)))
                .int("seconds_later", notes.iter().map(|note| note.seconds_later))
        })
    }
}
