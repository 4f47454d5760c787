//! Which trip of a later timetable has taken an earlier one's place.

use chrono::NaiveDate;

/// A trip that moves by more than this many seconds is another trip.
const MOVED: i32 = 7 * 60;

/// A trip of some version of the timetable, on the days of one type.
#[derive(Debug, Clone, Copy)]
pub struct ScheduledTrip<'a> {
    pub id: &'a str,
    pub version: usize,
    /// The same number for the same pattern, in whichever version.
    pub pattern: usize,
    /// When it is due at the start of that pattern as it is today.
    pub start: i32,
    /// Bit 0 is Monday.
    pub weekdays: u8,
    /// Its first and last date by its own calendar.
    pub planned: (NaiveDate, NaiveDate),
    /// The same, among the dates on which its version was in force.
    pub in_force: (NaiveDate, NaiveDate),
    /// Today's timetable goes on running it, so no other has taken its place.
    pub goes_on: bool,
}

/// For each trip, the last of those that took its place one after the other; itself if none did.
///
/// A trip takes another's place if it begins after that has ended, on the same pattern and within a
/// few minutes. So two trips that take turns, as in term and in a school break, stay apart.
pub fn heirs(trips: &[ScheduledTrip]) -> Vec<usize> {
    let mut order = Vec::from_iter(0..trips.len());
    order.sort_by_key(|&at| (trips[at].pattern, trips[at].start));
    let mut next = vec![None; trips.len()];
    // By trip: the days of the week of those whose place it has taken.
    let mut inherited = vec![0_u8; trips.len()];
    for own in order.chunk_by(|&one, &other| trips[one].pattern == trips[other].pattern) {
        for (earlier, later) in likeliest_first(trips, own) {
            let (before, after) = (&trips[earlier], &trips[later]);
            // A trip of Monday to Thursday and its twin of Friday may become one.
            let is_free = inherited[later] == 0
                || before.start == after.start && inherited[later] & before.weekdays == 0;
            if next[earlier].is_none() && is_free {
                next[earlier] = Some(later);
                inherited[later] |= before.weekdays;
            }
        }
    }
    let last_of = |first| std::iter::successors(Some(first), |&at: &usize| next[at]).last();
    (0..trips.len()).filter_map(last_of).collect()
}

/// The pairs of which the second may have taken the first one's place. `own` are the trips of one
/// pattern, in order of their starts.
fn likeliest_first(trips: &[ScheduledTrip], own: &[usize]) -> Vec<(usize, usize)> {
    let mut pairs = Vec::new();
    for &earlier in own.iter().filter(|&&at| !trips[at].goes_on) {
        let before = &trips[earlier];
        let from = own.partition_point(|&at| trips[at].start < before.start - MOVED);
        let near = own[from..].iter().take_while(|&&at| trips[at].start <= before.start + MOVED);
        for &later in near {
            let after = &trips[later];
            let pause = (after.in_force.0 - before.in_force.1).num_days();
            if pause > 0 && (before.version != after.version || before.planned.1 < after.planned.0)
            {
                let other_days = (before.weekdays ^ after.weekdays).count_ones();
                let moved = (after.start - before.start).abs();
                pairs.push(((moved, before.id != after.id, pause, other_days), earlier, later));
            }
        }
    }
    pairs.sort_unstable();
    pairs.into_iter().map(|(_, earlier, later)| (earlier, later)).collect()
}
