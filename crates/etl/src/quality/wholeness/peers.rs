//! Which days a day is set beside.

use chrono::NaiveDate;
use elbowroom_model::DayType;

/// No peer is more days away. So a lasting change is taken for a gap for five weeks at most.
const FURTHEST: i64 = 35;
const MOST_PEERS: usize = 8;
/// A day with fewer earlier peers than this also takes later ones.
const ENOUGH_PEERS: usize = 4;

#[derive(Clone, Copy)]
pub(super) struct StoredDay<'a> {
    pub date: NaiveDate,
    pub day_type: DayType,
    pub season: Option<&'a str>,
    pub is_holiday: bool,
    /// It is more than the edge of a neighbour's file, and some of its rows were accepted.
    pub has_data: bool,
    /// It was found to lack whole lines. Later days do not learn from it that this is usual.
    pub lacks_lines: bool,
}

pub(super) struct Peers {
    /// Indexes into the stored days.
    pub days: Vec<usize>,
    /// Whether they are of the day's type and season. Others tell only of large gaps.
    pub are_alike: bool,
}

/// `days` are in order. Earlier days come first, so a new night seldom changes an old verdict.
pub(super) fn peers_of(at: usize, days: &[StoredDay]) -> Peers {
    let day = &days[at];
    let is_near = |other: &usize| (days[*other].date - day.date).num_days().abs() <= FURTHEST;
    let choose = |is_wanted: &dyn Fn(&StoredDay) -> bool| {
        let is_wanted = |other: &usize| days[*other].has_data && is_wanted(&days[*other]);
        let mut chosen = Vec::from_iter((0..at).rev().take_while(is_near).filter(is_wanted));
        if chosen.iter().any(|&other| !days[other].lacks_lines) {
            chosen.retain(|&other| !days[other].lacks_lines);
        }
        chosen.truncate(MOST_PEERS);
        let later = (at + 1..days.len()).take_while(is_near).filter(is_wanted);
        chosen.extend(later.take(ENOUGH_PEERS.saturating_sub(chosen.len())));
        chosen
    };
    let alike = choose(&|other| {
        (other.day_type, other.season) == (day.day_type, day.season)
            && !(other.is_holiday || day.is_holiday)
    });
    if !alike.is_empty() {
        return Peers { days: alike, are_alike: true };
    }
    let of_type = choose(&|other| other.day_type == day.day_type);
    Peers { days: if of_type.is_empty() { choose(&|_| true) } else { of_type }, are_alike: false }
}
