//! Finds the validators whose clocks are off, against the timetable.
//!
//! A late vehicle is late by different amounts on different runs, and least at their starts. A wrong
//! clock moves all of them alike. On a regular timetable several offsets fit as well, but only the
//! true one leaves the vehicle with trips that no other vehicle drove.
//!
//! No vehicle is minutes early all day, or exactly an hour late, so those are wrong clocks. But one
//! can well be ten minutes late all day, and only a second clock could tell that from a fast one.

use elbowroom_model::HOUR;
use rustc_hash::FxHashMap;

use super::offset::Offset;
use super::track_fit::spread_over;
use crate::calls::{Lateness, SeenRun, median};
use crate::city::{Departure, Schedule};
use crate::day::Day;
use crate::records::VehicleIx;

/// The vehicles that are known to have driven each trip.
#[derive(Default)]
pub(super) struct Claims(FxHashMap<Departure, Vec<VehicleIx>>);

impl Claims {
    pub(super) fn is_taken(&self, trip: Departure, from: VehicleIx) -> bool {
        self.0.get(&trip).is_some_and(|vehicles| vehicles.iter().any(|&other| other != from))
    }

    fn add(&mut self, runs: &[SeenRun]) {
        for (run, trip) in runs.iter().filter_map(|run| Some((run, run.trip?))) {
            self.0.entry(trip).or_default().push(run.vehicle);
        }
    }

    fn remove(&mut self, runs: &[SeenRun]) {
        for (run, trip) in runs.iter().filter_map(|run| Some((run, run.trip?))) {
            self.0.entry(trip).or_default().retain(|&vehicle| vehicle != run.vehicle);
        }
    }
}

#[derive(Default)]
pub(super) struct Verdict {
    /// The seconds by which all validators are ahead.
    pub fleet_ahead: i32,
    /// Those that are off against the others.
    pub offsets: Vec<(VehicleIx, Offset)>,
    pub claims: Claims,
}

struct Judge<'a> {
    day: &'a Day<'a>,
    schedule: &'a Schedule<'a>,
    lateness: Lateness,
    claims: Claims,
}

/// `runs` are in order of vehicle. They are put on the true clock, and get their trips. A vehicle
/// that `is_tracked` has had its clock set by its positions.
pub(super) fn judge(
    day: &Day,
    runs: &mut [SeenRun],
    is_tracked: impl Fn(VehicleIx) -> bool,
) -> Verdict {
    let Some(schedule) = &day.schedule else { return Verdict::default() };
    let lateness = Lateness::unfitted(&day.parameters.alignment);
    let mut judge = Judge { day, schedule, lateness, claims: Claims::default() };
    let fleet_ahead = judge.fleet_ahead(runs).unwrap_or(0);
    judge.settle(runs, fleet_ahead);
    judge.lateness = Lateness::fitted(day, runs);
    judge.settle(runs, 0);
    judge.claims.add(runs);

    let mut vehicles: Vec<&mut [SeenRun]> =
        runs.chunk_by_mut(|one, other| one.vehicle == other.vehicle).collect();
    vehicles.retain(|runs| !is_tracked(runs[0].vehicle));
    let judged = vehicles.len();
    let gains = vehicles.into_iter().filter_map(|runs| Some((judge.best_offset(runs)?.0, runs)));
    let mut suspects: Vec<_> = gains.collect();
    // The clearest first: of two vehicles on the same trips, only one is wrong.
    suspects.sort_by(|one, other| other.0.total_cmp(&one.0));
    let mut offsets = Vec::new();
    for (_, runs) in suspects {
        let Some((_, offset)) = judge.best_offset(runs) else { continue };
        judge.claims.remove(runs);
        judge.settle(runs, offset.seconds() + offset.usual_delay());
        judge.claims.add(runs);
        offsets.push((runs[0].vehicle, offset));
    }
    let is_behind = |offset: Offset| (1 - HOUR..0).contains(&offset.seconds());
    let behind = offsets.iter().filter(|&&(_, offset)| is_behind(offset)).count();
    if behind >= day.parameters.clocks.many_behind && 2 * behind > judged {
        let behind = offsets.iter_mut().filter(|(_, offset)| is_behind(*offset));
        behind.for_each(|(_, offset)| *offset = Offset::Unclear);
    }
    Verdict { fleet_ahead, offsets, claims: judge.claims }
}

impl Judge<'_> {
    /// A run's best trip if its clock is `ahead`, and the cost of that.
    fn best_trip(&self, run: &SeenRun, ahead: i32) -> (f32, Option<Departure>) {
        let parameters = self.day.parameters;
        let early = &run.passings[..run.passings.len().min(parameters.timing.matched_stops)];
        let (first, each_side) = (early[0], parameters.timing.trips_each_side);
        let trips =
            self.schedule.around(run.pattern, first.position, first.time() - ahead, each_side);
        let rated = trips.iter().map(|&trip| {
            let costs = early.iter().map(|passing| {
                let due = self.schedule.due(trip, passing.position);
                self.lateness.cost(
                    &parameters.alignment,
                    due - trip.start.0,
                    passing.time() - ahead - due,
                )
            });
            let taken = if self.claims.is_taken(trip, run.vehicle) {
                parameters.clocks.taken_trip
            } else {
                0.0
            };
            (costs.sum::<f32>() / early.len() as f32 + taken, Some(trip))
        });
        rated.fold((parameters.alignment.unscheduled, None), |best, next| {
            if next.0 < best.0 { next } else { best }
        })
    }

    fn misfit<'r>(&self, runs: impl IntoIterator<Item = &'r SeenRun>, ahead: i32) -> f32 {
        runs.into_iter().map(|run| self.best_trip(run, ahead).0).sum()
    }

    fn settle(&self, runs: &mut [SeenRun], ahead: i32) {
        for run in runs {
            run.trip = self.best_trip(run, ahead).1;
            for passing in &mut run.passings {
                passing.first -= ahead;
                passing.last -= ahead;
            }
        }
    }

    fn fleet_ahead(&self, runs: &[SeenRun]) -> Option<i32> {
        let limits = &self.day.parameters.clocks;
        let sample = spread_over(runs, limits.zone_sample);
        let hours = (1..=limits.most_hours).flat_map(|hours| [-hours * HOUR, hours * HOUR]);
        let rated = hours.map(|ahead| (self.misfit(sample.clone(), ahead), ahead));
        let (least, ahead) = rated.min_by(|one, other| one.0.total_cmp(&other.0))?;
        let as_it_is = self.misfit(sample, 0);
        // On an hourly timetable, only the runs at the day's edges fit worse in the wrong zone.
        let is_clear = as_it_is - least >= limits.zone_margin * as_it_is + limits.least_gain;
        // A few hours of taps fit best wherever the trips are most frequent.
        let times = runs.iter().map(|run| run.passings[0].first);
        let is_whole_day = times.clone().max()? - times.min()? >= limits.zone_span;
        (is_clear && is_whole_day && runs.len() >= limits.zone_runs).then_some(ahead)
    }

    /// What a vehicle's best offset saves, and that offset, if it is clear.
    fn best_offset(&self, runs: &[SeenRun]) -> Option<(f32, Offset)> {
        let limits = &self.day.parameters.clocks;
        // A frequency promises a headway, and no times.
        let is_frequency = |run: &SeenRun| {
            self.schedule
                .departures(run.pattern)
                .first()
                .is_some_and(|first| self.schedule.trip(first.trip).from_frequency)
        };
        if runs.iter().any(is_frequency) {
            return None;
        }
        let as_it_is = self.misfit(runs, 0);
        let least_gain = limits.least_gain.max(limits.gain_a_run * runs.len() as f32);
        let is_telling = |run: &&SeenRun| run.passings.len() >= limits.fewest_stops;
        if runs.iter().filter(is_telling).count() < limits.fewest_runs || as_it_is < least_gain {
            return None;
        }
        let offsets =
            (limits.least_offset..=limits.most_offset).step_by(limits.offset_step).chain([HOUR]);
        let rated =
            offsets.flat_map(|size| [-size, size]).map(|ahead| (self.misfit(runs, ahead), ahead));
        let rated: Vec<(f32, i32)> = rated.collect();
        let &(least, ahead) = rated.iter().min_by(|one, other| one.0.total_cmp(&other.0))?;
        // Where trips are frequent, some offset fits any vehicle, and several others fit as well.
        let is_rival = |&&(_, other): &&(f32, i32)| (other - ahead).abs() > limits.same_offset;
        let rivals = median(rated.iter().filter(is_rival).map(|&(misfit, _)| misfit))?;
        let gain = as_it_is - least;
        let is_clear = gain >= least_gain && least <= limits.clear_fit * rivals.min(as_it_is);
        let may_be_late = |&(misfit, other): &(f32, i32)| {
            (0..HOUR).contains(&other) && misfit < least + limits.least_lead
        };
        let offset = || match Offset::unless_rivalled(limits, &rated, (least, ahead)) {
            Offset::Ahead(ahead) if ahead.abs() == HOUR => Offset::Ahead(ahead),
            Offset::Ahead(ahead) if ahead < 0 => Offset::Ahead(self.centred(runs, ahead)),
            Offset::Ahead(late) => Offset::Late(Some(self.centred(runs, late))),
            _ if rated.iter().any(may_be_late) => Offset::Late(None),
            unclear => unclear,
        };
        is_clear.then(|| (gain, offset()))
    }

    /// The offset that leaves the runs as late as is usual.
    fn centred(&self, runs: &[SeenRun], ahead: i32) -> i32 {
        let excesses = runs.iter().filter_map(|run| {
            let trip = self.best_trip(run, ahead).1?;
            let due = self.schedule.due(trip, run.passings[0].position);
            Some(self.lateness.excess(due - trip.start.0, run.passings[0].time() - ahead - due))
        });
        ahead + median(excesses).unwrap_or(0.0) as i32
    }
}
