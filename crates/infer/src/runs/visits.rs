//! One vehicle's rows as visits to stops, each with the calls that it may be.

use std::ops::Range;

use elbowroom_model::RejectReason;

use super::assigned::Assigned;
use super::candidates::{Candidate, add_candidates, heading_cost};
use crate::day::Day;
use crate::records::{Count, Party, Place, Reject};

/// Taps at one stop in quick succession, or one count.
pub(super) struct Visit<'a> {
    first_time: i32,
    /// The last tap is the nearest to the departure.
    pub time: i32,
    pub place: &'a Place,
    /// Empty for a count.
    pub parties: &'a [Party],
    pub count: Option<&'a Count>,
    /// Into the vehicle's candidates. Never empty.
    pub candidates: Range<usize>,
}

#[derive(Default)]
pub(super) struct Visits<'a> {
    /// In order of time.
    pub visits: Vec<Visit<'a>>,
    pub candidates: Vec<Candidate>,
    /// The parties that name no place, and so make no visit.
    pub unlocated: Vec<Party>,
}

impl<'a> Visits<'a> {
    /// The rows are one vehicle's, in order of time. Those that fit no call are rejected.
    pub(super) fn new(
        day: &Day,
        parties: &'a [Party],
        counts: &'a [Count],
        assigned: &mut Assigned,
    ) -> Self {
        let tapped = parties.chunk_by(|one, next| is_same_visit(day, one, next));
        let mut visits: Vec<Visit> =
            tapped.map(Visit::of_parties).chain(counts.iter().map(Visit::of_count)).collect();
        visits.sort_by_key(|visit| visit.first_time);
        let mut all = Self::default();
        for mut visit in visits {
            match (all.find_candidates(day, &mut visit), visit.count) {
                (Ok(()), _) => all.visits.push(visit),
                (Err(reason), Some(count)) => {
                    assigned.rejected_counts.push(Reject { origin: count.origin, reason });
                }
                (Err(RejectReason::NoLocation), None) => all.unlocated.extend(visit.parties),
                (Err(reason), None) => assigned.reject(visit.parties, reason),
            }
        }
        all
    }

    pub(super) fn candidates_of(&self, visit: &Visit) -> &[Candidate] {
        &self.candidates[visit.candidates.clone()]
    }

    fn find_candidates(&mut self, day: &Day, visit: &mut Visit) -> Result<(), RejectReason> {
        let start = self.candidates.len();
        add_candidates(day, visit.place, &mut self.candidates)?;
        visit.candidates = start..self.candidates.len();
        if visit.candidates.len() > 1 && !visit.parties.is_empty() {
            for candidate in &mut self.candidates[start..] {
                candidate.cost += boarding_cost(day, visit.parties, candidate);
            }
        }
        Ok(())
    }
}

impl<'a> Visit<'a> {
    fn of_parties(parties: &'a [Party]) -> Self {
        Self {
            first_time: parties[0].time,
            time: parties[parties.len() - 1].time,
            place: &parties[0].place,
            parties,
            count: None,
            candidates: 0..0,
        }
    }

    fn of_count(count: &'a Count) -> Self {
        Self {
            first_time: count.time,
            time: count.time,
            place: &count.place,
            parties: &[],
            count: Some(count),
            candidates: 0..0,
        }
    }
}

fn is_same_visit(day: &Day, one: &Party, next: &Party) -> bool {
    let limits = &day.parameters.locating;
    one.place.line == next.place.line
        && one.place.stop == next.place.stop
        && one.place.direction == next.place.direction
        && one.place.is_within(limits.visit_radius, &next.place)
        && next.time - one.time <= limits.visit_pause
}

/// Where the riders are heading tells the direction and the branch.
fn boarding_cost(day: &Day, parties: &[Party], call: &Candidate) -> f32 {
    let costs = &day.parameters.locating;
    if !day.city.sequence(call.pattern).can_board[call.position] {
        return costs.no_boarding + parties.len() as f32;
    }
    let asked = parties.iter().take(costs.heading_parties);
    asked.map(|party| costs.heading_weight * heading_cost(day, party, call)).sum()
}
