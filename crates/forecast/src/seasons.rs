//! Which past days a date is forecast from: the latest ones of its season.
//!
//! The user may name seasons. Among the days that have no name, the feed shows them: where it ran
//! other trips for a while and a date has the earlier ones again, that while was a break.

use chrono::{Datelike, NaiveDate, TimeDelta};
use elbowroom_model::DayType;

use crate::forecaster::Forecaster;
use crate::parameters::Parameters;
use crate::timetables::{DayTimetable, Timetables};

/// The days that a forecast may draw on.
#[derive(Clone, Copy)]
pub struct History<'a> {
    /// In order of date. Each has loads.
    pub days: &'a [PastDay],
    /// What ran on the latest working days, for each version of the feed.
    pub timetables: &'a [Timetables],
}

#[derive(Debug, Clone, Copy)]
pub struct PastDay {
    pub date: NaiveDate,
    pub runs: u64,
}

/// The past days from which some dates are forecast.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Season {
    /// In order of date.
    pub(crate) days: Vec<(NaiveDate, Likeness)>,
}

/// How a past day stands to the date that is forecast.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Likeness {
    /// In the window of its season.
    Same,
    /// The same, but on a timetable that another has replaced since.
    Superseded,
    /// Of its season, but before the window.
    Older,
    /// A recent day of another season.
    Unlike,
}

/// A timetable that ran often enough to tell of a season.
struct Established<'a> {
    timetable: DayTimetable<'a>,
    version: usize,
    /// In order.
    dates: Vec<NaiveDate>,
}

impl Season {
    /// In order.
    pub fn dates(&self) -> Vec<NaiveDate> {
        self.days.iter().map(|day| day.0).collect()
    }

    pub(crate) fn newest(&self) -> Option<NaiveDate> {
        self.days.iter().rfind(|day| day.1 != Likeness::Unlike).map(|day| day.0)
    }
}

impl<'a> History<'a> {
    /// The same as it was on the eve of a date.
    pub fn before(self, date: NaiveDate) -> Self {
        Self { days: &self.days[..self.days.partition_point(|day| day.date < date)], ..self }
    }

    /// The days from which a date is forecast.
    pub fn season(self, forecaster: &Forecaster, date: NaiveDate) -> Season {
        let timetables = own_timetables(forecaster, &[date]);
        let timetable = working_days(forecaster, date).find_map(|day| timetables.on(day));
        self.season_of(forecaster, forecaster.calendar.season(date), timetable)
    }

    /// Whether any day within reach is of a named season, or of none.
    pub(crate) fn has_seen(self, forecaster: &Forecaster, name: Option<&str>) -> bool {
        let days = self.latest(forecaster.parameters.seasons.named_reach);
        days.iter().any(|day| forecaster.calendar.season(day.date) == name)
    }

    /// For the dates that have this name and this timetable. A season that was never seen is
    /// forecast from ordinary days, or else from the latest.
    pub(crate) fn season_of(
        self,
        forecaster: &Forecaster,
        name: Option<&str>,
        timetable: Option<DayTimetable>,
    ) -> Season {
        let Forecaster { calendar, parameters, .. } = forecaster;
        let Some(newest) = self.days.last() else { return Season::default() };
        let mut names = [name, None].into_iter();
        let name = names.find(|&name| self.has_seen(forecaster, name));
        let name = name.unwrap_or(calendar.season(newest.date));
        let by_feed = match name {
            Some(_) => Vec::new(),
            None => self.by_timetable(forecaster, timetable),
        };
        let likeness = |date: NaiveDate| {
            if calendar.season(date) != name {
                return Likeness::Unlike;
            }
            let judged = &by_feed[..by_feed.partition_point(|day| day.0 <= date)];
            let reach = parameters.seasons.longest_weekend;
            let last = judged.last().filter(|day| (date - day.0).num_days() <= reach);
            last.map_or(Likeness::Same, |day| day.1)
        };
        self.choose(forecaster, likeness)
    }

    /// Goes back from the season's newest day. Only the dates of the season count toward its window.
    fn choose(self, forecaster: &Forecaster, likeness: impl Fn(NaiveDate) -> Likeness) -> Season {
        let limits = &forecaster.parameters.seasons;
        let window = forecaster.settings.window_days.min(limits.most_days);
        let reads_older = forecaster.timetable.is_some() && window >= limits.usual_window;
        let mut days = Vec::new();
        let mut age = 0;
        let mut runs = 0;
        let mut newest_alike = None::<NaiveDate>;
        let past = self.latest(limits.named_reach);
        for day in past.iter().rev() {
            let own = likeness(day.date);
            if own == Likeness::Unlike {
                let is_recent = (past[past.len() - 1].date - day.date).num_days() < window.into();
                days.extend(is_recent.then_some((day.date, own)));
                continue;
            }
            let until = newest_alike.replace(day.date).unwrap_or(day.date);
            let between = day.date.iter_days().take_while(|&date| date < until);
            age += between.filter(|&date| likeness(date) != Likeness::Unlike).count() as u32;
            runs += day.runs;
            if age < window {
                days.push((day.date, own));
            } else if reads_older && age < limits.most_days && runs <= limits.enough_runs {
                days.push((day.date, Likeness::Older));
            } else {
                break;
            }
        }
        days.reverse();
        Season { days }
    }

    fn latest(self, days: i64) -> &'a [PastDay] {
        let Some(newest) = self.days.last() else { return &[] };
        &self.days[self.days.partition_point(|day| (newest.date - day.date).num_days() >= days)..]
    }

    /// The likeness of the latest ordinary working days to a date with this timetable, in order.
    /// With none, the date is like the newest of them.
    fn by_timetable(
        self,
        forecaster: &Forecaster,
        own: Option<DayTimetable>,
    ) -> Vec<(NaiveDate, Likeness)> {
        let Forecaster { calendar, parameters, .. } = forecaster;
        let dates = self.latest(parameters.seasons.unnamed_reach).iter().map(|day| day.date);
        let dates = dates.filter(|&date| {
            calendar.day_type(date) == DayType::Weekday && calendar.season(date).is_none()
        });
        let days = Vec::from_iter(dates.filter_map(|date| {
            let mut versions = self.timetables.iter().enumerate();
            versions.find_map(|(version, all)| Some((date, version, all.on(date)?)))
        }));
        let Some(own) = own.or(days.last().map(|day| day.2)) else { return Vec::new() };
        let mut established: Vec<Established> = Vec::new();
        for &(date, version, timetable) in &days {
            let mut known = established.iter_mut();
            match known.find(|it| (it.version, it.timetable.trips) == (version, timetable.trips)) {
                Some(known) => known.dates.push(date),
                None => established.push(Established { timetable, version, dates: vec![date] }),
            }
        }
        established.retain(|it| it.dates.len() >= parameters.seasons.fewest_days);
        let verdicts = judge(parameters, own, &established);
        let mut before = None::<(NaiveDate, DayTimetable, Likeness)>;
        let judged = days.iter().map(|&(date, _, timetable)| {
            if let Some(index) = established.iter().position(|it| it.dates.contains(&date)) {
                before = Some((date, timetable, verdicts[index]));
                return (date, verdicts[index]);
            }
            // A rare timetable, such as a short break's Friday, goes with the day before it.
            let distance = |other| timetable.distance(other, parameters.same_trip);
            let before = before.filter(|&(then, other, likeness)| {
                likeness != Likeness::Same
                    && (date - then).num_days() <= parameters.seasons.longest_weekend
                    && distance(other) < distance(own)
            });
            (date, before.map_or(Likeness::Same, |day| day.2))
        });
        judged.collect()
    }
}

/// The likeness of each timetable to a date's own. Two are compared only if they ran on the same day
/// of the week, as a Friday with late trips is no season.
fn judge(parameters: &Parameters, own: DayTimetable, all: &[Established]) -> Vec<Likeness> {
    let Parameters { same_trip, seasons: limits, .. } = parameters;
    let lacks = Vec::from_iter(all.iter().map(|it| own.lacking_in(it.timetable, *same_trip)));
    let distances = Vec::from_iter(all.iter().map(|it| own.distance(it.timetable, *same_trip)));
    let rivals = |index: usize| {
        let shares_weekday = move |other: &usize| {
            let has = |date: &NaiveDate| {
                all[*other].dates.iter().any(|other| other.weekday() == date.weekday())
            };
            *other != index && all[index].dates.iter().any(has)
        };
        (0..all.len()).filter(shares_weekday)
    };
    let is_break = |index: usize| {
        let lacking: f32 = lacks[index].iter().sum();
        let mut earlier = rivals(index).filter(|&other| all[other].dates[0] < all[index].dates[0]);
        lacking > 0.0
            && earlier.any(|other| {
                let pairs = lacks[index].iter().zip(&lacks[other]);
                let returning: f32 = pairs.map(|(then, before)| (then - before).max(0.0)).sum();
                f64::from(returning / lacking) >= limits.returning
            })
    };
    let breaks = Vec::from_iter((0..all.len()).map(is_break));
    let is_nearer = |other: usize, index: usize| {
        let [one, rival] = [&all[index], &all[other]];
        let lead = f64::from(distances[index] - distances[other]);
        if lead > 0.0 {
            let differences = f64::from(one.timetable.distance(rival.timetable, *same_trip));
            return lead >= (2.0 * limits.agreement - 1.0) * differences;
        }
        // One feed may run other trips at the very same times.
        one.version == rival.version && rival.timetable.trips == own.trips
    };
    let verdict = |index: usize| {
        let last = all[index].dates.last();
        let nearer = rivals(index).filter(|&other| !breaks[other] && is_nearer(other, index));
        match nearer.map(|other| all[other].dates.first()).min() {
            _ if breaks[index] => Likeness::Unlike,
            None => Likeness::Same,
            Some(first) if first > last => Likeness::Superseded,
            Some(_) => Likeness::Unlike,
        }
    };
    (0..all.len()).map(verdict).collect()
}

/// What today's feed runs on the working days that tell the seasons of some dates.
pub(crate) fn own_timetables(forecaster: &Forecaster, dates: &[NaiveDate]) -> Timetables {
    let Some(timetable) = forecaster.timetable else { return Timetables::default() };
    let mut days = Vec::from_iter(dates.iter().flat_map(|&date| working_days(forecaster, date)));
    days.sort_unstable();
    days.dedup();
    Timetables::new(forecaster.network, timetable, &days)
}

/// The working days whose timetable may tell a date's season, the best first: the date itself, those
/// just before it, and, for a feed that starts on a day off, those just after.
pub(crate) fn working_days<'a>(
    forecaster: &'a Forecaster,
    date: NaiveDate,
) -> impl Iterator<Item = NaiveDate> + use<'a> {
    let reach = forecaster.parameters.seasons.longest_weekend;
    let calendar = forecaster.calendar;
    let shifts = (-reach..=0).rev().chain(1..=reach);
    let dates = shifts.filter_map(move |days| date.checked_add_signed(TimeDelta::days(days)));
    dates.filter(move |&date| calendar.day_type(date) == DayType::Weekday)
}
