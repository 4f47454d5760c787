//! Which vehicle each run followed.

use elbowroom_model::Network;
use rustc_hash::FxHashMap;

use crate::summaries::loaded_runs::LoadedRuns;

/// By run: the row of the line's vehicle before it at one stop, and its own row there.
///
/// Riders take whichever pattern comes, so a run follows any of its line that leaves the same stop
/// for the same next one. Both must have been seen at that stop. Of such stops it is the one nearest
/// the middle of the run's pattern, as vehicles leave a terminus evenly and bunch later.
pub(super) fn headways(
    network: &Network,
    loads: &LoadedRuns,
    is_seen: &[Option<bool>],
) -> Vec<Option<[usize; 2]>> {
    let mut numbers = FxHashMap::default();
    let mut hops_of_patterns = FxHashMap::default();
    // By hop: the time and the row of each departure along it.
    let mut departures: Vec<Vec<(i64, usize)>> = Vec::new();
    for (index, rows) in &loads.runs {
        let pattern = &network.patterns[*index];
        let hops: &Vec<usize> = hops_of_patterns.entry(*index).or_insert_with(|| {
            let hops = pattern.stops.array_windows().map(|[from, to]| {
                let next = numbers.len();
                *numbers.entry((pattern.line, from.stop, to.stop)).or_insert(next)
            });
            hops.collect()
        });
        departures.resize_with(numbers.len(), Vec::new);
        for row in rows.clone() {
            if let Some(&hop) = hops.get(loads.position(row)) {
                departures[hop].push((loads.departure[row], row));
            }
        }
    }
    let mut before = vec![None; is_seen.len()];
    for along_hop in &mut departures {
        along_hop.sort_unstable();
        for &[(_, earlier), (_, row)] in along_hop.array_windows() {
            before[row] =
                [earlier, row].iter().all(|&row| is_seen[row] == Some(true)).then_some(earlier);
        }
    }
    let followed = loads.runs.iter().map(|(pattern, rows)| {
        let middle = network.patterns[*pattern].hops() / 2;
        let pairs = rows.clone().filter_map(|row| Some([before[row]?, row]));
        // A loop passes some hops twice.
        let of_others = pairs.filter(|[earlier, _]| !rows.contains(earlier));
        of_others.min_by_key(|&[_, row]| loads.position(row).abs_diff(middle))
    });
    followed.collect()
}
