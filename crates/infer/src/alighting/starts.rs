//! The calls at which a party may have got on: its run's, or else all that fit its tap.

use elbowroom_model::PatternIx;

use crate::day::Day;
use crate::records::{Boarding, fleet_order};
use crate::runs::{Candidate, Run, boarding_candidates, likeliest_trip};

#[derive(Clone, Copy)]
pub(super) struct Start<'a> {
    pub pattern: PatternIx,
    pub position: usize,
    /// How well it fits the tap, from 0 to 1.
    pub weight: f32,
    /// The run's time at each position, if the run is known and timed.
    pub times: Option<&'a [i32]>,
}

impl Start<'_> {
    pub(super) fn untimed(&self) -> Start<'static> {
        Start { pattern: self.pattern, position: self.position, weight: self.weight, times: None }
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
        self.starts.push(Start {
            pattern: run.pattern,
            position: on_run.position.into(),
            weight: 1.0,
            times: (!run.times.is_empty()).then_some(&run.times),
        });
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
            self.starts.push(Start { pattern, position, weight, times: None });
        }
    }
}
