//! One day's loads, reduced to what the profiles and forecasts need of them.

use bytemuck::{Pod, Zeroable};
use chrono::NaiveDate;

use crate::forecaster::Forecaster;
use crate::hops::HopLoad;
use crate::matching::match_runs;
use crate::sample::Sample;

/// It holds only for the network, timetable, calendar and parameters that it was made with.
/// Snapshots store the very bytes of its cells.
pub struct Digest {
    pub bands: Vec<BandCell>,
    pub trips: Vec<TripCell>,
}

/// The runs of one hop in one band.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct BandCell {
    pub(crate) band: u32,
    pub(crate) hop: u32,
    pub(crate) sample: Sample,
}

/// One run of one hop of a trip.
#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct TripCell {
    pub(crate) trip: u32,
    pub(crate) position: u16,
    pub(crate) day_type: u16,
    pub(crate) load_factor: f32,
}

impl Digest {
    /// `loads` are on the forecaster's network, run by run, and each run's in order.
    pub fn new(forecaster: &Forecaster, date: NaiveDate, loads: &[HopLoad]) -> Self {
        Self { bands: band_cells(forecaster, loads), trips: trip_cells(forecaster, date, loads) }
    }
}

fn band_cells(forecaster: &Forecaster, loads: &[HopLoad]) -> Vec<BandCell> {
    let Forecaster { hops, calendar, .. } = forecaster;
    let mut samples = vec![vec![Sample::default(); hops.count()]; calendar.bands.len()];
    for load in loads {
        samples[calendar.band(load.departure.0.into())][hops.number(load)]
            .add(Sample::of(load.load_factor));
    }
    let cells = (0..).zip(samples).flat_map(|(band, samples)| {
        (0..).zip(samples).map(move |(hop, sample)| BandCell { band, hop, sample })
    });
    cells.filter(|cell| cell.sample.runs > 0.0).collect()
}

fn trip_cells(forecaster: &Forecaster, date: NaiveDate, loads: &[HopLoad]) -> Vec<TripCell> {
    let mut cells = Vec::new();
    let Some(timetable) = forecaster.timetable else { return cells };
    for run in match_runs(forecaster, timetable, date, loads) {
        for (day_type, trip) in run.trips {
            cells.extend(run.loads.iter().map(|load| TripCell {
                trip: trip.0,
                position: load.position as u16,
                day_type: day_type as u16,
                load_factor: load.load_factor as f32,
            }));
        }
    }
    cells
}
