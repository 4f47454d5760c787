//! The dates that run the service of another type of day.
//!
//! A false holiday mixes a working day's riders into Sunday's figures, and a missed one can be
//! listed by the user. So a date is one only on clear evidence.

use std::collections::BTreeMap;
use std::ops::Range;

use super::daily::DailyTrips;
use crate::{DayType, Week};

/// A date is compared with those up to this many days before and after it.
const NEARBY: usize = 28;
/// Three of a day of the week show what is usual for it, and fewer may all be holidays.
const FEWEST_WEEKS: usize = 3;
/// Two days run the same timetable if they are this alike.
const ALIKE: f64 = 0.8;
/// A holiday is so much more like another type of day than like its own.
const CLEAR_LEAD: f64 = 0.25;
/// A special timetable is a holiday's if it has at most this share of the usual trips.
const THIN: f64 = 0.6;
/// A day that has over this share of its trips from the usual timetable has only dropped trips.
const ONLY_DROPS: f64 = 0.9;
/// So many working days in a row with fewer trips are a break, such as the schools'.
const SHORTEST_BREAK: usize = 5;

/// Those of one stretch of service.
pub(super) fn within(
    daily: &DailyTrips,
    days: Range<usize>,
    week: Week,
) -> BTreeMap<usize, DayType> {
    let stretch = Stretch { daily, days, week };
    // Far from any change in the calendars, each week is like the one before.
    let changes = stretch.days.clone().filter(|&day| daily.days[day].is_change);
    let mut unjudged = 0;
    let mut found = BTreeMap::new();
    for change in changes {
        let near = stretch.near(change, NEARBY);
        let days = near.start.max(unjudged)..near.end;
        found.extend(days.filter_map(|day| Some((day, stretch.judge(day)?))));
        unjudged = near.end;
    }
    stretch.drop_breaks(&mut found);
    found.into_iter().map(|(day, holiday)| (day, holiday.day_type)).collect()
}

struct Holiday {
    day_type: DayType,
    /// It is known only by having fewer trips, as a school break or a feed's ragged end has too.
    is_only_thinner: bool,
}

struct Stretch<'a> {
    daily: &'a DailyTrips,
    days: Range<usize>,
    week: Week,
}

impl Stretch<'_> {
    fn usual_type(&self, day: usize) -> DayType {
        self.week.day_type(self.daily.date(day))
    }

    fn near(&self, day: usize, reach: usize) -> Range<usize> {
        day.saturating_sub(reach).max(self.days.start)..(day + reach + 1).min(self.days.end)
    }

    /// The days that stand for a day's nearby peers, if it has at least `fewest`: one for them all,
    /// and one for each side that is long enough, since the timetable may change in between.
    fn usual(&self, day: usize, fewest: usize, is_peer: impl Fn(usize) -> bool) -> Vec<usize> {
        let near = self.near(day, NEARBY);
        let peers = Vec::from_iter(near.clone().filter(|&other| other != day && is_peer(other)));
        if peers.len() < fewest {
            return Vec::new();
        }
        let (before, after) = peers.split_at(peers.partition_point(|&other| other < day));
        let sides = [(before, day - near.start), (after, near.end - day - 1)];
        let sides = sides.into_iter().filter(|&(_, length)| length >= 7 * FEWEST_WEEKS);
        let groups = sides.map(|(side, _)| side).chain([&peers[..]]);
        groups.filter_map(|days| self.daily.usual(days)).collect()
    }

    fn likeness(&self, day: usize, usual: &[usize]) -> f64 {
        usual.iter().map(|&other| self.daily.likeness(day, other)).fold(0.0, f64::max)
    }

    fn judge(&self, day: usize) -> Option<Holiday> {
        let daily = self.daily;
        let mut own = self.usual(day, FEWEST_WEEKS, |other| other % 7 == day % 7);
        if self.likeness(day, &own) >= ALIKE {
            return None;
        }
        let own_type = self.usual_type(day);
        let of_type = |day_type, fewest| {
            self.usual(day, fewest, move |other| self.usual_type(other) == day_type)
        };
        own.extend(of_type(own_type, 2));
        let own_likeness = self.likeness(day, &own);
        if own.is_empty() || own_likeness >= ALIKE {
            return None;
        }
        // Of two types that fit equally the later is taken, so Sunday before Saturday.
        let others = DayType::ALL.into_iter().filter(|&other| other != own_type);
        let others = Vec::from_iter(others.map(|other| (other, of_type(other, 1))));
        let alike = others.iter().map(|(other, usual)| (*other, self.likeness(day, usual)));
        let (day_type, likeness) = alike.max_by(|one, other| one.1.total_cmp(&other.1))?;
        let holiday = if likeness >= ALIKE && likeness - own_likeness >= CLEAR_LEAD {
            let only_drops = |&usual: &usize| {
                f64::from(daily.shared(day, usual)) >= ONLY_DROPS * f64::from(daily.trips(day))
            };
            Holiday { day_type, is_only_thinner: own.iter().any(only_drops) }
        } else {
            Holiday { day_type: self.thin_type(day, &own, &others)?, is_only_thinner: true }
        };
        let is_sure = !holiday.is_only_thinner || daily.days[day].has_removal || self.is_dip(day);
        is_sure.then_some(holiday)
    }

    /// For a day with a thin timetable of its own, the quieter type whose number of trips it is
    /// nearest to, unless that of its own type is nearer.
    fn thin_type(
        &self,
        day: usize,
        own: &[usize],
        others: &[(DayType, Vec<usize>)],
    ) -> Option<DayType> {
        let trips = self.daily.trips(day);
        let usual_trips = own.iter().map(|&usual| self.daily.trips(usual)).min()?;
        let quieter = others.iter().rev().filter(|(other, _)| *other > self.usual_type(day));
        let apart = quieter.flat_map(|(other, usual)| {
            usual.iter().map(move |&usual| (*other, self.daily.trips(usual).abs_diff(trips)))
        });
        let (day_type, apart) = apart.min_by_key(|&(_, apart)| apart)?;
        let is_thin = f64::from(trips) <= THIN * f64::from(usual_trips);
        (trips == 0 || is_thin && apart < usual_trips - trips).then_some(day_type)
    }

    /// Whether a clearly fuller day of its type comes both before and after a day, within two weeks.
    fn is_dip(&self, day: usize) -> bool {
        let is_fuller = |other: usize| {
            self.usual_type(other) == self.usual_type(day)
                && f64::from(self.daily.trips(day)) < ALIKE * f64::from(self.daily.trips(other))
        };
        let near = self.near(day, NEARBY / 2);
        (near.start..day).any(is_fuller) && (day + 1..near.end).any(is_fuller)
    }

    /// Takes out the days of a break. A holiday within it, which runs other trips, stays.
    fn drop_breaks(&self, found: &mut BTreeMap<usize, Holiday>) {
        let is_working = |day: usize| self.usual_type(day) == DayType::Weekday;
        let working = Vec::from_iter(found.keys().copied().filter(|&day| is_working(day)));
        let rows = working.chunk_by(|&one, &next| !(one + 1..next).any(is_working));
        for row in rows.filter(|row| row.len() >= SHORTEST_BREAK) {
            let Some(usual) = self.daily.usual(row) else { continue };
            let is_of_break =
                |day: usize| row.contains(&day) && self.daily.likeness(day, usual) >= ALIKE;
            found.retain(|&day, holiday| !(holiday.is_only_thinner && is_of_break(day)));
        }
    }
}
