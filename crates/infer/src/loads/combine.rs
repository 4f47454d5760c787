//! A run's loads from its taps, its counts, or both.

use super::counted::counted_loads;
use super::settle::{StopLoad, Turnover, settle};
use crate::parameters::Loads;
use crate::runs::{Run, Through};

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum LoadSource {
    Taps,
    Counts,
    Both,
}

impl LoadSource {
    pub const ALL: [Self; 3] = [Self::Taps, Self::Counts, Self::Both];

    /// As the `loads` table has it.
    pub fn name(self) -> &'static str {
        match self {
            Self::Taps => "taps",
            Self::Counts => "counts",
            Self::Both => "taps+counts",
        }
    }
}

/// The same riders by two accounts.
#[derive(Clone, Copy, Default)]
pub(super) struct Riders {
    pub counted: f64,
    pub tapping: f64,
}

impl std::iter::Sum for Riders {
    fn sum<I: Iterator<Item = Self>>(parts: I) -> Self {
        parts.fold(Self::default(), |sum, part| Self {
            counted: sum.counted + part.counted,
            tapping: sum.tapping + part.tapping,
        })
    }
}

/// `None` if nothing is known. `scale` is the riders for each one who taps.
pub fn run_loads(limits: &Loads, run: &Run, scale: f64) -> Option<(LoadSource, Vec<StopLoad>)> {
    match (counted_loads(limits, run), run.has_validator) {
        (None, false) => None,
        (None, true) => Some((LoadSource::Taps, tapped_loads(run, scale))),
        (Some(counted), false) => Some((LoadSource::Counts, counted)),
        (Some(counted), true) => {
            let tapped = tapped_loads(run, 1.0);
            let riders = on_counted_hops(&counted, &tapped);
            let all_tapping: f64 = tapped.iter().map(|stop| stop.load).sum();
            if riders.tapping >= limits.whole_run * all_tapping && counted.len() > 2 {
                return Some((LoadSource::Both, counted));
            }
            // A spot check only scales the taps. The line's scale counts as one more rider.
            let own_scale = (riders.counted + scale) / (riders.tapping + 1.0);
            Some((LoadSource::Both, tapped_loads(run, own_scale)))
        }
    }
}

/// `None` unless the run has both.
pub(super) fn compare(limits: &Loads, run: &Run) -> Option<Riders> {
    let counted = counted_loads(limits, run).filter(|_| run.has_validator)?;
    // Counted boardings need no guess at where the riders got off.
    if run.counts.len() > 1 && run.counts.iter().all(|count| count.boardings.is_some()) {
        let boardings = counted.iter().map(|stop| Riders {
            counted: stop.boardings,
            tapping: run.boardings[stop.position].into(),
        });
        return Some(boardings.sum());
    }
    let sums = on_counted_hops(&counted, &tapped_loads(run, 1.0));
    let hops = (counted.len() - 1) as f64;
    Some(Riders { counted: sums.counted / hops, tapping: sums.tapping / hops })
}

fn tapped_loads(run: &Run, scale: f64) -> Vec<StopLoad> {
    let stops = run.boardings.iter().zip(&run.alightings);
    let Through { arriving, staying } = run.tapped_through;
    settle(
        0,
        Through { arriving: arriving * scale as f32, staying: staying * scale as f32 },
        stops
            .map(|(&on, &off)| Turnover { on: f64::from(on) * scale, off: f64::from(off) * scale }),
    )
}

/// The loads, summed over the hops that were counted.
fn on_counted_hops(counted: &[StopLoad], tapped: &[StopLoad]) -> Riders {
    let hops = counted[..counted.len() - 1].iter();
    hops.map(|stop| Riders { counted: stop.load, tapping: tapped[stop.position].load }).sum()
}
