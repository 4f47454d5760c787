//! The days that an answer covers, and SQL over them.

use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_model::spelling::command;
use elbowroom_model::{CrowdingLevels, DayType, counted};
use elbowroom_router::Router;
use elbowroom_sql::Database;
use elbowroom_store::tables::Columns;
use elbowroom_store::{DayReport, Report, Rules, Snapshot, StoredFiles};
use serde::Deserialize;
use serde::de::DeserializeOwned;

use crate::days::{FEWEST_DAYS, dates_of, of_type, rows_on, whole_days};
use crate::error::{Error, Result};
use crate::words::{count, day_name, span};

/// Where no run of a whole period is fuller than this, most riders must be missing from the data.
const FULLEST_IN_A_SAMPLE: f64 = 0.25;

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
    database: Database,
    pub(crate) rules: &'a Rules,
    pub(crate) report: &'a Report,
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
    /// Of the router's snapshot. By default it covers the profiles' window, and weekdays unless
    /// there are none.
    pub fn new(
        router: &'a Router,
        period: Option<Period>,
        day_type: Option<DayType>,
    ) -> Result<Self> {
        let snapshot = router.snapshot();
        if snapshot.parts("trip_loads").is_empty() {
            let run = command("run", &[]);
            let reason =
                format!("this snapshot is older than the planner's tables; {run} adds them");
            return Err(Error::NotFound(reason));
        }
        let database = Database::open(&Arc::new(Snapshot::open(snapshot.folder())?), None)?;
        let report = &snapshot.manifest().report;
        let mut dates = report.window;
        if let Some(Period { first, last, trip_loads, od_pairs, districts }) = period {
            dates = Some((first, last));
            database.add_columns("trip_loads", trip_loads)?;
            database.add_columns("od_pairs", od_pairs)?;
            database.add_columns("districts", districts)?;
        }
        Self::over(router, database, snapshot.rules(), report, dates, day_type)
    }

    /// Of the tables in any database, from the first of `dates` to the last.
    pub(crate) fn over(
        router: &'a Router,
        database: Database,
        rules: &'a Rules,
        report: &'a Report,
        dates: Option<(NaiveDate, NaiveDate)>,
        day_type: Option<DayType>,
    ) -> Result<Self> {
        let is_in_period = |day: &&DayReport| {
            dates.is_some_and(|(first, last)| (first..=last).contains(&day.date))
        };
        let all_days = Vec::from_iter(report.days.iter().filter(is_in_period));
        let has_data = |&day_type: &DayType| {
            let days = of_type(&all_days, day_type, &rules.calendar);
            days.iter().any(|day| day.runs + day.taps.legs > 0)
        };
        let day_types = Vec::from_iter(DayType::ALL.into_iter().filter(has_data));
        let mut study = Self {
            router,
            database,
            rules,
            report,
            all_days,
            day_type: day_type.or(day_types.first().copied()).unwrap_or(DayType::Weekday),
            day_types,
            is_simulated: false,
            is_sample: false,
            crowding_levels: rules.standards.crowding_levels,
        };
        study.is_sample = study.looks_like_a_sample()?;
        Ok(study)
    }

    pub fn snapshot_id(&self) -> &str {
        self.router.snapshot_id()
    }

    pub fn max_load_factor(&self) -> f64 {
        self.rules.standards.max_load_factor
    }

    /// The first and last day with data, of any type.
    pub fn period(&self) -> Option<(NaiveDate, NaiveDate)> {
        Some((self.all_days.first()?.date, self.all_days.last()?.date))
    }

    /// How many days of its type a figure for one day is the mean of.
    pub fn day_count(&self) -> usize {
        whole_days(&self.all_days, self.day_type, &self.rules.calendar).len()
    }

    pub fn all_day_count(&self) -> usize {
        self.all_days.len()
    }

    /// `8 weekdays (4 August 2014 to 13 August 2014)`.
    pub fn describe_days(&self) -> String {
        let days = counted(self.day_count(), day_name(self.day_type));
        self.period().map_or(days.clone(), |period| format!("{days} ({})", span(period)))
    }

    fn looks_like_a_sample(&self) -> Result<bool> {
        #[derive(Deserialize)]
        struct Fullest {
            load_factor: Option<f64>,
        }
        let query = "SELECT max(load_factor) AS load_factor FROM trip_loads";
        let fullest = self.rows::<Fullest>(query, &[])?.pop().and_then(|trip| trip.load_factor);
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
        let same_capacity = self.only_capacity()?.map(|riders| {
            format!("Every vehicle is taken to hold {}.", counted(count(riders), "rider"))
        });
        Ok(caveats.map(|(_, text)| text.to_owned()).chain(same_capacity).collect())
    }

    pub(crate) fn has_only_counts(&self) -> bool {
        self.all_days.iter().any(|day| day.runs > 0)
            && self.all_days.iter().all(|day| day.taps.legs == 0)
    }

    /// One capacity for a whole fleet is most likely the pipeline's default.
    fn only_capacity(&self) -> Result<Option<f64>> {
        #[derive(Deserialize)]
        struct Vehicle {
            capacity: f64,
        }
        let query = "SELECT DISTINCT round(capacity) AS capacity FROM trip_loads LIMIT 2";
        Ok(match self.rows::<Vehicle>(query, &[])?.as_slice() {
            [only] => Some(only.capacity),
            _ => None,
        })
    }

    /// Those of its type.
    pub(crate) fn days(&self) -> Vec<&'a DayReport> {
        of_type(&self.all_days, self.day_type, &self.rules.calendar)
    }

    /// SQL for a table's rows on the days of its type.
    pub(crate) fn table(&self, name: &str) -> String {
        rows_on(name, &dates_of(&self.days()))
    }

    /// SQL to divide a sum over those days by.
    pub(crate) fn per_day(&self) -> String {
        format!("{}.0", self.day_count().max(1))
    }

    pub(crate) fn rows<T: DeserializeOwned>(
        &self,
        sql: &str,
        parameters: &[&str],
    ) -> Result<Vec<T>> {
        Ok(self.database.rows(sql, parameters)?)
    }
}
