//! Finds times that no vehicle could keep, and repairs them from the distance.

use elbowroom_model::{DAY, Mode, StopTime};

use crate::networks::geometry::median;

/// Feeds round their times to the minute.
const ROUNDING_SECONDS: f64 = 60.0;
/// A hop this many times as long as is usual on its line may be to a misplaced stop.
const ODD_LENGTH: f64 = 10.0;

/// In km/h: the most that a mode can do, and what it usually does, with its stops.
fn speeds_of(mode: Mode) -> (f64, f64) {
    match mode {
        Mode::Bus => (150.0, 18.0),
        Mode::Tram => (120.0, 20.0),
        Mode::Metro => (150.0, 33.0),
        Mode::Rail => (500.0, 50.0),
        Mode::Ferry => (100.0, 20.0),
        Mode::Cable => (60.0, 15.0),
        Mode::Other => (1000.0, 30.0),
    }
}

/// The straight lines of one pattern's hops.
pub(super) struct Hops {
    metres: Vec<f64>,
    /// By hop: whether its length is so odd that the stop is more likely wrong than the time.
    is_odd: Vec<bool>,
    /// In metres a second.
    fastest: f64,
    usual: f64,
}

#[derive(Clone, Copy, PartialEq)]
pub(super) enum Finding {
    Repaired,
    /// The hop that is too fast. Its times stand.
    MisplacedStop(usize),
}

impl Hops {
    pub(super) fn new(metres: Vec<f64>, mode: Mode) -> Self {
        let typical = median(metres.iter().copied()).unwrap_or(0.0);
        let is_odd =
            metres.iter().map(|&metres| typical > 0.0 && metres > ODD_LENGTH * typical).collect();
        let (fastest, usual) = speeds_of(mode);
        Self { metres, is_odd, fastest: fastest / 3.6, usual: usual / 3.6 }
    }

    pub(super) fn check(&self, times: &mut [StopTime]) -> Option<Finding> {
        let given: Vec<i32> =
            times.array_windows().map(|[from, to]| to.arrival - from.departure).collect();
        let lacking = |hop: usize| self.metres[hop] / self.fastest - f64::from(given[hop]);
        // One hop's rounding hides its speed, so each stretch is judged as a whole.
        let mut is_too_fast = vec![false; given.len()];
        let (mut first, mut lacks) = (0, 0.0);
        for hop in 0..given.len() {
            lacks += lacking(hop);
            if lacks <= 0.0 || self.is_odd[hop] {
                (first, lacks) = (hop + 1, 0.0);
            } else if lacks > ROUNDING_SECONDS {
                (first..=hop).for_each(|at| is_too_fast[at] = lacking(at) > 0.0);
            }
        }
        if !is_too_fast.contains(&true) {
            let is_misplaced = |&hop: &usize| self.is_odd[hop] && lacking(hop) > ROUNDING_SECONDS;
            return (0..given.len()).find(is_misplaced).map(Finding::MisplacedStop);
        }
        for (hop, &given) in given.iter().enumerate() {
            let usual = (self.metres[hop] / self.usual).min(DAY.into()).round() as i32;
            // Where a later hop has time to spare, the trip gets back on its timetable.
            let needed = if is_too_fast[hop] { usual } else { usual.min(given) };
            let arrival = times[hop].departure + needed;
            let next = &mut times[hop + 1];
            next.arrival = next.arrival.max(arrival);
            next.departure = next.departure.max(next.arrival);
        }
        Some(Finding::Repaired)
    }
}
