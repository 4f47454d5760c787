//! The days that an answer covers, and SQL over them.

use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_model::{CrowdingLevels, DayType};
use elbowroom_router::Router;
use elbowroom_sql::Database;
use elbowroom_store::tables::{Columns, day_part};
use elbowroom_store::{DayReport, Snapshot, StoredFiles};

use crate::answer::Row;
use crate::error::{Error, Result};
use crate::words::{counted, day_name, span};

/// Where no run of a whole period is fuller than this, most riders must be missing from the data.
const FULLEST_IN_A_SAMPLE: f64 = 0.25;
/// Fewer days than this do not tell what is usual.
pub(crate) const FEWEST_DAYS: usize = 3;

/// Other days than the latest, with the summaries that stand in for the snapshot's own.
pub struct Period {
    pub first: NaiveDate,
    pub last: NaiveDate,
    pub trip_loads: Columns,
    pub od_pairs: Columns,
    pub districts: Columns,
}

pub struct Study<'a> {
    pub(crate) router: &'a Router,
    snapshot: Arc<Snapshot>,
    database: Database,
    /// Of every type, in order.
    pub(crate) all_days: Vec<&'a DayReport>,
    pub day_type: DayType,
    /// Those with data in the period.
    pub day_types: Vec<DayType>,
    pub is_simulated: bool,
    /// Whether most riders seem to be missing from the data.
    pub is_sample: bool,
    pub crowding_levels: CrowdingLevels,
}

impl<'a> Study<'a> {
    /// By default it covers the profiles' window, and weekdays unless there are none.
    pub fn new(
        router: &'a Router,
        period: Option<Period>,
        day_type: Option<DayType>,
    ) -> Result<Self> {
        if router.snapshot().parts("trip_loads").is_empty() {
            let reason =
                "this snapshot is older than the planner's tables; `elbowroom run` adds them";
            return Err(Error::NotFound(reason.to_owned()));
        }
        let snapshot = Arc::new(Snapshot::open(router.snapshot().folder())?);
        let database = Database::open(&snapshot, None)?;
        let report = &router.snapshot().manifest().report;
        let mut dates = report.window;
        if let Some(Period { first, last, trip_loads, od_pairs, districts }) = period {
            dates = Some((first, last));
            database.add_columns("trip_loads", trip_loads)?;
            database.add_columns("od_pairs", od_pairs)?;
            database.add_columns("districts", districts)?;
        }
        let is_in_period = |day: &&DayReport| {
            dates.is_some_and(|(first, last)| (first..=last).contains(&day.date))
        };
        let all_days = Vec::from_iter(report.days.iter().filter(is_in_period));
        let has_data = |day_type: &DayType| {
            let calendar = &snapshot.rules().calendar;
            all_days
                .iter()
                .any(|day| calendar.day_type(day.date) == *day_type && day.runs + day.taps.legs > 0)
        };
        let day_types = Vec::from_iter(DayType::ALL.into_iter().filter(has_data));
        let mut study = Self {
            router,
            day_type: day_type.or(day_types.first().copied()).unwrap_or(DayType::Weekday),
            day_types,
            snapshot,
            database,
            all_days,
            is_simulated: false,
            is_sample: false,
            crowding_levels: router.snapshot().rules().standards.crowding_levels,
        };
        let dates = Vec::from_iter(study.days().iter().map(|day| day.date));
        for table in ["runs", "loads", "flows", "stop_activity", "changes"] {
            study.add_days(table, table, &dates)?;
        }
        study.is_sample = study.looks_like_a_sample()?;
        Ok(study)
    }

    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    pub fn max_load_factor(&self) -> f64 {
        self.snapshot.rules().standards.max_load_factor
    }

    /// The first and last day with data, of any type.
    pub fn period(&self) -> Option<(NaiveDate, NaiveDate)> {
        Some((self.all_days.first()?.date, self.all_days.last()?.date))
    }

    /// How many days of its type a figure for one day is the mean of.
    pub fn day_count(&self) -> usize {
        DayReport::without_scraps(self.days()).len()
    }

    pub fn all_day_count(&self) -> usize {
        self.all_days.len()
    }

    /// `8 weekdays (4 August 2014 to 13 August 2014)`.
    pub fn describe_days(&self) -> String {
        let days = counted(self.day_count() as f64, day_name(self.day_type));
        self.period().map_or(days.clone(), |period| format!("{days} ({})", span(period)))
    }

    fn looks_like_a_sample(&self) -> Result<bool> {
        let fullest = self.rows("SELECT max(load_factor) AS most FROM trip_loads", &[])?;
        let fullest = fullest.first().and_then(|row| row.get("most").as_f64());
        let sampled = self.all_days.iter().filter(|day| day.faults.contains_key("card_sample"));
        Ok(fullest.is_some_and(|most| most < FULLEST_IN_A_SAMPLE)
            || 2 * sampled.count() > self.all_days.len())
    }

    /// What a reader must know before trusting any figure.
    pub fn caveats(&self) -> Result<Vec<String>> {
        let caveats = [
            (self.is_simulated, "The riders are simulated."),
            (
                self.is_sample,
                "The riders look like a sample, so the real loads are higher. [loads] scale makes up for that.",
            ),
            (
                (1..FEWEST_DAYS).contains(&self.day_count()),
                "There are too few days of this type to tell what is usual.",
            ),
            (
                self.has_only_counts(),
                "The loads are from counts alone, so trips with no counter are missing.",
            ),
        ];
        let caveats = caveats.into_iter().filter(|(applies, _)| *applies);
        let same_capacity = self
            .only_capacity()?
            .map(|riders| format!("Every vehicle is taken to hold {}.", counted(riders, "rider")));
        Ok(caveats.map(|(_, text)| text.to_owned()).chain(same_capacity).collect())
    }

    pub(crate) fn has_only_counts(&self) -> bool {
        self.all_days.iter().any(|day| day.runs > 0)
            && self.all_days.iter().all(|day| day.taps.legs == 0)
    }

    /// One capacity for a whole fleet is most likely the pipeline's default.
    fn only_capacity(&self) -> Result<Option<f64>> {
        let capacities =
            self.rows("SELECT DISTINCT round(capacity) AS capacity FROM trip_loads LIMIT 2", &[])?;
        Ok(match capacities.as_slice() {
            [only] => Some(only.number("capacity")),
            _ => None,
        })
    }

    /// Those of its type.
    pub(crate) fn days(&self) -> Vec<&'a DayReport> {
        let calendar = &self.snapshot.rules().calendar;
        self.all_days
            .iter()
            .copied()
            .filter(|day| calendar.day_type(day.date) == self.day_type)
            .collect()
    }

    /// SQL to divide a sum over the days by.
    pub(crate) fn per_day(&self) -> String {
        format!("{}.0", self.day_count().max(1))
    }

    /// Makes some days of a table the table `name`.
    pub(crate) fn add_days(&self, name: &str, table: &str, dates: &[NaiveDate]) -> Result<()> {
        let mut parts = Vec::from_iter(dates.iter().map(|&date| day_part(table, date)));
        parts.retain(|part| self.snapshot.manifest().files.contains_key(part));
        Ok(self.database.add_parts(name, table, parts)?)
    }

    /// `runs`, `loads`, `flows`, `stop_activity` and `changes` hold the days of its type alone.
    pub(crate) fn rows(&self, sql: &str, parameters: &[&str]) -> Result<Vec<Row>> {
        Ok(self.database.rows(sql, parameters)?)
    }

    /// The rows of `trip_loads` for its day type, with times as riders read them.
    pub(crate) fn trips(&self, condition: &str, parameters: &[&str]) -> Result<Vec<Row>> {
        let query = format!(
            "SELECT * FROM trip_loads WHERE day_type = '{}' AND {condition}
             ORDER BY load_factor DESC, line_id, departure_seconds, pattern_id, trip_id",
            self.day_type.name()
        );
        let mut trips = self.rows(&query, parameters)?;
        for trip in &mut trips {
            trip.set("departure", crate::words::time_of_day(trip.number("departure_seconds")));
        }
        Ok(trips)
    }
}
