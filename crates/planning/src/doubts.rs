//! What some days' data cannot show: spare room, the very stop, or one timetable throughout.

use chrono::NaiveDate;
use elbowroom_store::DayReport;
use serde::Deserialize;

use crate::error::Result;
use crate::study::Study;
use crate::words::dates;

const SAMPLE: &str = "the riders look like a sample, in which a full vehicle seems empty";
const CUT_SHORT: &str =
    "data is missing on every one of these days, and a trip that lacks its riders seems empty";

/// The faults of an export that leave its boarding stops to be guessed.
const GUESSED_STOPS: [(&str, &str); 2] = [
    (
        "no_place",
        "Taps with no stop were placed by their times, often wrongly, so figures by stop are rough guesses.",
    ),
    (
        "fare_stages",
        "Taps that name only a fare stage were placed within it, so figures by stop are partly guesses.",
    ),
];

/// What to say beside a figure by stop, if the boarding stops of any of the days were guessed.
pub(crate) fn guessed_stops(days: &[&DayReport]) -> Option<&'static str> {
    let is_found = |kind: &str| days.iter().any(|day| day.faults.contains_key(kind));
    GUESSED_STOPS.into_iter().find(|(kind, _)| is_found(kind)).map(|(_, text)| text)
}

impl Study<'_> {
    /// Why no load shows spare room, if the riders are a sample. A counter sees all on its vehicle.
    pub(crate) fn doubt_of_sample(&self) -> Option<&'static str> {
        (self.is_sample && !self.has_only_counts()).then_some(SAMPLE)
    }

    /// Why a line's low loads do not show that it has spare room, if they do not.
    pub(crate) fn doubt_of_room(&self, line_id: &str) -> Option<&'static str> {
        let is_cut_short = self.line_gaps.is_never_sound(line_id);
        self.doubt_of_sample().or(is_cut_short.then_some(CUT_SHORT))
    }

    /// A sentence on the days after `first` and up to `last` on which a feed had a new version.
    pub(crate) fn feed_changes(
        &self,
        (first, last): (NaiveDate, NaiveDate),
    ) -> Result<Option<String>> {
        #[derive(Deserialize)]
        struct Change {
            service_date: NaiveDate,
        }
        if !self.has_days_table {
            return Ok(None);
        }
        let query = format!(
            "SELECT DISTINCT service_date
             FROM (SELECT service_date, feed_version, lag(feed_version) OVER (PARTITION BY feed ORDER BY service_date) AS version_before
                   FROM days WHERE feed_version IS NOT NULL AND service_date BETWEEN DATE '{first}' AND DATE '{last}')
             WHERE feed_version <> version_before ORDER BY 1"
        );
        let changes = self.rows::<Change>(&query, &[])?;
        let changes = Vec::from_iter(changes.iter().map(|change| change.service_date));
        Ok((!changes.is_empty()).then(|| {
            format!(
                "The feed changed on {}, so the service may differ before and after.",
                dates(&changes)
            )
        }))
    }
}
