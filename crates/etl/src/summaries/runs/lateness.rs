//! How a run kept its timetable, at the stops where it was seen.

use elbowroom_store::schema::ON_TIME_SECONDS;

/// A run's end is the last of this many parts of its hops. Taps seldom show its very last stop.
const PARTS: usize = 4;

#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(super) struct Lateness {
    /// In stops.
    pub early: i32,
    pub on_time: i32,
    pub late: i32,
    /// In seconds.
    pub median: Option<i64>,
    pub at_end: Option<i64>,
}

impl Lateness {
    /// `delays` are by position, in order, on a pattern of so many `hops`.
    pub(super) fn of(delays: impl Iterator<Item = (usize, i64)>, hops: usize) -> Self {
        let mut lateness = Self::default();
        let mut all = Vec::new();
        for (position, delay) in delays {
            if delay > *ON_TIME_SECONDS.end() {
                lateness.late += 1;
            } else if delay < *ON_TIME_SECONDS.start() && position < hops {
                lateness.early += 1;
            } else {
                // Arriving early at the last stop leaves nobody behind.
                lateness.on_time += 1;
            }
            lateness.at_end = (position >= hops - hops / PARTS).then_some(delay);
            all.push(delay);
        }
        let middle = all.len() / 2;
        lateness.median = (!all.is_empty()).then(|| *all.select_nth_unstable(middle).1);
        lateness
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_stop_counts_and_the_end_has_a_delay_of_its_own() {
        let delays = [-61, -60, 300, 301, 780].into_iter().enumerate();
        let expected =
            Lateness { early: 1, on_time: 2, late: 2, median: Some(300), at_end: Some(780) };
        assert_eq!(Lateness::of(delays.clone(), 4), expected);
        assert_eq!(Lateness::of(delays.clone(), 5).at_end, Some(780));
        assert_eq!(Lateness::of(delays, 6).at_end, None);
    }

    #[test]
    fn an_early_arrival_at_the_last_stop_is_on_time() {
        let lateness = Lateness::of([(3, -200), (4, -200)].into_iter(), 4);
        assert_eq!((lateness.early, lateness.on_time), (1, 1));
    }
}
