//! The stretches of dates that a timetable covers. Its first and last date do not tell them: one
//! forgotten exception, or one line with a longer calendar, moves those by months.

use std::ops::Range;

use super::daily::DailyTrips;

/// A day has real service with this share of the trips that its day of the week has at most.
const LEAST_SHARE: f64 = 0.25;
/// A longer break in the service ends a stretch.
const LONGEST_BREAK: usize = 14;
/// So many holidays may lie at the very start or end of a stretch.
const MOST_EDGE_HOLIDAYS: usize = 3;

/// The stretches in which some trip runs at least once a week.
pub(super) fn running(daily: &DailyTrips) -> Vec<Range<usize>> {
    let days = (0..daily.days.len()).filter(|&day| daily.trips(day) > 0);
    joined(days.map(|day| day..day + 1), 6)
}

/// The stretches of real service. There is one at least.
pub(super) fn serving(daily: &DailyTrips) -> Vec<Range<usize>> {
    let level = Level::new(daily);
    let pieces = level.pieces();
    let longest = pieces.iter().map(|piece| piece.full_days).max().unwrap_or(0);
    let is_stray = |at: usize| {
        let days = pieces[at].full_days;
        let before = if at == 0 { usize::MAX } else { pieces[at].thin_days_before };
        let after = pieces.get(at + 1).map_or(usize::MAX, |next| next.thin_days_before);
        days < longest.min(7) && before.min(after) >= days
    };
    let kept = (0..pieces.len()).filter(|&at| !is_stray(at)).map(|at| pieces[at].days.clone());
    joined(kept, LONGEST_BREAK).into_iter().map(|days| level.widened(days)).collect()
}

/// Joins the ranges that are at most `gap` days apart.
fn joined(ranges: impl Iterator<Item = Range<usize>>, gap: usize) -> Vec<Range<usize>> {
    let mut all: Vec<Range<usize>> = Vec::new();
    for range in ranges {
        match all.last_mut() {
            Some(last) if range.start - last.end <= gap => last.end = range.end,
            _ => all.push(range),
        }
    }
    all
}

/// Days of real service, with no thin day between them.
struct Piece {
    days: Range<usize>,
    full_days: usize,
    thin_days_before: usize,
}

/// Sets each day against the busiest week.
struct Level<'a> {
    daily: &'a DailyTrips,
    /// The trips of that week, by a day's number modulo 7.
    busiest: [u32; 7],
}

impl<'a> Level<'a> {
    fn new(daily: &'a DailyTrips) -> Self {
        let mut busiest = [0; 7];
        daily.busiest_week().for_each(|day| busiest[day % 7] = daily.trips(day));
        Self { daily, busiest }
    }

    fn is_thin(&self, day: usize) -> bool {
        f64::from(self.daily.trips(day)) < LEAST_SHARE * f64::from(self.busiest[day % 7])
    }

    fn pieces(&self) -> Vec<Piece> {
        let mut pieces: Vec<Piece> = Vec::new();
        let mut thin_days = 0;
        for day in 0..self.daily.days.len() {
            if self.is_thin(day) {
                thin_days += 1;
            } else if self.daily.trips(day) > 0 {
                match pieces.last_mut().filter(|_| thin_days == 0) {
                    Some(piece) => {
                        piece.days.end = day + 1;
                        piece.full_days += 1;
                    }
                    None => pieces.push(Piece {
                        days: day..day + 1,
                        full_days: 1,
                        thin_days_before: std::mem::take(&mut thin_days),
                    }),
                }
            }
        }
        pieces
    }

    /// Takes in the holidays beside a stretch that run about as much as the thinnest day of the week.
    /// Days on which nothing ever runs, such as a weekend, belong to it if the calendars end with them.
    fn widened(&self, days: Range<usize>) -> Range<usize> {
        let all = self.daily.days.len();
        let thinnest = self.busiest.into_iter().filter(|&trips| trips > 0).min().unwrap_or(0);
        let is_holiday = |day: usize| {
            self.daily.days[day].has_exception && 2 * self.daily.trips(day) >= thinnest
        };
        let belongs = |&day: &usize| self.busiest[day % 7] == 0 || is_holiday(day);
        let may_end = |&day: &usize| is_holiday(day) || day == 0 || day + 1 == all;
        let before = (0..days.start).rev().take(MOST_EDGE_HOLIDAYS).take_while(belongs);
        let after = (days.end..all).take(MOST_EDGE_HOLIDAYS).take_while(belongs);
        let first = before.filter(may_end).min().unwrap_or(days.start);
        first..after.filter(may_end).max().map_or(days.end, |last| last + 1)
    }
}
