//! The snapshot's calendar: the user's, with what the feeds show wherever that is silent.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_input::FeedCalendar;
use elbowroom_model::{Calendar, Outline};

/// `current` are the feeds of today's network, which give the weekend. `dates` are those that may be
/// of another type than that gives them, each with the feeds that serve it.
pub(super) fn resolve<'a>(
    set: &Calendar,
    from_feeds: FeedCalendar,
    current: &[&Outline],
    dates: impl IntoIterator<Item = (NaiveDate, Vec<&'a Outline>)>,
) -> Calendar {
    let week_of =
        |outline: &Outline| if from_feeds.gives_weekend { outline.week } else { set.week };
    let week = of_most_trips(current, set.week, week_of);
    let mut calendar = Calendar { week, ..set.clone() };
    for (date, mut outlines) in
        dates.into_iter().filter(|(date, _)| set.listed_type(*date).is_none())
    {
        if outlines.iter().any(|outline| outline.coverage(date) > 0) {
            outlines.retain(|outline| outline.coverage(date) > 0);
        }
        let day_type = of_most_trips(&outlines, week.day_type(date), |outline| {
            let holiday = outline.holidays.get(&date).filter(|_| from_feeds.gives_holidays);
            holiday.copied().unwrap_or_else(|| week_of(outline).day_type(date))
        });
        if day_type != week.day_type(date) {
            calendar.list(date, day_type);
        }
    }
    calendar
}

/// What the feeds with most of the trips show, so that a small operator's closing day is no holiday
/// for the city. A tie goes to `usual`.
fn of_most_trips<T: Copy + Ord>(
    outlines: &[&Outline],
    usual: T,
    shown: impl Fn(&Outline) -> T,
) -> T {
    let mut trips = BTreeMap::from([(usual, 0)]);
    for outline in outlines {
        *trips.entry(shown(outline)).or_default() += outline.weekly_trips;
    }
    let most = trips.into_iter().max_by_key(|&(value, trips)| (trips, value == usual));
    most.map_or(usual, |(value, _)| value)
}

#[cfg(test)]
mod tests {
    use chrono::Weekday;
    use elbowroom_model::{DayType, Week};

    use super::*;
    use crate::state::example::{march, pipeline};

    fn outline(weekly_trips: u64, holiday: u32) -> Outline {
        let serving = vec![(march(1), march(31))];
        let holidays = [(march(holiday), DayType::Sunday)].into();
        Outline { running: serving.clone(), serving, weekly_trips, holidays, ..Outline::default() }
    }

    /// The week from Monday the 4th, with `.` for a weekday, `a` for a Saturday and `u` for a Sunday.
    fn week(settings: &str, current: &[&Outline], serving: &[&Outline]) -> String {
        let pipeline = pipeline(settings);
        let dates = (4..=10).map(|day| (march(day), serving.to_vec()));
        let calendar = resolve(&pipeline.profile.calendar, pipeline.feed_calendar, current, dates);
        (4..=10).map(|day| ['.', 'a', 'u'][calendar.day_type(march(day)) as usize]).collect()
    }

    #[test]
    fn the_feeds_with_most_trips_decide_and_the_user_overrules_them_both_ways() {
        let feeds = [&outline(100, 5), &outline(10, 6)];
        let week = |settings| week(settings, &feeds, &feeds);
        assert_eq!(week(""), ".u...au");
        assert_eq!(week("[profile]\nholidays = [2024-03-07]"), ".u.u.au");
        assert_eq!(week("[calendar]\nworking_days = [2024-03-05, 2024-03-09]"), "......u");
        assert_eq!(week("[calendar]\nsaturdays = '2024-03-04..2024-03-05'"), "aa...au");
        assert_eq!(week("[calendar]\nweekend = ['friday', 'saturday']"), ".u..au.");
        assert_eq!(week("[calendar]\nfrom_feed = false"), ".....au");
    }

    #[test]
    fn a_day_keeps_the_weekend_of_its_own_version() {
        let old =
            Outline { week: Week::with_weekend(&[Weekday::Fri, Weekday::Sat]), ..outline(1, 31) };
        assert_eq!(week("", &[&outline(1, 31)], &[&old]), "....au.");
    }
}
