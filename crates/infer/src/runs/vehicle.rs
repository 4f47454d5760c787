//! One vehicle's day: its visits become runs, and its parties board them.

use elbowroom_model::RejectReason;

use super::assigned::Assigned;
use super::candidates::{Candidate, boarding_candidates, cheapest};
use super::positions;
use super::run::Run;
use super::visits::{Visit, Visits};
use super::viterbi::{Step, likeliest_steps};
use crate::city::Point;
use crate::day::Day;
use crate::records::{Count, Party, VehicleIx};

/// The rows are the vehicle's, in order of time.
pub(super) fn add_vehicle(
    day: &Day,
    vehicle: VehicleIx,
    parties: &[Party],
    counts: &[Count],
    assigned: &mut Assigned,
) {
    let visits = Visits::new(day, parties, counts, assigned);
    let mut vehicle_day = VehicleDay { day, vehicle, runs: Vec::new(), assigned };
    vehicle_day.follow(&visits);
    for run in &mut vehicle_day.runs {
        run.has_validator = !parties.is_empty();
    }
    positions::refine(day, &day.tracks[vehicle.index()], parties, &mut vehicle_day.runs);
    vehicle_day.board_by_time(&visits.unlocated);
    vehicle_day.assigned.runs.append(&mut vehicle_day.runs);
}

struct VehicleDay<'a> {
    day: &'a Day<'a>,
    vehicle: VehicleIx,
    runs: Vec<Run>,
    assigned: &'a mut Assigned,
}

impl VehicleDay<'_> {
    fn follow(&mut self, visits: &Visits) {
        let steps = likeliest_steps(self.day, visits);
        let mut under_way = 0;
        for (index, (visit, &step)) in visits.visits.iter().zip(&steps).enumerate() {
            let next_step = || steps[index + 1..].iter().find(|step| !matches!(step, Step::Stray));
            match step {
                Step::StartsRun(call) if matches!(next_step(), Some(Step::ContinuesRun(_))) => {
                    under_way = self.start_run(visit, call);
                }
                Step::StartsRun(call) => self.add_lone(visit, call),
                Step::ContinuesRun(call) => {
                    self.runs[under_way].sighted(call.position, visit.time);
                    self.board(visit, under_way, call.position);
                }
                Step::Stray => self.add_stray(visit, visits.candidates_of(visit)),
            }
        }
    }

    /// Returns the run's number.
    fn start_run(&mut self, visit: &Visit, call: Candidate) -> usize {
        let number = self.runs.len();
        let mut run = Run { number: number as u32, ..Run::new(Some(self.vehicle), call.pattern) };
        run.sighted(call.position, visit.time);
        self.runs.push(run);
        self.board(visit, number, call.position);
        number
    }

    /// A run's only visit. With no run under way, a tap where nobody boards cannot be a late one.
    fn add_lone(&mut self, visit: &Visit, call: Candidate) {
        if visit.parties.is_empty() || self.day.city.sequence(call.pattern).can_board[call.position]
        {
            self.start_run(visit, call);
            return;
        }
        let mut others = Vec::new();
        match boarding_candidates(self.day, visit.place, &mut others) {
            Ok(()) => _ = self.start_run(visit, others[0]),
            Err(reason) => self.assigned.reject(visit.parties, reason),
        }
    }

    fn add_stray(&mut self, visit: &Visit, candidates: &[Candidate]) {
        if let Some(position) = self.position_on_latest_run(visit) {
            self.board(visit, self.runs.len() - 1, position);
        } else if let Some(call) = cheapest(candidates, |call| call.cost) {
            self.add_lone(visit, call);
        }
    }

    /// A stray may name the stop across the road from one that the vehicle served.
    fn position_on_latest_run(&self, visit: &Visit) -> Option<usize> {
        let city = self.day.city;
        let run = self.runs.last().filter(|run| visit.place.allows(city, run.pattern))?;
        let point = visit.place.point.unwrap_or(Point::FAR_AWAY);
        let metres = city.sequence(run.pattern).points.iter().map(|stop| stop.metres_to(point));
        let (position, metres) =
            metres.enumerate().min_by(|one, other| one.1.total_cmp(&other.1))?;
        (metres <= self.day.parameters.locating.across_the_road).then_some(position)
    }

    fn board(&mut self, visit: &Visit, run: usize, position: usize) {
        let run = &mut self.runs[run];
        run.counts.extend(visit.count.map(|&count| (position, count)));
        for party in visit.parties {
            self.assigned.board(self.day, party, run, position);
        }
    }

    /// A tap with only a vehicle and a time was made at the stop that the vehicle was at just then.
    fn board_by_time(&mut self, unlocated: &[Party]) {
        if unlocated.is_empty() {
            return;
        }
        let reach = self.day.parameters.locating.nearest_departure;
        let departures = self.departures();
        for party in unlocated {
            let first = departures.partition_point(|stop| stop.time < party.time - reach);
            let nearest = departures[first..]
                .iter()
                .take_while(|stop| stop.time <= party.time + reach)
                .filter(|stop| party.place.allows(self.day.city, self.runs[stop.run].pattern))
                .min_by_key(|stop| (stop.time - party.time).abs());
            match nearest {
                Some(stop) => {
                    self.assigned.board(self.day, party, &self.runs[stop.run], stop.position)
                }
                None => self.assigned.reject(&[*party], RejectReason::NoLocation),
            }
        }
    }

    /// From every stop at which riders can get on, in order of time.
    fn departures(&self) -> Vec<StopDeparture> {
        let mut departures = Vec::new();
        for (index, run) in self.runs.iter().enumerate() {
            let sequence = self.day.city.sequence(run.pattern);
            for (position, time) in run.estimate_times(&sequence.seconds).into_iter().enumerate() {
                if sequence.can_board[position] {
                    departures.push(StopDeparture { time, run: index, position });
                }
            }
        }
        departures.sort_unstable();
        departures
    }
}

#[derive(PartialEq, Eq, PartialOrd, Ord)]
struct StopDeparture {
    time: i32,
    run: usize,
    position: usize,
}
