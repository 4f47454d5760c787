//! One day's loads, reduced to what the profiles and forecasts need of them.

use std::ops::Range;

use bytemuck::{Pod, Zeroable};
use chrono::NaiveDate;
use elbowroom_model::{Crowding, CrowdingLevels, DayType, Line, PatternIx, TripIx};

use crate::forecaster::Forecaster;
use crate::hops::HopLoad;
use crate::matching::match_trips;

const NO_TRIP: u32 = u32::MAX;

/// It holds only for the network, timetable, calendar and parameters that it was made with.
/// Snapshots store the very bytes of its cells.
#[derive(Default)]
pub struct Digest {
    /// By pattern.
    pub runs: Vec<RunCell>,
    pub hops: Vec<HopCell>,
}

/// Some hops in a row of one run, as evidence for one trip or for none. A run that was seen only in
/// part has only those hops, and says nothing of the others.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct RunCell {
    pattern: u32,
    trip: u32,
    /// An index into [`Digest::hops`].
    first_cell: u32,
    position: u16,
    hops: u16,
    day_type: u16,
    /// 1 if the cell before has the same hops, for another trip.
    is_copy: u16,
    capacity: f32,
    /// Negative if they are not known.
    seats: f32,
    mean_load: f32,
}

/// The load in hundredths of a rider, and the band in the lowest byte. A large city has a million
/// of these a day.
#[repr(transparent)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct HopCell(u32);

impl Digest {
    /// Raised when the cells come to mean something else, so that stored ones are made anew.
    pub const LAYOUT: u32 = 2;

    /// `loads` are on the forecaster's network, run by run.
    pub fn new(forecaster: &Forecaster, date: NaiveDate, loads: &[HopLoad]) -> Self {
        let mut digest = Self { runs: Vec::new(), hops: Vec::with_capacity(loads.len()) };
        let is_next = |one: &HopLoad, next: &HopLoad| {
            (one.pattern, one.position + 1) == (next.pattern, next.position)
        };
        let mut sorted = Vec::new();
        for run in loads.chunk_by(|one, next| one.run == next.run) {
            // A run of an earlier network may count for several of today's patterns.
            run.clone_into(&mut sorted);
            sorted.sort_by_key(|load| (load.pattern, load.position));
            sorted.chunk_by(is_next).for_each(|stretch| digest.add(forecaster, date, stretch));
        }
        digest.runs.sort_by_key(|run| run.pattern);
        digest
    }

    fn add(&mut self, forecaster: &Forecaster, date: NaiveDate, loads: &[HopLoad]) {
        let first = &loads[0];
        let run = RunCell {
            pattern: first.pattern.0,
            trip: NO_TRIP,
            first_cell: self.hops.len() as u32,
            position: first.position as u16,
            hops: loads.len() as u16,
            day_type: 0,
            is_copy: 0,
            capacity: first.capacity,
            seats: first.seats.unwrap_or(-1.0),
            mean_load: loads.iter().map(|hop| hop.load).sum::<f32>() / loads.len() as f32,
        };
        self.hops.extend(loads.iter().map(|hop| {
            let hundredths = ((hop.load * 100.0).round() as u32).min(u32::MAX >> 8);
            HopCell(hundredths << 8 | forecaster.calendar.band(hop.departure.0.into()) as u32)
        }));
        let trips = match_trips(forecaster, date, first);
        self.runs.extend(trips.is_empty().then_some(run));
        self.runs.extend(trips.iter().enumerate().map(|(index, &(day_type, trip))| RunCell {
            trip: trip.0,
            day_type: day_type as u16,
            is_copy: (index > 0).into(),
            ..run
        }));
    }

    /// Leaves out the lines whose data is not whole on its day.
    pub fn keep_lines(&mut self, forecaster: &Forecaster, is_whole: impl Fn(&Line) -> bool) {
        let network = forecaster.network;
        let is_whole = Vec::from_iter(network.lines.iter().map(is_whole));
        self.runs.retain(|run| is_whole[network.patterns[run.pattern()].line.index()]);
    }

    /// Each run once.
    pub(crate) fn own_runs(&self) -> impl Iterator<Item = &RunCell> {
        self.runs.iter().filter(|run| run.is_own())
    }

    pub(crate) fn runs_of(&self, pattern: PatternIx) -> &[RunCell] {
        let first_from = |pattern: u32| self.runs.partition_point(|run| run.pattern < pattern);
        &self.runs[first_from(pattern.0)..first_from(pattern.0 + 1)]
    }

    pub(crate) fn hops_of(&self, run: &RunCell) -> &[HopCell] {
        &self.hops[run.first_cell as usize..][..run.hops.into()]
    }
}

impl RunCell {
    pub(crate) fn pattern(&self) -> PatternIx {
        PatternIx(self.pattern)
    }

    /// With the day type of the trip's forecast.
    pub(crate) fn trip(&self) -> Option<(DayType, TripIx)> {
        (self.trip != NO_TRIP).then(|| (DayType::ALL[self.day_type as usize], TripIx(self.trip)))
    }

    pub(crate) fn is_own(&self) -> bool {
        self.is_copy == 0
    }

    pub(crate) fn positions(&self) -> Range<usize> {
        self.position.into()..usize::from(self.position) + usize::from(self.hops)
    }

    pub(crate) fn mean_load(&self) -> f64 {
        self.mean_load.into()
    }

    pub(crate) fn capacity(&self) -> f64 {
        self.capacity.into()
    }

    /// Where they are not known, riders stand from the level "standing room".
    pub(crate) fn seats(&self, levels: CrowdingLevels) -> f64 {
        match self.seats < 0.0 {
            true => self.capacity() * levels.start_of(Crowding::StandingRoom),
            false => self.seats.min(self.capacity).into(),
        }
    }
}

impl HopCell {
    #[inline]
    pub(crate) fn load(self) -> f64 {
        f64::from(self.0 >> 8) / 100.0
    }

    #[inline]
    pub(crate) fn band(self) -> usize {
        usize::from(self.0 as u8)
    }
}
