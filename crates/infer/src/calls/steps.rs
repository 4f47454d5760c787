//! What it costs to get from one visit's call to the next one's.
//!
//! The step either continues a run, which fits if the time between the two is the usual one, or
//! starts a new run, which fits if there was time to finish the old one.

use std::cmp::Ordering;

use super::candidates::Candidate;
use super::visits::Visits;
use crate::day::Day;

pub(super) struct StepCosts<'a> {
    day: &'a Day<'a>,
    /// The vehicle's time between nearby stops over the usual time. A network with no timetable
    /// only guesses its speeds.
    pace: f32,
}

impl<'a> StepCosts<'a> {
    /// For a vehicle that takes the usual time.
    pub(super) fn at_usual_pace(day: &'a Day) -> Self {
        Self { day, pace: 1.0 }
    }

    pub(super) fn new(day: &'a Day, visits: &Visits) -> Self {
        let paces = (1..visits.visits.len()).filter_map(|next| pace(day, visits, next));
        let mut paces: Vec<f32> = paces.chain([1.0]).collect();
        let middle = (paces.len() - 1) / 2;
        let (_, median, _) = paces.select_nth_unstable_by(middle, f32::total_cmp);
        Self { day, pace: *median }
    }

    /// `is_recount` says that both visits are counts, of which a stop has only one.
    pub(super) fn same_run(
        &self,
        from: &Candidate,
        to: &Candidate,
        seconds: f32,
        is_recount: bool,
    ) -> f32 {
        if from.pattern != to.pattern {
            return f32::INFINITY;
        }
        let costs = &self.day.parameters.sequencing;
        let usual = &self.day.city.sequence(to.pattern).seconds;
        // A late tap has no driving time to keep.
        let expected = (self.pace * (usual[to.position] - usual[from.position])).max(0.0);
        let mut excess = seconds - expected;
        if from.position == 0 && excess > 0.0 {
            excess = (excess - costs.layover).max(0.0);
        }
        let tick = self.day.clock.seconds() as f32;
        let out_of_order = match to.position.cmp(&from.position) {
            Ordering::Less => {
                costs.late_tap + costs.late_tap_a_stop * (from.position - to.position) as f32
            }
            Ordering::Equal if is_recount => costs.late_tap,
            _ => 0.0,
        };
        // Heavy tails, for jams and for drivers who wait.
        let spread = costs.time_spread + tick + costs.time_spread_growth * expected;
        out_of_order + costs.mistimed * (excess / spread).powi(2).ln_1p()
    }

    pub(super) fn new_run(&self, from: &Candidate, to: &Candidate, seconds: f32) -> f32 {
        let costs = &self.day.parameters.sequencing;
        let city = self.day.city;
        let old = city.sequence(from.pattern);
        let new = city.sequence(to.pattern);
        let deadhead =
            old.points[old.stops() - 1].metres_to(new.points[0]).min(costs.longest_deadhead);
        let driving = old.duration() - old.seconds[from.position] + new.seconds[to.position];
        let needed = costs.fastest_driving * self.pace * driving + deadhead / costs.deadhead_speed;
        let shortfall = (needed - seconds - self.day.clock.seconds() as f32).max(0.0);
        let is_same_line = city.line_of(from.pattern) == city.line_of(to.pattern);
        let line_change = if is_same_line { 0.0 } else { costs.line_change };
        // A vehicle that turns short breaks the timing, so a shortfall's cost grows only slowly.
        costs.new_run
            + line_change
            + costs.deadhead * (deadhead / costs.full_deadhead).min(1.0)
            + costs.shortfall * (shortfall / costs.shortfall_scale).ln_1p()
    }
}

/// The time up to a visit over the usual time, if the one before is a few stops back on some pattern.
fn pace(day: &Day, visits: &Visits, next: usize) -> Option<f32> {
    let limits = &day.parameters.sequencing;
    let seconds = (visits.visits[next].time - visits.visits[next - 1].time) as f32;
    if seconds > limits.pace_gap {
        return None;
    }
    visits.candidates_of(next - 1).iter().find_map(|from| {
        let ahead = from.position + 1..=from.position + limits.pace_stops;
        let is_ahead = |to: &&Candidate| to.pattern == from.pattern && ahead.contains(&to.position);
        let to = visits.candidates_of(next).iter().find(is_ahead)?;
        let usual = &day.city.sequence(from.pattern).seconds;
        let usual = usual[to.position] - usual[from.position];
        Some((seconds + limits.pace_padding) / (usual + limits.pace_padding))
    })
}
