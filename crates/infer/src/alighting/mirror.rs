//! Riders come back from where they went. So about as many get off at a stop in a day as get on
//! across the road, and the morning's alightings are the evening's boardings.

use elbowroom_model::PatternIx;

use super::flows::{DAY_PARTS, DayMargins, FlowMatrix, Margins};
use crate::city::{Point, StopSequence};
use crate::day::Day;
use crate::parameters::Flows;

/// By part of the day, then position.
type ByPart = [Vec<f32>; DAY_PARTS];

/// What a line's boardings imply for one of its patterns. `flows` are by pattern of the line.
/// `None` if they do not cover a day in both directions.
pub(super) fn margins(
    day: &Day,
    pattern: PatternIx,
    patterns: &[PatternIx],
    flows: &[FlowMatrix],
) -> Option<DayMargins> {
    let priors = &day.parameters.flows;
    let own = day.city.sequence(pattern);
    let mut along: ByPart = std::array::from_fn(|_| vec![0.0; own.stops()]);
    let mut back = along.clone();
    for (&other, flows) in patterns.iter().zip(flows) {
        let theirs = day.city.sequence(other);
        let add = |sums: &mut ByPart, from: usize, to: usize| {
            sums.iter_mut()
                .enumerate()
                .for_each(|(part, sums)| sums[to] += flows.boardings(part, from));
        };
        if is_loop(priors, own) {
            for from in 0..theirs.last() {
                let on_own =
                    (other == pattern).then_some(if from == 0 { own.last() } else { from });
                on_own.into_iter().for_each(|_| add(&mut along, from, from));
                across_the_road(priors, own, theirs, from)
                    .or(on_own)
                    .into_iter()
                    .for_each(|to| add(&mut back, from, to));
            }
        } else if !is_loop(priors, theirs) {
            // Beyond this pattern's ends or off its branch, the nearest stop is where riders change.
            let nearest: Vec<usize> =
                theirs.points.iter().map(|&point| nearest(own, point)).collect();
            let sums = match nearest[0].cmp(&nearest[theirs.last()]) {
                std::cmp::Ordering::Less => &mut along,
                std::cmp::Ordering::Greater => &mut back,
                std::cmp::Ordering::Equal => continue,
            };
            nearest.into_iter().enumerate().for_each(|(from, to)| add(sums, from, to));
        }
    }
    // Nobody rides from the last stop, or to the first.
    along.iter_mut().for_each(|sums| sums[own.last()] = 0.0);
    back.iter_mut().for_each(|sums| sums[0] = 0.0);
    balanced(priors, along, &back)
}

fn balanced(priors: &Flows, along: ByPart, back: &ByPart) -> Option<DayMargins> {
    let in_all_parts = |sums: &ByPart| {
        Vec::from_iter((0..sums[0].len()).map(|at| sums.iter().map(|part| part[at]).sum::<f32>()))
    };
    let (all_along, all_back) = (in_all_parts(&along), in_all_parts(back));
    let all = total(&all_along) + total(&all_back);
    let shares = [
        total(&all_along),
        total(&all_back),
        total(&along[0]) + total(&back[0]),
        total(&along[DAY_PARTS - 1]) + total(&back[DAY_PARTS - 1]),
    ];
    if shares.iter().any(|&riders| riders <= priors.mirror_both_ways * all) {
        return None;
    }
    let mut part = 0;
    let parts = along.map(|boardings| {
        let mirrored = &back[DAY_PARTS - 1 - part];
        part += 1;
        let of_part = priors.mirror_part / (total(mirrored) + priors.row_prior);
        let of_day = (1.0 - priors.mirror_part) / total(&all_back);
        let alightings = mirrored
            .iter()
            .zip(&all_back)
            .map(|(in_part, in_day)| of_part * in_part + of_day * in_day);
        to_same_total(boardings, alightings.collect())
    });
    Some(DayMargins { all_day: to_same_total(all_along, all_back), parts })
}

fn total(riders: &[f32]) -> f32 {
    riders.iter().sum()
}

fn to_same_total(boardings: Vec<f32>, mut alightings: Vec<f32>) -> Margins {
    let scale = total(&boardings) / total(&alightings);
    alightings.iter_mut().for_each(|riders| *riders *= scale);
    Margins { boardings, alightings }
}

fn is_loop(priors: &Flows, sequence: &StopSequence) -> bool {
    sequence.points[0].is_within(priors.mirror_reach, sequence.points[sequence.last()])
}

fn nearest(sequence: &StopSequence, point: Point) -> usize {
    (0..sequence.stops())
        .min_by_key(|&at| sequence.points[at].squared_to(point).to_bits())
        .unwrap_or(0)
}

/// The position of `own` beside a call of `theirs`, where it heads the other way.
fn across_the_road(
    priors: &Flows,
    own: &StopSequence,
    theirs: &StopSequence,
    position: usize,
) -> Option<usize> {
    let heading = |sequence: &StopSequence, at: usize| {
        let (from, to) =
            (sequence.points[at.saturating_sub(1)], sequence.points[sequence.last().min(at + 1)]);
        [to.x - from.x, to.y - from.y]
    };
    let point = theirs.points[position];
    let [east, north] = heading(theirs, position);
    let is_against = |&at: &usize| heading(own, at)[0] * east + heading(own, at)[1] * north < 0.0;
    let near = (0..own.stops()).filter(|&at| own.points[at].is_within(priors.mirror_reach, point));
    near.filter(is_against).min_by_key(|&at| own.points[at].squared_to(point).to_bits())
}
