//! One service day: from its stored rows, through inference, to its parts of the tables.

mod gather;
mod past;
mod settings;
mod tables;
mod write;

use std::collections::BTreeMap;
use std::sync::Mutex;

use chrono::NaiveDate;
use elbowroom_model::{Result, gtfs_origin};
use elbowroom_store::StoredFiles;

pub use settings::Settings;
pub use write::{reject_day, write_day, write_empty_tables};

use crate::infer::{self, Clock, Day, Footprint, Inferred, Map, Reject, Schedule, Tap};
use crate::spool::{Budget, Spool, locked};
use crate::state::{DayRows, FileRecord, Input};
use gather::Gatherer;
use past::EarlierDays;

/// A bucket of this many taps fits a processor's cache, near enough.
const TAPS_A_BUCKET: u64 = 32_768;
const MOST_BUCKETS: u64 = 4096;
/// A clock is coarse if this share of its times are round.
const ROUND_SHARE: f64 = 0.95;

/// A day to be worked out, and all that it takes.
pub struct Job<'a, S> {
    pub stored: &'a S,
    pub date: NaiveDate,
    /// In the order that [`infer::Origin`] counts them.
    pub files: Vec<&'a FileRecord>,
    pub map: &'a Map,
    pub settings: &'a Settings<'a>,
    pub budget: &'a Budget,
}

/// A day whose rows are loaded.
pub struct Loaded<'a> {
    pub day: Day<'a>,
    taps: Spool<'a, Tap>,
    vehicles: Vec<String>,
    has_reported: Vec<bool>,
    rejects: Vec<Reject>,
    unmatched: BTreeMap<&'static str, BTreeMap<String, u64>>,
}

impl<'a, S: StoredFiles + Sync> Job<'a, S> {
    fn rows(&self, input: Input) -> DayRows {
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
        let is_usual = |round: u64| round as f64 >= ROUND_SHARE * rows.rows as f64;
        match (is_usual(rows.on_the_hour), is_usual(rows.on_the_minute)) {
            (true, _) => Clock::Hours,
            (_, true) => Clock::Minutes,
            _ => Clock::Seconds,
        }
    }

    /// `hides_exit` picks exits to leave out, by a number that each row's contents give.
    pub fn load(&self, hides_exit: fn(u64) -> bool) -> Result<Loaded<'a>> {
        let (map, timezone) = (self.map, self.settings.timezone);
        let taps = Spool::new(
            self.budget,
            self.rows(Input::Taps).rows.div_ceil(TAPS_A_BUCKET).clamp(1, MOST_BUCKETS) as usize,
        );
        let gatherer = Gatherer {
            map,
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
        infer::clean_counts(&mut gathered.counts, &mut gathered.rejects);
        let day = Day {
            map,
            schedule: Schedule::new(map, self.date, timezone),
            clock: self.clock(),
            texts: gathered.texts,
            vehicle_ranks: fleet.ranks,
            tracks: fleet.tracks,
            counts: gathered.counts,
            evidence: self.settings.evidence(),
            transfer_seconds: (self.settings.pipeline.inference.transfer_minutes * 60.0) as i32,
        };
        Ok(Loaded {
            day,
            taps,
            vehicles: fleet.ids,
            has_reported: fleet.has_reported,
            rejects: gathered.rejects,
            unmatched: gathered.unmatched,
        })
    }

    pub fn infer(
        &self,
        loaded: &Loaded,
        keep: &mut dyn FnMut(&[Footprint]) -> Result<()>,
    ) -> Result<Inferred<'a>> {
        let past =
            EarlierDays::open(self.stored, self.map, &self.settings.earlier_dates(self.date))?;
        infer::infer(
            &loaded.day,
            &loaded.taps,
            self.rows(Input::Taps).rows,
            &past,
            self.budget,
            keep,
        )
    }
}
