//! What `elbowroom status` and the server say about a snapshot.

use chrono::{DateTime, NaiveDate, Utc};
use serde::Serialize;

use crate::{Report, Snapshot};

#[derive(Debug, Clone, Serialize)]
pub struct Status {
    pub snapshot: String,
    pub format_version: u32,
    pub created: DateTime<Utc>,
    pub age_seconds: i64,
    pub timezone: String,
    /// Whose rules the zone has on this machine: the system's or those built in, and their version.
    pub timezone_rules: String,
    pub bands: Vec<String>,
    #[serde(flatten)]
    pub report: Report,
    /// The spans in which some version of the timetable runs. Empty if there is only one.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    pub dates_of_versions: Vec<(NaiveDate, NaiveDate)>,
}

impl Snapshot {
    pub fn status(&self, now: DateTime<Utc>) -> Status {
        let manifest = self.manifest();
        let calendar = &self.rules().calendar;
        Status {
            snapshot: manifest.id.clone(),
            format_version: manifest.format_version,
            created: manifest.created,
            age_seconds: (now - manifest.created).num_seconds().max(0),
            timezone: manifest.rules.timezone.name().to_owned(),
            timezone_rules: manifest.rules.timezone.origin().to_owned(),
            bands: (0..calendar.bands.len()).map(|band| calendar.band_name(band)).collect(),
            report: manifest.report.clone(),
            dates_of_versions: manifest.dates_of_versions(),
        }
    }
}
