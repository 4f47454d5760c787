//! The pass by vehicle: its taps and counts, in order of time, become runs.

use elbowroom_model::RejectReason;

use super::alight::heading_cost;
use super::map::Candidate;
use super::path::{self, Step, Visit};
use super::records::{Boarding, Count, NONE, Placed, Reject, Whereabouts};
use super::run::Run;
use super::{Clock, Day, tracked};
use crate::spool::sort_by_small_key;

/// Taps at one stop with no longer pause between them are one visit.
const VISIT_SECONDS: i32 = 45;
/// A tap where nobody can board is a late one, if nothing else explains it.
const NO_BOARDING_COST: f32 = 4.5;
/// A stray tap still belongs to the run if a stop of it lies this near, as one across the road does.
const ACROSS_THE_ROAD_METRES: f32 = 120.0;

#[derive(Default)]
pub struct Driven {
    pub runs: Vec<Run>,
    /// Each now names one line. Those with no run find their pattern when they are alighted.
    pub boardings: Vec<Boarding>,
    pub rejected: Vec<Placed>,
    pub rejected_counts: Vec<Reject>,
}

impl Driven {
    /// A bucket has every vehicle whose number leaves it as the remainder.
    pub fn of_bucket(
        day: &Day,
        bucket: usize,
        buckets: usize,
        mut boardings: Vec<Boarding>,
    ) -> Self {
        sort_by_small_key(&mut boardings, |boarding| {
            (u64::from(boarding.vehicle) << 32 | u64::from(boarding.time as u32), boarding.order)
        });
        let mut driven = Self { boardings: Vec::with_capacity(boardings.len()), ..Self::default() };
        for vehicle in (bucket as u32..day.tracks.len() as u32).step_by(buckets) {
            let counts = of_vehicle(&day.counts, vehicle, |count| count.vehicle);
            driven.add_vehicle(
                day,
                vehicle,
                of_vehicle(&boardings, vehicle, |boarding| boarding.vehicle),
                counts,
            );
        }
        driven.add_loose(day, of_vehicle(&boardings, NONE, |boarding| boarding.vehicle));
        driven
    }

    fn add_vehicle(&mut self, day: &Day, vehicle: u32, boardings: &[Boarding], counts: &[Count]) {
        // Within an hour, nothing tells the order of a vehicle's taps.
        let in_order = if day.clock == Clock::Hours { &[] } else { boardings };
        self.add_loose(day, &boardings[in_order.len()..]);
        let mut vehicle_day = VehicleDay {
            day,
            vehicle,
            boardings: in_order,
            counts,
            candidates: Vec::new(),
            runs: Vec::new(),
            out: self,
        };
        let (visits, unlocated) = vehicle_day.visits();
        vehicle_day.follow(&visits);
        let mut runs = vehicle_day.runs;
        runs.iter_mut().for_each(|run| run.has_validator = !in_order.is_empty());
        if let Some(track) = day.tracks.get(vehicle as usize).filter(|track| track.span().is_some())
        {
            tracked::refine(day, track, in_order, &mut runs);
        }
        self.place_by_time(day, &unlocated, &runs);
        self.runs.append(&mut runs);
    }

    /// Boardings that cannot be put on a run yet only choose their line here.
    fn add_loose(&mut self, day: &Day, boardings: &[Boarding]) {
        let mut candidates = Vec::new();
        for boarding in boardings {
            let cost =
                |candidate: &Candidate| candidate.cost + heading_cost(day.map, boarding, candidate);
            match boarding_candidates(day, &boarding.at, &mut candidates) {
                Err(reason) => self.rejected.push(Placed::rejected(boarding, reason)),
                Ok(()) if (boarding.at.line as usize) < day.map.network.lines.len() => {
                    self.boardings.push(*boarding)
                }
                Ok(()) => {
                    let best =
                        candidates.iter().min_by(|one, other| cost(one).total_cmp(&cost(other)));
                    let at = |best: &Candidate| Whereabouts {
                        line: day.map.line_of(best.pattern),
                        ..boarding.at
                    };
                    self.boardings.extend(best.map(|best| Boarding { at: at(best), ..*boarding }));
                }
            }
        }
    }

    fn board(&mut self, day: &Day, boarding: &Boarding, run: &Run, position: usize) {
        let shape = day.map.shape(run.pattern);
        // Drivers do let riders on where the timetable has no pickup, and a stop's id says so.
        let is_believed =
            boarding.at.stop != NONE && shape.can_alight[position + 1..].contains(&true);
        let Some(position) = is_believed.then_some(position).or(shape.boarding_for(position))
        else {
            return self.rejected.push(Placed::rejected(boarding, RejectReason::StopNotOnLine));
        };
        let at = Whereabouts { line: day.map.line_of(run.pattern), ..boarding.at };
        self.boardings.push(Boarding {
            at,
            run: run.number,
            position: position as u16,
            ..*boarding
        });
    }

    /// A tap with only a vehicle and a time was made at the stop that the vehicle was at just then.
    fn place_by_time(&mut self, day: &Day, unlocated: &[Boarding], runs: &[Run]) {
        const NEAR_SECONDS: i32 = 300;
        if unlocated.is_empty() {
            return;
        }
        let mut calls: Vec<(i32, usize, usize)> = Vec::new();
        for (index, run) in runs.iter().enumerate() {
            let shape = day.map.shape(run.pattern);
            let times = run.estimate_times(&shape.seconds).into_iter().enumerate();
            calls.extend(
                times.filter(|&(at, _)| shape.can_board[at]).map(|(at, time)| (time, index, at)),
            );
        }
        calls.sort_unstable();
        for boarding in unlocated {
            let line = boarding.at.line;
            let near =
                calls[calls.partition_point(|call| call.0 < boarding.time - NEAR_SECONDS)..].iter();
            let near = near.take_while(|call| call.0 <= boarding.time + NEAR_SECONDS);
            let on_line = near.filter(|call| {
                line == NONE || day.map.patterns_of(line).contains(&runs[call.1].pattern)
            });
            match on_line.min_by_key(|call| (call.0 - boarding.time).abs()) {
                Some(&(_, run, position)) => self.board(day, boarding, &runs[run], position),
                None => self.rejected.push(Placed::rejected(boarding, RejectReason::NoLocation)),
            }
        }
    }
}

fn of_vehicle<T>(sorted: &[T], vehicle: u32, vehicle_of: fn(&T) -> u32) -> &[T] {
    let rest = &sorted[sorted.partition_point(|row| vehicle_of(row) < vehicle)..];
    &rest[..rest.partition_point(|row| vehicle_of(row) == vehicle)]
}

/// Replaces `found` with the calls at which a rider can have got on.
pub fn boarding_candidates(
    day: &Day,
    at: &Whereabouts,
    found: &mut Vec<Candidate>,
) -> Result<(), RejectReason> {
    found.clear();
    day.map.candidates(at, found)?;
    let can_board =
        |candidate: &Candidate| day.map.shape(candidate.pattern).can_board[candidate.position];
    if found.iter().any(can_board) || at.stop != NONE {
        found.retain(can_board);
    }
    // A position near the end of a line, unlike the last stop's id, still allows the stop before.
    found.retain_mut(|candidate| {
        day.map
            .shape(candidate.pattern)
            .boarding_for(candidate.position)
            .map(|at| candidate.position = at)
            .is_some()
    });
    if found.is_empty() { Err(RejectReason::StopNotOnLine) } else { Ok(()) }
}

struct VehicleDay<'a> {
    day: &'a Day<'a>,
    vehicle: u32,
    boardings: &'a [Boarding],
    counts: &'a [Count],
    candidates: Vec<Candidate>,
    runs: Vec<Run>,
    out: &'a mut Driven,
}

impl<'a> VehicleDay<'a> {
    /// The visits in order of time, and the boardings that name no place.
    fn visits(&mut self) -> (Vec<Visit>, Vec<Boarding>) {
        let is_same_visit = |one: &Boarding, next: &Boarding| {
            (one.at.line, one.at.stop, one.at.direction)
                == (next.at.line, next.at.stop, next.at.direction)
                && one.at.names_unknown_stop == next.at.names_unknown_stop
                && one.at.point.is_within(25.0, next.at.point)
                && next.time - one.time <= VISIT_SECONDS
        };
        let (mut visits, mut unlocated, mut start) = (Vec::new(), Vec::new(), 0);
        let visit = |first_time, last_time, boardings, count| Visit {
            first_time,
            last_time,
            boardings,
            count,
            candidates: 0..0,
        };
        for together in self.boardings.chunk_by(is_same_visit) {
            visits.push(visit(
                together[0].time,
                together[together.len() - 1].time,
                start..start + together.len(),
                None,
            ));
            start += together.len();
        }
        visits.extend(
            self.counts
                .iter()
                .enumerate()
                .map(|(index, count)| visit(count.time, count.time, 0..0, Some(index))),
        );
        visits.sort_by_key(|visit| visit.first_time);
        visits.retain_mut(|visit| {
            let boardings = &self.boardings[visit.boardings.clone()];
            match (self.find_candidates(visit), visit.count) {
                (Ok(()), _) => return true,
                (Err(reason), Some(count)) => self
                    .out
                    .rejected_counts
                    .push(Reject { origin: self.counts[count].origin, reason }),
                (Err(RejectReason::NoLocation), None) => unlocated.extend(boardings),
                (Err(reason), None) => self
                    .out
                    .rejected
                    .extend(boardings.iter().map(|boarding| Placed::rejected(boarding, reason))),
            }
            false
        });
        (visits, unlocated)
    }

    fn whereabouts(&self, visit: &Visit) -> &'a Whereabouts {
        visit.count.map_or_else(
            || &self.boardings[visit.boardings.start].at,
            |count| &self.counts[count].at,
        )
    }

    fn find_candidates(&mut self, visit: &mut Visit) -> Result<(), RejectReason> {
        let (map, start) = (self.day.map, self.candidates.len());
        map.candidates(self.whereabouts(visit), &mut self.candidates)?;
        visit.candidates = start..self.candidates.len();
        let boardings = &self.boardings[visit.boardings.clone()];
        if visit.candidates.len() > 1 && !boardings.is_empty() {
            for candidate in &mut self.candidates[start..] {
                candidate.cost += if map.shape(candidate.pattern).can_board[candidate.position] {
                    // Where the riders are heading tells the direction and the branch.
                    boardings
                        .iter()
                        .take(3)
                        .map(|boarding| 0.5 * heading_cost(map, boarding, candidate))
                        .sum()
                } else {
                    NO_BOARDING_COST + boardings.len() as f32
                };
            }
        }
        Ok(())
    }

    fn follow(&mut self, visits: &[Visit]) {
        let steps = path::likeliest(self.day, visits, &self.candidates);
        let mut current = 0;
        for (index, (visit, step)) in visits.iter().zip(&steps).enumerate() {
            match step {
                Step::Starts(call) => {
                    let is_alone = !matches!(
                        steps[index + 1..].iter().find(|step| !matches!(step, Step::Stray)),
                        Some(Step::Continues(_))
                    );
                    if is_alone {
                        self.add_lone(visit, *call)
                    } else {
                        current = self.start(visit, call)
                    }
                }
                Step::Continues(call) => self.join(visit, current, call.position, true),
                Step::Stray => self.add_stray(visit),
            }
        }
    }

    fn start(&mut self, visit: &Visit, call: &Candidate) -> usize {
        self.runs
            .push(Run { number: self.runs.len() as u32, ..Run::new(self.vehicle, call.pattern) });
        self.join(visit, self.runs.len() - 1, call.position, true);
        self.runs.len() - 1
    }

    /// With no run under way, a tap at a stop where nobody boards cannot be a late one.
    fn add_lone(&mut self, visit: &Visit, call: Candidate) {
        let boardings = &self.boardings[visit.boardings.clone()];
        let shape = self.day.map.shape(call.pattern);
        if boardings.is_empty() || shape.can_board[call.position] {
            self.start(visit, &call);
            return;
        }
        let mut others = Vec::new();
        match boarding_candidates(self.day, self.whereabouts(visit), &mut others) {
            Ok(()) => drop(self.start(visit, &others[0])),
            Err(reason) => self
                .out
                .rejected
                .extend(boardings.iter().map(|boarding| Placed::rejected(boarding, reason))),
        }
    }

    fn add_stray(&mut self, visit: &Visit) {
        let at = self.whereabouts(visit);
        let on_latest_run = self.runs.last().and_then(|run| {
            let on_line =
                at.line == NONE || self.day.map.patterns_of(at.line).contains(&run.pattern);
            let metres = self
                .day
                .map
                .shape(run.pattern)
                .points
                .iter()
                .map(|point| point.metres_to(at.point));
            let (position, metres) =
                metres.enumerate().min_by(|one, other| one.1.total_cmp(&other.1))?;
            (on_line && metres <= ACROSS_THE_ROAD_METRES).then_some(position)
        });
        match on_latest_run {
            Some(position) => self.join(visit, self.runs.len() - 1, position, false),
            None => {
                let cheapest = self.candidates[visit.candidates.clone()]
                    .iter()
                    .min_by(|one, other| one.cost.total_cmp(&other.cost));
                cheapest.copied().into_iter().for_each(|call| self.add_lone(visit, call));
            }
        }
    }

    fn join(&mut self, visit: &Visit, run: usize, position: usize, tells_the_time: bool) {
        let run = &mut self.runs[run];
        if tells_the_time {
            run.sighted(position, visit.last_time);
        }
        run.counts.extend(visit.count.map(|count| (position, self.counts[count])));
        for boarding in &self.boardings[visit.boardings.clone()] {
            self.out.board(self.day, boarding, run, position);
        }
    }
}
