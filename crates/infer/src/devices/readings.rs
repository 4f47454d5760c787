//! What a burst of taps may be, given the doubts about it.

use std::ops::Range;

use elbowroom_model::PatternIx;

use super::clocks::Claims;
use super::doubts::{Doubt, LineDoubt, StopDoubt};
use super::stages::Stages;
use crate::calls::{Burst, Candidate, Reading, Running, add_candidates};
use crate::city::Departure;
use crate::day::Day;
use crate::records::{Named, Place, VehicleIx};

/// What the whole fleet's sound runs have shown.
pub(super) struct FleetKnowledge {
    pub running: Running,
    pub stages: Stages,
    pub claims: Claims,
}

/// Lists one burst's readings.
pub(super) struct Reader<'a> {
    pub day: &'a Day<'a>,
    pub fleet: &'a FleetKnowledge,
    pub vehicle: VehicleIx,
    pub burst: &'a Burst,
    pub place: &'a Place,
    pub doubt: Doubt,
    /// Whether some of the vehicle's taps name their place.
    pub is_anchored: bool,
}

impl Reader<'_> {
    pub(super) fn add_readings(&self, readings: &mut Vec<Reading>) {
        let mut lines = vec![self.place.line];
        match self.doubt.line {
            LineDoubt::None => {}
            LineDoubt::Neighbours(others) => {
                lines.extend(others.into_iter().flatten().map(Named::Known))
            }
            LineDoubt::Any => lines = vec![Named::Blank],
        }
        lines.dedup();
        for line in lines {
            match self.doubt.stop {
                StopDoubt::Lost => self.add_anywhere(
                    line.known().map_or(&[], |lines| self.day.city.patterns_of(lines)),
                    readings,
                ),
                _ => self.add_from_named(&Place { line, ..*self.place }, readings),
            }
        }
    }

    fn add_anywhere(&self, patterns: &[PatternIx], readings: &mut Vec<Reading>) {
        // With neither a timetable nor a known place, even the direction would be a guess.
        if self.day.schedule.is_none() && !self.is_anchored && self.place.direction.is_none() {
            return;
        }
        for &pattern in patterns {
            let sequence = self.day.city.sequence(pattern);
            let is_against =
                self.place.direction.zip(sequence.direction).is_some_and(|(said, own)| said != own);
            let cost = if is_against { self.day.parameters.locating.wrong_direction } else { 0.0 };
            self.add_unnamed(Candidate { pattern, position: 0, cost }, false, readings);
        }
    }

    /// Adds every call from `first` on that a trip may be at just then, trip by trip.
    fn add_unnamed(&self, first: Candidate, is_stuck: bool, readings: &mut Vec<Reading>) {
        let sequence = self.day.city.sequence(first.pattern);
        let reading = self.reading(first, false, is_stuck);
        let mut add = |positions: Range<usize>, reading: Reading| {
            let positions = positions.filter(|&position| sequence.can_board[position]);
            readings.extend(positions.map(|position| Reading {
                call: Candidate { position, ..reading.call },
                ..reading
            }));
        };
        let Some(schedule) = &self.day.schedule else {
            return add(first.position..sequence.stops(), reading);
        };
        let limits = &self.day.parameters.doubts;
        let time = self.burst.first;
        let layover = self.day.parameters.sequencing.layover as i32;
        for &trip in schedule.starting(
            first.pattern,
            time - sequence.duration() as i32 - limits.latest,
            time + layover,
        ) {
            let due_before = |time: i32| {
                sequence.seconds.partition_point(|&seconds| trip.start.0 + (seconds as i32) < time)
            };
            let positions = due_before(time - limits.latest).max(first.position)
                ..due_before(time + limits.earliest).max(1);
            add(positions, self.on_trip(reading, trip));
        }
    }

    fn add_from_named(&self, place: &Place, readings: &mut Vec<Reading>) {
        let day = self.day;
        let costs = &day.parameters.doubts;
        let mut calls = Vec::new();
        _ = add_candidates(day, place, &mut calls);
        for mut call in calls {
            let sequence = day.city.sequence(call.pattern);
            if let Some(point) = place.point.filter(|_| place.stop.known().is_none()) {
                // Candidates are rated within their line, and here lines compete.
                let metres = sequence.points[call.position].metres_to(point);
                call.cost += (metres / costs.at_stop).min(day.parameters.receivers.most_distance);
            }
            if place.stop.known().is_some() && self.fleet.stages.has_stages(day, call.pattern) {
                for (position, cost) in self.fleet.stages.stage(day, call.pattern, call.position) {
                    self.add(
                        Candidate { position, cost: call.cost + cost, ..call },
                        false,
                        readings,
                    );
                }
            } else {
                let is_overlong = self.doubt.stop == StopDoubt::Stuck { is_overlong: true };
                let overlong = if is_overlong { costs.overlong_stay } else { 0.0 };
                self.add(Candidate { cost: call.cost + overlong, ..call }, true, readings);
            }
            if matches!(self.doubt.stop, StopDoubt::Stuck { .. }) {
                let next = Candidate {
                    position: call.position + 1,
                    cost: call.cost + costs.stuck,
                    ..call
                };
                self.add_unnamed(next, true, readings);
            }
        }
    }

    /// Adds a reading for each trip that may be at the call just then.
    fn add(&self, mut call: Candidate, is_named: bool, readings: &mut Vec<Reading>) {
        let day = self.day;
        let limits = &day.parameters.doubts;
        let sequence = day.city.sequence(call.pattern);
        if !sequence.can_board[call.position] {
            if !is_named {
                return;
            }
            call.cost += day.parameters.locating.no_boarding;
        }
        let reading = self.reading(call, is_named, false);
        let Some(schedule) = &day.schedule else { return readings.push(reading) };
        // Only a named stop is evidence enough for a run that the timetable lacks.
        readings.extend(is_named.then_some(reading));
        let start = self.burst.first - sequence.seconds[call.position] as i32;
        let earliest = if call.position == 0 {
            day.parameters.sequencing.layover as i32
        } else {
            limits.earliest
        };
        let trips = schedule.starting(call.pattern, start - limits.latest, start + earliest);
        readings.extend(trips.iter().map(|&trip| self.on_trip(reading, trip)));
    }

    /// With no trip yet.
    fn reading(&self, mut call: Candidate, is_named: bool, is_stuck: bool) -> Reading {
        let costs = &self.day.parameters.doubts;
        let mut start_cost = 0.0;
        if !self.place.allows(self.day.city, call.pattern) {
            call.cost += costs.other_line;
            start_cost += costs.other_line_run;
        }
        Reading { call, trip: None, start_cost, is_named, is_stuck }
    }

    fn on_trip(&self, reading: Reading, trip: Departure) -> Reading {
        Reading {
            trip: Some(trip),
            start_cost: reading.start_cost + self.trip_cost(trip),
            ..reading
        }
    }

    fn trip_cost(&self, trip: Departure) -> f32 {
        let parameters = self.day.parameters;
        let stated = self.day.schedule.as_ref().zip(self.place.trip);
        match stated
            .map(|(schedule, stated)| schedule.trip(stated).id == schedule.trip(trip.trip).id)
        {
            Some(true) => 0.0,
            Some(false) => parameters.locating.wrong_trip,
            None if self.fleet.claims.is_taken(trip, self.vehicle) => parameters.clocks.taken_trip,
            None => 0.0,
        }
    }
}
