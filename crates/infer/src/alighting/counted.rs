//! The flows that a run's counts imply.

use super::flows::{FlowMatrix, day_part};
use super::gravity::length_class;
use crate::day::Day;
use crate::runs::Run;

/// Those who get off at a stop are drawn from those on board, by how popular each one's ride
/// would be. `popularity` is by class of length.
pub(super) fn add_counted(day: &Day, popularity: &[f32], run: &Run, flows: &mut FlowMatrix) {
    let priors = &day.parameters.flows;
    if run.counts.len() < 2
        || run.counts.iter().any(|count| count.boardings.is_none() || count.alightings.is_none())
    {
        return;
    }
    let metres = &day.city.sequence(run.pattern).metres;
    let part = day_part(priors, run.first_seen());
    // Each boarding position, and the riders from it who are still on board.
    let mut on_board: Vec<(usize, f32)> = Vec::new();
    for count in &run.counts {
        let to = count.position();
        let weight = |&(from, riders): &(usize, f32)| {
            if from < to {
                riders * popularity[length_class(priors, metres[to] - metres[from])]
            } else {
                0.0
            }
        };
        let scale =
            count.alightings.unwrap_or(0.0) / on_board.iter().map(weight).sum::<f32>().max(1e-6);
        for group in on_board.iter_mut().filter(|_| scale > 0.0) {
            let leaving = (scale * weight(group)).min(group.1);
            group.1 -= leaving;
            flows.row(part, group.0)[to] += priors.counted_rider * leaving;
        }
        on_board.extend(count.boardings.filter(|&riders| riders > 0.0).map(|riders| (to, riders)));
    }
}
