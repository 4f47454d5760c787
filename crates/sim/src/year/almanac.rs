//! What falls on which date. It follows from the dates alone, and not from the seed.

use chrono::{Datelike, Days, NaiveDate};
use elbowroom_model::{Calendar, DayType, Error, Result};

use super::week::{Weekdays, weekday_of};
use crate::files::Upload;

pub(super) const BREAK_SEASON: &str = "school_holidays";

/// Fewer leave no room for a break with school days on both sides.
const LEAST_DAYS: usize = 21;
const LEAST_FEEDS: usize = 4;
const DAYS_A_FEED: usize = 45;
const DAYS_A_HOLIDAY: usize = 45;
/// Each term has one break.
const DAYS_A_TERM: usize = 182;
/// In turn, but none takes over a quarter of its term unless it is one week.
const WEEKS_OF_BREAKS: [usize; 2] = [2, 6];
/// How far through the days each of these comes. The lost night is in the weeks from which the first
/// day after the break is forecast, and the half one is in the last days, where it bends a trend.
const BREAK_AT: f64 = 0.55;
const HOLIDAY_AT: f64 = 0.3;
const LOST_NIGHT_AT: f64 = 0.48;
const HALF_NIGHT_AT: f64 = 0.97;
/// The demand on a working day, from Monday.
const DEMAND_BY_WEEKDAY: [f64; 7] = [0.96, 1.02, 1.05, 1.04, 0.93, 1.0, 1.0];
const DAYS_OF_TREND: f64 = 28.0;
/// A Monday in a week for which no calendar lists a holiday.
const PLAIN_MONDAY: NaiveDate = NaiveDate::from_ymd_opt(1900, 1, 1).unwrap();

pub(crate) struct Almanac {
    /// In a row.
    pub dates: Vec<NaiveDate>,
    /// By day of the week, from Monday.
    day_types: [DayType; 7],
    /// The working days on which there is service.
    pub(super) school_days: Weekdays,
    /// In order.
    pub(super) holidays: Vec<NaiveDate>,
    /// The first and last date of each.
    pub(super) breaks: Vec<(NaiveDate, NaiveDate)>,
    /// In order, from the first date.
    pub(super) feed_starts: Vec<NaiveDate>,
    bad_nights: Vec<(NaiveDate, Upload)>,
    trend: f64,
}

impl Almanac {
    /// The calendar gives the weekend, and any holidays that the user has listed.
    pub(super) fn new(
        dates: Vec<NaiveDate>,
        calendar: &Calendar,
        days_with_service: Weekdays,
        trend: f64,
    ) -> Result<Self> {
        if dates.len() < LEAST_DAYS {
            return Err(Error::new(format!("--year needs --days of {LEAST_DAYS} or more")));
        }
        let day_types =
            std::array::from_fn(|day| calendar.day_type(PLAIN_MONDAY + Days::new(day as u64)));
        let working_days = (0..7).filter(|&day| day_types[day] == DayType::Weekday);
        let mut almanac = Self {
            dates,
            day_types,
            school_days: working_days.map(|day| 1 << day).sum::<Weekdays>() & days_with_service,
            holidays: Vec::new(),
            breaks: Vec::new(),
            feed_starts: Vec::new(),
            bad_nights: Vec::new(),
            trend,
        };
        let is_listed = |&date: &NaiveDate| {
            calendar.day_type(date) == DayType::Sunday && almanac.day_type(date) != DayType::Sunday
        };
        almanac.holidays = almanac.dates.iter().copied().filter(is_listed).collect();
        almanac.breaks = almanac.place_breaks();
        almanac.feed_starts = almanac.place_feeds();
        almanac.place_single_days().ok_or_else(|| {
            Error::new(
                "the timetable runs on too few working days for a year's events; \
                 give more --days, or a feed that runs from Monday to Friday",
            )
        })?;
        Ok(almanac)
    }

    pub(crate) fn day_type(&self, date: NaiveDate) -> DayType {
        match self.holidays.contains(&date) {
            true => DayType::Sunday,
            false => self.day_types[date.weekday().num_days_from_monday() as usize],
        }
    }

    pub(crate) fn is_break(&self, date: NaiveDate) -> bool {
        self.breaks.iter().any(|&(first, last)| (first..=last).contains(&date))
    }

    pub(crate) fn upload(&self, date: NaiveDate) -> Upload {
        self.bad_nights.iter().find(|night| night.0 == date).map_or(Upload::Whole, |night| night.1)
    }

    /// The share of the people who are about. It is 1 on the date with the highest demand.
    pub(crate) fn turnout(&self, date: NaiveDate) -> f64 {
        self.demand(date) / self.dates.iter().map(|&date| self.demand(date)).fold(0.0, f64::max)
    }

    /// The trend alone, which is 1 on the first date.
    pub(super) fn level(&self, date: NaiveDate) -> f64 {
        (1.0 + self.trend).powf((date - self.dates[0]).num_days() as f64 / DAYS_OF_TREND)
    }

    pub(super) fn weekday_factor(&self, date: NaiveDate) -> f64 {
        match self.day_type(date) {
            DayType::Weekday => DEMAND_BY_WEEKDAY[date.weekday().num_days_from_monday() as usize],
            _ => 1.0,
        }
    }

    /// The day of the week whose trips run on a date.
    pub(super) fn runs_as(&self, date: NaiveDate) -> Weekdays {
        let sunday = self.day_types.iter().position(|&own| own == DayType::Sunday).unwrap_or(6);
        if self.holidays.contains(&date) { 1 << sunday } else { weekday_of(date) }
    }

    pub(super) fn is_school_day(&self, date: NaiveDate) -> bool {
        self.runs_as(date) & self.school_days != 0 && !self.is_break(date)
    }

    fn demand(&self, date: NaiveDate) -> f64 {
        self.level(date) * self.weekday_factor(date)
    }

    /// The date at a share of the way through one of some equal parts of the days.
    fn date_at(&self, share: f64, part: usize, parts: usize) -> NaiveDate {
        self.dates[((part as f64 + share) * self.dates.len() as f64 / parts as f64) as usize]
    }

    /// Each is whole weeks, from the first school day of one.
    fn place_breaks(&self) -> Vec<(NaiveDate, NaiveDate)> {
        let terms = ((self.dates.len() + DAYS_A_TERM / 2) / DAYS_A_TERM).max(1);
        let most_weeks = (self.dates.len() / terms / 28).max(1);
        let has_school = |date| weekday_of(date) & self.school_days != 0;
        let starts_week = |&date: &NaiveDate| has_school(date) && !has_school(date - Days::new(1));
        let breaks = (0..terms).zip(WEEKS_OF_BREAKS.iter().cycle()).map(|(term, &weeks)| {
            let near = self.date_at(BREAK_AT, term, terms);
            let first = (0..7).map(|days| near - Days::new(days)).find(starts_week).unwrap_or(near);
            (first, first + Days::new(7 * weeks.min(most_weeks) as u64 - 1))
        });
        breaks.collect()
    }

    /// They come evenly, but the nearest to each break waits for the first school day after it.
    fn place_feeds(&self) -> Vec<NaiveDate> {
        let feeds = LEAST_FEEDS.max(self.dates.len() / DAYS_A_FEED);
        let mut starts = Vec::from_iter((0..feeds).map(|feed| self.date_at(0.0, feed, feeds)));
        for &(_, last) in &self.breaks {
            let back = self.dates.iter().find(|&&date| date > last && self.is_school_day(date));
            let Some(&back) = back else { continue };
            if let Some(nearest) = starts[1..].iter_mut().min_by_key(|start| (**start - back).abs())
            {
                *nearest = back;
            }
        }
        starts
    }

    /// The holidays and the bad nights each take a school day on which nothing else happens. `None`
    /// if there are too few.
    fn place_single_days(&mut self) -> Option<()> {
        let but_for_last = self.dates[..self.dates.len() - 1].iter().copied();
        let is_free =
            |date: &NaiveDate| self.is_school_day(*date) && !self.feed_starts.contains(date);
        let mut free = Vec::from_iter(but_for_last.filter(is_free));
        let mut take_nearest = |wanted: NaiveDate| {
            let nearest = (0..free.len()).min_by_key(|&at| (free[at] - wanted).abs())?;
            Some(free.remove(nearest))
        };
        for (share, upload) in [(LOST_NIGHT_AT, Upload::Lost), (HALF_NIGHT_AT, Upload::Half)] {
            self.bad_nights.push((take_nearest(self.date_at(share, 0, 1))?, upload));
        }
        let holidays = (self.dates.len() / DAYS_A_HOLIDAY).max(1);
        for holiday in 0..holidays {
            self.holidays.push(take_nearest(self.date_at(HOLIDAY_AT, holiday, holidays))?);
        }
        self.holidays.sort();
        Some(())
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn any_span_from_any_day_of_the_week_has_every_event_on_a_day_of_its_own() {
        let monday = NaiveDate::from_ymd_opt(2024, 3, 4).unwrap();
        for start in monday.iter_days().take(7) {
            for days in (LEAST_DAYS..60).chain([182, 272, 273, 400, 731]) {
                let dates = Vec::from_iter(start.iter_days().take(days));
                let almanac = Almanac::new(dates, &Calendar::default(), 0x7f, 0.01).unwrap();
                let Almanac { dates, feed_starts, breaks, holidays, bad_nights, .. } = &almanac;
                assert!(feed_starts.len() >= LEAST_FEEDS && feed_starts[0] == start);
                assert!(feed_starts.is_sorted_by(|one, next| one < next), "{start} {days}");
                for &(first, last) in breaks {
                    let back = last + Days::new(1);
                    assert!(dates.iter().any(|&date| date < first && almanac.is_school_day(date)));
                    assert!(almanac.is_school_day(back) && feed_starts.contains(&back));
                }
                assert!(holidays.iter().all(|&date| weekday_of(date) & almanac.school_days != 0));
                assert!(bad_nights.iter().all(|night| almanac.is_school_day(night.0)));
                assert_ne!(bad_nights[0].0, bad_nights[1].0);
            }
        }
    }
}
