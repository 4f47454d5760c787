//! Carries the riders who stay on from a run to its vehicle's next one, which may be another line's.

use rustc_hash::FxHashMap;

use super::drift::mend_drift;
use crate::alighting::LineDay;
use crate::day::Day;
use crate::records::Fault;
use crate::runs::{Run, StopCount};

/// Also mends the counters that carry riders on who are not there.
pub(crate) fn carry_through(day: &Day, lines: &mut [LineDay], faults: &mut Vec<Fault>) {
    let runs = lines.iter_mut().flat_map(|line| &mut line.runs);
    let mut runs: Vec<&mut Run> =
        runs.filter(|run| run.vehicle.is_some() || !run.counts.is_empty()).collect();
    // Those who arrive on a run must be known before those who stay on it.
    runs.sort_by_key(|run| (run.vehicle, run.first_seen()));
    for own in runs.chunk_by_mut(|one, other| one.vehicle.is_some() && one.vehicle == other.vehicle)
    {
        let counted = own.iter_mut().map(|run| &mut **run).filter(|run| !run.counts.is_empty());
        mend_drift(day, &mut Vec::from_iter(counted), faults);
        if own.iter().all(|run| run.onward.is_none()) {
            continue;
        }
        let indexes: FxHashMap<_, usize> =
            own.iter().map(|run| (run.number, run.pattern)).zip(0..).collect();
        for index in 0..own.len() {
            let Some(onward) = own[index].onward.take() else { continue };
            let next = indexes.get(&(onward.number, onward.pattern));
            let Some([run, next]) = next.and_then(|&next| own.get_disjoint_mut([index, next]).ok())
            else {
                continue;
            };
            let staying: f32 = onward.alightings.iter().sum();
            run.tapped_through.staying = staying;
            next.tapped_through.arriving = staying;
            next.alightings
                .iter_mut()
                .zip(&onward.alightings)
                .for_each(|(sum, riders)| *sum += riders);

            let counted = counted_staying(run, next).filter(|_| onward.is_likely);
            let counted = counted.unwrap_or(0.0).max(0.0);
            run.counted_through.staying = counted;
            next.counted_through.arriving = counted;
        }
    }
}

/// A surplus at a run's end may be the counter's drift. It is riders only as far as the next run
/// has them on board, or lets off more than it has taken on.
fn counted_staying(run: &Run, next: &Run) -> Option<f32> {
    let (last, first) = (run.counts.last()?, next.counts.first()?);
    if let Some((leaving, next_load)) = last.load.zip(first.load) {
        let is_at_terminus = last.position() + 1 == run.times.len() && first.position() == 0;
        return is_at_terminus.then(|| leaving.min(next_load - first.boardings.unwrap_or(0.0)));
    }
    let gain = |count: &StopCount| count.boardings.unwrap_or(0.0) - count.alightings.unwrap_or(0.0);
    let surplus = run.counted_through.arriving + run.counts.iter().map(gain).sum::<f32>();
    let lacks = next.counts.iter().scan(0.0, |lack, count| {
        *lack -= gain(count);
        Some(*lack)
    });
    Some(lacks.fold(0.0, f32::max).min(surplus))
}
