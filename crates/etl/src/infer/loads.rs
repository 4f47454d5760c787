//! The riders on board as each run departs each stop, from taps, from counts, or from both.

use super::records::Count;
use super::run::Run;

/// Loads are whole thousandths of a rider, so that they add up exactly.
const THOUSANDTHS: f64 = 1000.0;
/// A line's own ratio of counted to tapping riders leans on the network's, by this many riders.
const RATIO_FIRMNESS: f64 = 20.0;
/// A run is counted, rather than spot-checked, from this share of the hops that its taps rode.
const WHOLE_SHARE: f64 = 0.6;

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StopLoad {
    pub position: usize,
    pub boardings: f64,
    pub alightings: f64,
    /// On board at the departure.
    pub load: f64,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LoadSource {
    Taps,
    Counts,
    Both,
}

impl LoadSource {
    pub const NAMES: [&str; 3] = ["taps", "counts", "taps+counts"];
}

/// `None` if nothing is known. `scale` is the riders for each one who taps.
pub fn run_loads(run: &Run, scale: f64) -> Option<(LoadSource, Vec<StopLoad>)> {
    let tapped = |scale| tapped_loads(run, scale);
    match (counted_loads(run), run.has_validator) {
        (None, false) => None,
        (None, true) => Some((LoadSource::Taps, tapped(scale))),
        (Some(counted), false) => Some((LoadSource::Counts, counted)),
        (Some(counted), true) => {
            let from_taps = tapped(1.0);
            let (seen, tapping) = rider_hops(&counted, &from_taps);
            let is_whole =
                tapping >= WHOLE_SHARE * from_taps.iter().map(|stop| stop.load).sum::<f64>();
            let own_scale = (seen + scale) / (tapping + 1.0);
            Some((
                LoadSource::Both,
                if is_whole && counted.len() > 2 { counted } else { tapped(own_scale) },
            ))
        }
    }
}

/// For each line, the riders for each one who taps, as the runs with both show it.
pub fn counted_scales<'a>(lines: impl Iterator<Item = &'a [Run]>) -> Option<Vec<f64>> {
    let compare = |run: &Run| {
        let counted = counted_loads(run).filter(|_| run.has_validator)?;
        let (seen, tapping) = rider_hops(&counted, &tapped_loads(run, 1.0));
        // Counted boardings need no guess at where the riders got off.
        let has_boardings =
            run.counts.len() > 1 && run.counts.iter().all(|(_, count)| count.boardings.is_some());
        let boardings =
            counted.iter().map(|stop| (stop.boardings, run.boardings[stop.position].into()));
        let hops = (counted.len() - 1) as f64;
        Some(if has_boardings { sum_pairs(boardings) } else { (seen / hops, tapping / hops) })
    };
    let sums: Vec<(f64, f64)> =
        lines.map(|runs| sum_pairs(runs.iter().filter_map(compare))).collect();
    let (seen, tapping) = sum_pairs(sums.iter().copied());
    // A tap is a rider, so counts never scale them down.
    let of_line = |line: &(f64, f64)| {
        ((line.0 + RATIO_FIRMNESS * seen / tapping) / (line.1 + RATIO_FIRMNESS)).max(1.0)
    };
    (tapping > 0.0).then(|| sums.iter().map(of_line).collect())
}

fn tapped_loads(run: &Run, scale: f64) -> Vec<StopLoad> {
    let moves = run.boardings.iter().zip(&run.alightings);
    settle(0, moves.map(|(&on, &off)| (f64::from(on) * scale, f64::from(off) * scale)))
}

fn sum_pairs(pairs: impl Iterator<Item = (f64, f64)>) -> (f64, f64) {
    pairs.fold((0.0, 0.0), |sum, pair| (sum.0 + pair.0, sum.1 + pair.1))
}

/// The loads by both accounts, summed over the hops that were counted.
fn rider_hops(counted: &[StopLoad], from_taps: &[StopLoad]) -> (f64, f64) {
    sum_pairs(
        counted[..counted.len() - 1].iter().map(|stop| (stop.load, from_taps[stop.position].load)),
    )
}

/// From the first counted stop to the one after the last. Beyond them the load is unknown.
fn counted_loads(run: &Run) -> Option<Vec<StopLoad>> {
    let positions = run.counts.iter().map(|(position, _)| *position);
    let (first, last) = (positions.clone().min()?, positions.max()?);
    let end = (last + 1).min(run.times.len() - 1);
    let mut counts: Vec<Vec<&Count>> = vec![Vec::new(); end + 1 - first];
    run.counts.iter().for_each(|(position, count)| counts[position - first].push(count));
    let total = |counts: &[&Count], figure: fn(&Count) -> Option<f32>| {
        counts
            .iter()
            .filter_map(|count| figure(count))
            .map(|riders| f64::from(riders.max(0.0)))
            .sum::<f64>()
    };
    let mut moves: Vec<(f64, f64)> = counts
        .iter()
        .map(|at| (total(at, |count| count.boardings), total(at, |count| count.alightings)))
        .collect();
    if run.counts.iter().all(|(_, count)| count.load.is_some()) {
        follow_loads(&mut moves, counts.iter().map(|at| at.last().and_then(|count| count.load)));
    } else {
        balance(&mut moves, last + 1 == run.times.len() || run.counts.len() > 1);
    }
    (first < end).then(|| settle(first, moves.into_iter()))
}

/// Makes the moves give the counted loads. Where the doors stayed shut, the load stays.
fn follow_loads(moves: &mut [(f64, f64)], loads: impl Iterator<Item = Option<f32>>) {
    let mut before = 0.0;
    for ((on, off), load) in moves.iter_mut().zip(loads) {
        let load = load.map_or(before, |load| f64::from(load.max(0.0)));
        *on = on.max(load - before).min(load);
        *off = before + *on - load;
        before = load;
    }
}

/// Counters miss riders at random, so both totals move to their mean.
fn balance(moves: &mut [(f64, f64)], is_complete: bool) {
    let last = moves.len() - 1;
    (moves[0].1, moves[last].0) = (0.0, 0.0);
    let (on, off) = sum_pairs(moves.iter().copied());
    // Far fewer alightings than boardings are a count that stops early, not a miscount.
    if is_complete && on > 0.0 && off > 0.5 * on {
        let mean = (on + off) / 2.0;
        moves.iter_mut().for_each(|stop| *stop = (stop.0 * mean / on, stop.1 * mean / off));
    }
}

/// Nobody gets off who is not on board, and all get off at the end.
fn settle(first: usize, moves: impl ExactSizeIterator<Item = (f64, f64)>) -> Vec<StopLoad> {
    let last = moves.len() - 1;
    let (mut due_on, mut due_off, mut all_on, mut all_off) = (0.0, 0.0, 0.0, 0.0);
    let stops = moves.enumerate().map(|(index, (on, off))| {
        (due_on, due_off) = (due_on + if index < last { on } else { 0.0 }, due_off + off);
        let now_off: f64 =
            if index < last { (due_off * THOUSANDTHS).round().min(all_on) } else { all_on };
        let now_on: f64 = (due_on * THOUSANDTHS).round();
        let stop = StopLoad {
            position: first + index,
            boardings: (now_on - all_on) / THOUSANDTHS,
            alightings: (now_off - all_off) / THOUSANDTHS,
            load: (now_on - now_off) / THOUSANDTHS,
        };
        (all_on, all_off) = (now_on, now_off);
        stop
    });
    stops.collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig { rng_seed: prop::test_runner::RngSeed::Fixed(1), failure_persistence: None, ..ProptestConfig::default() })]

        #[test]
        fn any_counts_end_up_balanced(mut moves in prop::collection::vec((0.0..40.0, 0.0..40.0), 2..30)) {
            balance(&mut moves, true);
            let stops = settle(0, moves.into_iter());
            let mut on_board = 0.0;
            for stop in &stops {
                prop_assert!(stop.boardings >= 0.0 && (0.0..=on_board + 1e-9).contains(&stop.alightings));
                on_board += stop.boardings - stop.alightings;
                prop_assert!(stop.load >= 0.0 && (stop.load - on_board).abs() < 1e-9);
            }
            prop_assert_eq!(stops[stops.len() - 1].load, 0.0);
        }
    }
}
