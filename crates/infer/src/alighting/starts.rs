//! The calls at which a party may have got on: its run's, or else all that fit its tap.

use elbowroom_model::PatternIx;

use crate::calls::{Candidate, boarding_candidates, likeliest_trip};
use crate::city::Departure;
use crate::day::Day;
use crate::records::{Boarding, fleet_order};
use crate::runs::Run;

#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    pub pattern: PatternIx,
    pub position: usize,
    /// How well it fits the tap, from 0 to 1.
    pub weight: f32,
    /// The run's time at each position, if the run is known and timed.
    pub times: Option<&'a [i32]>,
    pub trip: Option<Departure>,
    /// If this is the vehicle's next run, the seconds from the party's boarding to its start.
    pub onward_after: Option<f32>,
}

impl Start<'_> {
    pub(super) fn at(pattern: PatternIx, position: usize, weight: f32) -> Start<'static> {
        Start { pattern, position, weight, times: None, trip: None, onward_after: None }
    }

    pub(super) fn untimed(&self) -> Start<'static> {
        Self::at(self.pattern, self.position, self.weight)
    }
}

/// It is reused from party to party.
pub(super) struct StartFinder<'a> {
    day: &'a Day<'a>,
    /// In order of vehicle and number.
    runs: &'a [Run],
    /// The last party's, which is most often the next one's too.
    last_run: usize,
    candidates: Vec<Candidate>,
    starts: Vec<Start<'a>>,
}

impl<'a> StartFinder<'a> {
    pub(super) fn new(day: &'a Day, runs: &'a [Run]) -> Self {
        Self { day, runs, last_run: 0, candidates: Vec::new(), starts: Vec::new() }
    }

    /// Also gives the index of the party's run, if it has one.
    #[inline]
    pub(super) fn find(&mut self, boarding: &Boarding) -> (&[Start<'a>], Option<usize>) {
        self.starts.clear();
        let Some(on_run) = boarding.run else {
            self.add_all_that_fit(boarding);
            return (&self.starts, None);
        };
        let key = |run: &Run| (fleet_order(run.vehicle), run.number);
        let wanted = (fleet_order(boarding.party.vehicle), on_run.number);
        if self.runs.get(self.last_run).map(key) != Some(wanted) {
            self.last_run = self.runs.partition_point(|run| key(run) < wanted);
        }
        let run = &self.runs[self.last_run];
        let position = usize::from(on_run.position);
        let times = (!run.times.is_empty()).then_some(run.times.as_slice());
        self.starts.push(Start { times, trip: run.trip, ..Start::at(run.pattern, position, 1.0) });
        if let Some((onward, times)) = run.onward.as_deref().zip(times) {
            let exit_time = boarding.party.exit.and_then(|exit| exit.time);
            if exit_time.map_or(onward.is_likely, |time| time > onward.times[0]) {
                self.starts.push(Start {
                    times: Some(&onward.times),
                    onward_after: Some((onward.times[0] - times[position]).max(0) as f32),
                    ..Start::at(onward.pattern, 0, 1.0)
                });
            }
        }
        (&self.starts, Some(self.last_run))
    }

    fn add_all_that_fit(&mut self, boarding: &Boarding) {
        let day = self.day;
        // The stage by vehicle has rejected the parties that have no candidate.
        if boarding_candidates(day, &boarding.place(), &mut self.candidates).is_err() {
            return;
        }
        let time = day.clock.middle(boarding.party.time);
        for &Candidate { pattern, position, cost } in &self.candidates {
            let off_schedule = match likeliest_trip(day, pattern, position, time) {
                Some((cost, _)) => cost,
                None if day.schedule.is_some() => day.parameters.timing.unscheduled,
                None => 0.0,
            };
            let weight = (-cost - off_schedule).exp();
            self.starts.push(Start::at(pattern, position, weight));
        }
    }
}
