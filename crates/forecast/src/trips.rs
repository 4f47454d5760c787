//! The occupancy of each scheduled trip: its own runs on similar days, shrunk toward the profile.

use elbowroom_model::{DayType, Estimate, Forecast, Period, Profile, Source, Timetable};

use crate::digest::TripCell;
use crate::forecaster::Forecaster;
use crate::sample::{Sample, prior_weight};

pub(crate) struct TripEvidence<'a> {
    forecaster: &'a Forecaster<'a>,
    timetable: &'a Timetable,
    /// By day type, trip and hop; empty for a trip that was not seen.
    samples: [Vec<Vec<Sample>>; 3],
}

impl<'a> TripEvidence<'a> {
    /// `None` with no timetable.
    pub(crate) fn new(forecaster: &'a Forecaster) -> Option<Self> {
        let timetable = forecaster.timetable?;
        let samples = std::array::from_fn(|_| vec![Vec::new(); timetable.trips.len()]);
        Some(Self { forecaster, timetable, samples })
    }

    pub(crate) fn add(&mut self, cells: &[TripCell]) {
        for cell in cells {
            let pattern = self.timetable.trips[cell.trip as usize].pattern;
            let samples = &mut self.samples[usize::from(cell.day_type)][cell.trip as usize];
            samples.resize(self.forecaster.hops.of(pattern).len(), Sample::default());
            samples[usize::from(cell.position)].add(Sample::of(cell.load_factor.into()));
        }
    }

    /// `profiles` are by period, with every pattern.
    pub(crate) fn forecast(&self, day_type: DayType, profiles: &[Profile]) -> Forecast {
        let Forecaster { hops, calendar, parameters, .. } = self.forecaster;
        let samples = &self.samples[day_type as usize];
        // Each hop's own runs, and the profile of the band in which it is due.
        let hops_of = |index: usize| {
            let trip = &self.timetable.trips[index];
            let has_forecast = self.forecaster.is_meant_for(trip, day_type);
            let count = if has_forecast { hops.of(trip.pattern).len() } else { 0 };
            (0..count).map(move |at| {
                let due = trip.start + self.timetable.timings[trip.timing][at].departure;
                let band = calendar.band(due.into());
                let profile = &profiles[calendar.index(Period { day_type, band })];
                (
                    samples[index].get(at).copied().unwrap_or_default(),
                    profile.hops(trip.pattern)[at],
                )
            })
        };
        let trips = 0..self.timetable.trips.len();
        let seen = trips.clone().filter(|&trip| !samples[trip].is_empty());
        let weight = prior_weight(
            seen.flat_map(hops_of).map(|(sample, band)| (sample, band.occupancy)),
            parameters.trip_prior,
            parameters,
        );
        let estimate = |(sample, band): (Sample, Estimate)| {
            sample.estimate(band.occupancy, weight, band.source.max(Source::Band))
        };
        Forecast { trips: trips.map(|trip| hops_of(trip).map(estimate).collect()).collect() }
    }
}
