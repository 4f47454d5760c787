//! Drops the position reports that cannot be true.

use crate::day::Day;
use crate::records::{Action, Fault, FaultKind, Fix};

/// `fixes` are one vehicle's, in order of time.
pub(super) fn clean(day: &Day, fixes: &[Fix], faults: &mut Vec<Fault>) -> Vec<Fix> {
    let limits = &day.parameters.receivers;
    let speed = if day.stations.len() > 0 { limits.top_rail_speed } else { limits.top_speed };
    let is_reachable = |from: &Fix, to: &Fix| {
        from.point.is_within(limits.jitter + speed * (to.time - from.time) as f32, to.point)
    };
    let mut kept: Vec<Fix> = Vec::with_capacity(fixes.len());
    let mut wild = Vec::new();
    let mut stale = Vec::new();
    // Between two impossible jumps, the fixes agree with each other.
    let stretches: Vec<&[Fix]> = fixes.chunk_by(is_reachable).collect();
    for (index, &stretch) in stretches.iter().enumerate() {
        let is_short = |stretch: &[Fix]| stretch.len() <= limits.longest_spike;
        let mut later = stretches[index + 1..].iter().take(limits.longest_spike);
        let is_wild = is_short(stretch)
            && match kept.last() {
                Some(last) => {
                    let is_last = index + 1 == stretches.len() && stretch.len() == 1;
                    !is_reachable(last, &stretch[0])
                        && (is_last || later.any(|next| is_reachable(last, &next[0])))
                }
                None => later.next().is_some_and(|next| !is_short(next)),
            };
        if is_wild {
            wild.extend(stretch.iter().map(|fix| fix.time));
            continue;
        }
        if let Some(&last) = kept.last().filter(|last| !is_reachable(last, &stretch[0])) {
            let repeats = kept.iter().rev().take_while(|fix| fix.point == last.point).count();
            if repeats >= limits.fewest_stale {
                stale.extend(kept.drain(kept.len() + 1 - repeats..).map(|fix| fix.time));
            }
        }
        kept.extend_from_slice(stretch);
    }
    let vehicle = fixes.first().map(|fix| fix.vehicle);
    faults.extend(Fault::over(FaultKind::WildPositions, vehicle, Action::SetAside, wild));
    faults.extend(Fault::over(FaultKind::StalePositions, vehicle, Action::SetAside, stale));
    kept
}
