//! A service day: its rows, and what else is known of it.

use elbowroom_model::{HOUR, Result};

use crate::Parameters;
use crate::city::{City, Schedule, StationIx, Stations};
use crate::records::{Count, Fix, Named, Origin, Party, Place, Tap, TapTexts, VehicleIx};
use crate::spool::{Budget, Spool};

pub struct Day<'a> {
    pub city: &'a City,
    pub parameters: &'a Parameters,
    pub schedule: Option<Schedule<'a>>,
    pub stations: Stations,
    pub clock: Clock,
    pub texts: TapTexts,
    /// As [`crate::cancelled_fares`] gives them.
    pub cancelled: Vec<Origin>,
}

impl Day<'_> {
    /// The time until a party's card taps again, with room for error.
    #[inline]
    pub(crate) fn spare_seconds(&self, party: &Party) -> f32 {
        let weighing = &self.parameters.weighing;
        party.next_time.map_or(f32::INFINITY, |next| {
            (next as f32 - party.time as f32) * weighing.spare_time
                + self.clock.seconds() as f32
                + weighing.timing_slack
        })
    }

    /// The station at whose gate a row with no vehicle was made, if it was made at one.
    #[inline]
    pub(crate) fn station_of(&self, place: &Place) -> Option<StationIx> {
        let Self { city, stations, parameters, .. } = self;
        let reach = match place.line {
            _ if stations.len() == 0 => return None,
            Named::Unknown => return None,
            Named::Blank => parameters.paths.passage,
            Named::Known(lines) => {
                let mut patterns = city.patterns_of(lines).iter();
                patterns.find(|&&pattern| stations.is_gated(city.line_of(pattern)))?;
                parameters.locating.off_route
            }
        };
        match place.stop.known() {
            Some(stop) => stations.of_stop(city, stop),
            None => stations.nearest(place.point?, reach),
        }
    }
}

/// The day's rows, in buckets that each hold a range of vehicles.
pub struct Rows<'a> {
    pub(crate) taps: Spool<'a, Tap>,
    pub(crate) fixes: Spool<'a, Fix>,
    pub(crate) counts: Spool<'a, Count>,
    pub(crate) vehicles: usize,
}

impl<'a> Rows<'a> {
    pub fn new(budget: &'a Budget, buckets: usize, vehicles: usize) -> Self {
        Self {
            taps: Spool::new(budget, buckets),
            fixes: Spool::new(budget, buckets),
            counts: Spool::new(budget, buckets),
            vehicles,
        }
    }

    /// Those with no vehicle are spread over the buckets by their cards.
    pub fn add_taps(&self, taps: &[Tap]) -> Result<()> {
        let buckets = self.buckets();
        self.taps.deal(taps, |tap| {
            tap.vehicle.map_or_else(|| tap.bucket(buckets), |of| self.bucket_of(of))
        })
    }

    pub fn add_fixes(&self, fixes: &[Fix]) -> Result<()> {
        self.fixes.deal(fixes, |fix| self.bucket_of(fix.vehicle))
    }

    /// Those with no vehicle all go to the first bucket, as they are chained into runs together.
    pub fn add_counts(&self, counts: &[Count]) -> Result<()> {
        self.counts.deal(counts, |count| count.vehicle.map_or(0, |of| self.bucket_of(of)))
    }

    pub(crate) fn buckets(&self) -> usize {
        self.taps.buckets()
    }

    #[inline]
    pub(crate) fn bucket_of(&self, vehicle: VehicleIx) -> usize {
        vehicle.index() * self.buckets() / self.vehicles
    }

    pub(crate) fn vehicles_in(&self, bucket: usize) -> impl Iterator<Item = VehicleIx> + use<> {
        let first = |bucket: usize| (bucket * self.vehicles).div_ceil(self.buckets()) as u32;
        (first(bucket)..first(bucket + 1)).map(VehicleIx)
    }
}

/// How finely the day's times are given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    Seconds,
    Minutes,
    Hours,
}

impl Clock {
    /// The length of one tick.
    pub fn seconds(self) -> i32 {
        match self {
            Self::Seconds => 1,
            Self::Minutes => 60,
            Self::Hours => HOUR,
        }
    }

    /// Times are cut down to their tick, so the middle of the tick is the best guess.
    pub(crate) fn middle(self, time: i32) -> i32 {
        time + self.seconds() / 2
    }
}
