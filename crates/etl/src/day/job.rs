//! Loads a day, and hands it to inference.

use std::collections::BTreeMap;
use std::sync::Mutex;

use chrono::NaiveDate;
use elbowroom_infer::{
    Budget, CardTrace, City, Clock, Day, Inferred, Reject, Schedule, Spool, Tap, cancelled_fares,
    clean_counts, infer,
};
use elbowroom_model::{Result, gtfs_origin, locked};
use elbowroom_store::StoredFiles;

use super::gather::Gatherer;
use super::past::EarlierDays;
use super::settings::Settings;
use crate::state::{DayRows, FileRecord, Input};

/// A bucket of this many taps fits a processor's cache, near enough.
const TAPS_A_BUCKET: u64 = 32_768;
const MOST_BUCKETS: u64 = 4096;

/// A day to be worked out, and all that it takes.
pub(crate) struct Job<'a, S> {
    pub stored: &'a S,
    pub date: NaiveDate,
    /// In the order that [`elbowroom_infer::Origin`] counts them.
    pub files: Vec<&'a FileRecord>,
    pub city: &'a City,
    pub settings: &'a Settings<'a>,
    pub budget: &'a Budget,
}

/// A day whose rows are loaded.
pub(crate) struct Loaded<'a> {
    pub day: Day<'a>,
    taps: Spool<'a, Tap>,
    pub(super) vehicles: Vec<String>,
    pub(super) has_reported: Vec<bool>,
    pub(super) rejects: Vec<Reject>,
    pub(super) unmatched: BTreeMap<&'static str, BTreeMap<String, u64>>,
}

impl<'a, S: StoredFiles + Sync> Job<'a, S> {
    pub(super) fn rows(&self, input: Input) -> DayRows {
        let mut rows = DayRows::default();
        self.files
            .iter()
            .filter(|file| file.input == input)
            .for_each(|file| rows.add(file.days[&self.date]));
        rows
    }

    fn clock(&self) -> Clock {
        let taps = self.rows(Input::Taps);
        let rows = if taps.rows > 0 { taps } else { self.rows(Input::Counts) };
        let is_usual = |round: u64| {
            round as f64 >= self.settings.parameters.dates.round_times * rows.rows as f64
        };
        match (is_usual(rows.on_the_hour), is_usual(rows.on_the_minute)) {
            (true, _) => Clock::Hours,
            (_, true) => Clock::Minutes,
            _ => Clock::Seconds,
        }
    }

    /// `hides_exit` picks exits to leave out, by a number that each row's contents give.
    pub(crate) fn load(&self, hides_exit: fn(u64) -> bool) -> Result<Loaded<'a>> {
        let city = self.city;
        let timezone = self.settings.timezone;
        let taps = Spool::new(
            self.budget,
            self.rows(Input::Taps).rows.div_ceil(TAPS_A_BUCKET).clamp(1, MOST_BUCKETS) as usize,
        );
        let gatherer = Gatherer {
            city,
            origin: gtfs_origin(self.date, timezone),
            taps: &taps,
            hides_exit,
            gathered: Mutex::default(),
        };
        for (rank, file) in (0..).zip(&self.files) {
            for name in self.stored.names(&file.rows_prefix(self.date)) {
                gatherer.add_part(
                    self.stored,
                    &name,
                    rank,
                    file.input,
                    self.settings.id_maps(file.input),
                )?;
            }
        }
        let mut gathered = std::mem::take(&mut *locked(&gatherer.gathered));
        let fleet = gathered.take_fleet();
        clean_counts(&mut gathered.counts, &mut gathered.rejects);
        let mut day = Day {
            city,
            schedule: Schedule::new(city, self.date, timezone),
            clock: self.clock(),
            texts: gathered.texts,
            vehicle_ranks: fleet.ranks,
            tracks: fleet.tracks,
            counts: gathered.counts,
            cancelled: Vec::new(),
            parameters: &self.settings.parameters,
        };
        day.cancelled = cancelled_fares(
            &day,
            gathered.cancellations,
            &taps,
            &gathered.rejected_fares,
            &mut gathered.rejects,
        )?;
        Ok(Loaded {
            day,
            taps,
            vehicles: fleet.ids,
            has_reported: fleet.has_reported,
            rejects: gathered.rejects,
            unmatched: gathered.unmatched,
        })
    }

    pub(crate) fn infer(
        &self,
        loaded: &Loaded,
        keep: &mut dyn FnMut(&[CardTrace]) -> Result<()>,
    ) -> Result<Inferred<'a>> {
        let past = EarlierDays::open(self.stored, self.city, self.settings, self.date)?;
        infer(&loaded.day, &loaded.taps, self.rows(Input::Taps).rows, &past, self.budget, keep)
    }
}
