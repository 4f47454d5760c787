//! From those who get on and off at each stop to loads that add up.

use crate::runs::Through;

/// Loads are whole thousandths of a rider, so that they add up exactly.
const THOUSANDTHS: f64 = 1000.0;

pub(super) fn thousandths(riders: f64) -> f64 {
    (riders * THOUSANDTHS).round() / THOUSANDTHS
}

/// The riders who get on and off at one stop.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Turnover {
    pub on: f64,
    pub off: f64,
}

#[derive(Debug, Clone, Copy, PartialEq)]
pub struct StopLoad {
    pub position: usize,
    pub boardings: f64,
    pub alightings: f64,
    /// On board at the departure.
    pub load: f64,
}

/// Nobody gets off who is not on board, and all get off at the end who do not stay on.
pub(super) fn settle(
    first_position: usize,
    through: Through,
    stops: impl ExactSizeIterator<Item = Turnover>,
) -> Vec<StopLoad> {
    let last = stops.len() - 1;
    // Running totals are rounded, and not each stop's figures, so that no error builds up.
    let mut exact = Turnover { on: through.arriving.into(), off: 0.0 };
    let mut before = Turnover { on: (exact.on * THOUSANDTHS).round(), off: 0.0 };
    let loads = stops.enumerate().map(|(index, stop)| {
        let staying = (f64::from(through.staying) * THOUSANDTHS).round();
        let mut now = Turnover { on: before.on, off: (before.on - staying).max(before.off) };
        if index < last {
            exact.on += stop.on;
            exact.off += stop.off;
            now.on = (exact.on * THOUSANDTHS).round();
            now.off = (exact.off * THOUSANDTHS).round().min(before.on);
        }
        let load = StopLoad {
            position: first_position + index,
            boardings: (now.on - before.on) / THOUSANDTHS,
            alightings: (now.off - before.off) / THOUSANDTHS,
            load: (now.on - now.off) / THOUSANDTHS,
        };
        before = now;
        load
    });
    loads.collect()
}

#[cfg(test)]
mod tests {
    use proptest::prelude::*;
    use proptest::test_runner::RngSeed;

    use super::*;

    proptest! {
        #![proptest_config(ProptestConfig {
            rng_seed: RngSeed::Fixed(1),
            failure_persistence: None,
            ..ProptestConfig::default()
        })]

        #[test]
        fn any_counts_end_up_balanced(
            counts in prop::collection::vec((0.0..40.0, 0.0..40.0), 2..30),
        ) {
            let stops = settle(0, Through::default(), counts.into_iter().map(|(on, off)| Turnover { on, off }));
            let mut on_board = 0.0;
            for stop in &stops {
                prop_assert!(stop.boardings >= 0.0);
                prop_assert!((0.0..=on_board + 1e-9).contains(&stop.alightings));
                on_board += stop.boardings - stop.alightings;
                prop_assert!(stop.load >= 0.0 && (stop.load - on_board).abs() < 1e-9);
            }
            prop_assert_eq!(stops[stops.len() - 1].load, 0.0);
        }
    }
}
