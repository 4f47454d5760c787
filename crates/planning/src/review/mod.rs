//! What the morning's report tells besides the answers: what to look into, how the last day went,
//! and how good the data is.

mod crowding;
mod quality;
mod ridership;

use chrono::NaiveDate;
use elbowroom_model::Result;
use elbowroom_sql::Database;
use elbowroom_store::{DayReport, Report, Rules};

pub use crowding::{DayCrowding, FullRun, HopLoad, LineCrowding, LoadProfile};
pub use quality::{DataQuality, Part, RowOutcome, RowOutcomes};
pub use ridership::{DayBoardings, HOURS, Ridership, UsualDay};

pub struct Review<'a> {
    /// None, on a morning when all is well.
    pub alerts: Vec<String>,
    pub last_day: Option<LastDay>,
    pub quality: DataQuality<'a>,
}

pub struct LastDay {
    pub date: NaiveDate,
    pub journeys: u64,
    pub rides_per_journey: Option<f64>,
    pub vehicles: u64,
    pub ridership: Ridership,
    /// `None` if the day has no runs.
    pub crowding: Option<DayCrowding>,
}

impl<'a> Review<'a> {
    /// Of the last of `days`, which are in order, against the earlier ones.
    pub fn new(
        database: &Database,
        rules: &Rules,
        report: &'a Report,
        days: &[&'a DayReport],
    ) -> Result<Self> {
        let last_day = days.split_last().map(|(&day, earlier)| {
            Result::<_>::Ok(LastDay {
                date: day.date,
                journeys: day.journeys,
                rides_per_journey: (day.journeys > 0)
                    .then(|| day.taps.legs as f64 / day.journeys as f64),
                vehicles: day.vehicles,
                ridership: Ridership::read(database, &rules.calendar, earlier, day)?,
                crowding: DayCrowding::read(database, rules.standards.crowding_levels, day.date)?,
            })
        });
        Ok(Self {
            alerts: quality::alerts(report, days),
            last_day: last_day.transpose()?,
            quality: DataQuality::new(report, days.last().copied()),
        })
    }
}
