//! The likeliest way through one vehicle's visits, by the Viterbi algorithm.

use super::candidates::Candidate;
use super::punctuality::off_schedule_cost;
use super::steps::StepCosts;
use super::visits::Visits;
use crate::day::Day;

/// What a visit turned out to be.
#[derive(Clone, Copy)]
pub(crate) enum Step {
    StartsRun(Candidate),
    ContinuesRun(Candidate),
    /// It fits nowhere, and was passed over.
    Stray,
}

/// The cheapest way to one candidate of one visit.
#[derive(Clone, Copy)]
struct Way {
    cost: f32,
    /// The visit and the candidate before this one.
    from: Option<(usize, usize)>,
    continues_run: bool,
}

/// One step for each visit. The first is never a stray.
pub(crate) fn likeliest_steps(day: &Day, visits: &Visits) -> Vec<Step> {
    let costs = StepCosts::new(day, visits);
    let mut ways: Vec<Way> = Vec::with_capacity(visits.candidates.len());
    for index in 0..visits.visits.len() {
        for to in visits.candidates_of(index) {
            ways.push(cheapest_way(day, &costs, visits, &ways, index, to));
        }
    }
    trace_back(visits, &ways)
}

/// `ways` are those to the candidates of all the visits before number `index`.
fn cheapest_way(
    day: &Day,
    costs: &StepCosts,
    visits: &Visits,
    ways: &[Way],
    index: usize,
    to: &Candidate,
) -> Way {
    let sequencing = &day.parameters.sequencing;
    let visit = &visits.visits[index];
    let off_schedule = off_schedule_cost(day, to.pattern, to.position, visit.time);
    let cost = if index == 0 { off_schedule } else { f32::MAX };
    let mut best = Way { cost, from: None, continues_run: false };
    let mut passed_over = 0.0;
    for earlier in (0..index).rev().take(1 + sequencing.most_strays) {
        let before = &visits.visits[earlier];
        let seconds = (visit.time - before.time) as f32;
        let is_recount = visit.is_count() && before.is_count();
        for candidate in visits.ranges[earlier].clone() {
            let from = &visits.candidates[candidate];
            let so_far = ways[candidate].cost + passed_over;
            let cost = so_far + costs.same_run(from, to, seconds, is_recount);
            if cost < best.cost {
                best = Way { cost, from: Some((earlier, candidate)), continues_run: true };
            }
            // Most new runs lose by their fixed cost alone.
            if so_far + sequencing.new_run + off_schedule < best.cost {
                let cost = so_far + (costs.new_run(from, to, seconds) + off_schedule);
                if cost < best.cost {
                    best = Way { cost, from: Some((earlier, candidate)), continues_run: false };
                }
            }
        }
        passed_over += sequencing.stray + sequencing.stray_a_party * before.parties as f32;
    }
    Way { cost: best.cost + to.cost + sequencing.off_schedule_weight * off_schedule, ..best }
}

fn trace_back(visits: &Visits, ways: &[Way]) -> Vec<Step> {
    let mut steps = vec![Step::Stray; visits.visits.len()];
    let mut at = visits.ranges.last().and_then(|last| {
        let by_cost = |one: &usize, other: &usize| ways[*one].cost.total_cmp(&ways[*other].cost);
        Some((steps.len() - 1, last.clone().min_by(by_cost)?))
    });
    while let Some((visit, candidate)) = at {
        let call = visits.candidates[candidate];
        steps[visit] = match ways[candidate].continues_run {
            true => Step::ContinuesRun(call),
            false => Step::StartsRun(call),
        };
        at = ways[candidate].from;
    }
    steps
}
