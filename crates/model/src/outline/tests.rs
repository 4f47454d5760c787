use std::ops::Range;

use chrono::{Datelike, NaiveDate, Weekday};

use super::Outline;
use crate::{DayType, Network, Pattern, Service, ServiceIx, StopTime, Timetable, Trip, Week};

/// `MM-DD` of 2024, whose 3 June is a Monday.
fn date(text: &str) -> NaiveDate {
    format!("2024-{text}").parse().unwrap()
}

/// A service from `DAYS FIRST LAST +ADDED -REMOVED`, with the digits of its days from 1 for Monday.
fn service(text: &str) -> Service {
    let words = Vec::from_iter(text.split(' '));
    let dates =
        |sign| Vec::from_iter(words.iter().filter_map(|word| word.strip_prefix(sign)).map(date));
    Service {
        id: String::new(),
        weekdays: words[0].bytes().map(|day| 1 << (day - b'1')).sum(),
        first: date(words[1]),
        last: date(words[2]),
        added: dates('+'),
        removed: dates('-'),
    }
}

/// Each service has a trip at each of its minutes.
fn outline_of(services: impl IntoIterator<Item = (Service, Range<i32>)>) -> Outline {
    let network = Network { patterns: vec![Pattern::default()], ..Network::default() };
    let mut timetable =
        Timetable { timings: vec![vec![StopTime::default()]], ..Timetable::default() };
    for (index, (service, minutes)) in services.into_iter().enumerate() {
        timetable.services.push(service);
        let trip =
            |minute| Trip { service: ServiceIx::new(index), start: 60 * minute, ..Trip::default() };
        timetable.trips.extend(minutes.map(trip));
    }
    Outline::new(&network, Some(&timetable))
}

fn outline(services: &[(&str, Range<i32>)]) -> Outline {
    outline_of(services.iter().map(|(text, minutes)| (service(text), minutes.clone())))
}

fn holidays(outline: &Outline) -> String {
    let days = outline.holidays.iter();
    let days = days.map(|(date, day_type)| format!("{} {}", date.format("%m-%d"), day_type.name()));
    Vec::from_iter(days).join(", ")
}

const TOWN: [(&str, Range<i32>); 4] = [
    ("12345 06-03 08-25 -06-03 -06-20 -07-04 -07-17 -08-23 +07-27", 0..20),
    ("6 06-03 08-25 +07-04 -07-27", 100..114),
    ("7 06-03 08-25 +06-03 +06-20", 200..210),
    (" 06-03 08-25 +07-17", 300..308),
];
const TOWNS_HOLIDAYS: &str =
    "06-03 sunday, 06-20 sunday, 07-04 saturday, 07-17 sunday, 07-27 weekday, 08-23 sunday";

#[test]
fn a_date_takes_the_type_whose_trips_it_runs_and_a_thin_or_empty_one_is_a_sunday() {
    let town = outline(&TOWN);
    assert_eq!((holidays(&town).as_str(), town.week), (TOWNS_HOLIDAYS, Week::default()));
    assert_eq!(town.serving, [(date("06-03"), date("08-25"))]);
}

#[test]
fn a_service_for_each_date_gives_the_same_holidays() {
    let by_date = TOWN.iter().flat_map(|(text, minutes)| {
        let dates = service(text).dates_in_order().into_iter();
        dates
            .map(move |date| (Service { added: vec![date], ..Service::default() }, minutes.clone()))
    });
    let found = outline_of(by_date);
    // With no removal to vouch for it, an empty last working day is only the feed's ragged end.
    assert_eq!(holidays(&found), TOWNS_HOLIDAYS.trim_end_matches(", 08-23 sunday"));
}

#[test]
fn the_weekend_is_the_days_that_drop_the_working_days_trips() {
    use Weekday::{Fri, Sat, Sun, Thu};
    let week = |days: [&str; 3]| {
        let texts = days.map(|days| format!("{days} 06-05 07-31"));
        outline(&[(&texts[0], 0..20), (&texts[1], 100..115), (&texts[2], 200..210)]).week
    };
    assert_eq!(week(["12347", "5", "6"]), Week::with_weekend(&[Fri, Sat]));
    assert_eq!(week(["12347", "6", "5"]), Week::with_weekend(&[Sat, Fri]));
    assert_eq!(week(["12347", "", ""]), Week::with_weekend(&[Fri, Sat]));
    assert_eq!(week(["12367", "4", "5"]), Week::with_weekend(&[Thu, Fri]));
    assert_eq!(week(["123456", "", "7"]), Week::with_weekend(&[Sun]));
    assert_eq!(week(["123457", "", "6"]), Week::with_weekend(&[Sat]));
    for usual in [["1234567", "", ""], ["1234", "56", "7"], ["3", "", ""], ["", "67", ""]] {
        assert_eq!(week(usual), Week::default(), "{usual:?}");
    }
    let night_buses = outline(&[("1234567 06-03 07-28", 0..2), ("56 06-03 07-28", 100..110)]);
    assert_eq!(night_buses.week, Week::default());
}

#[test]
fn a_holiday_of_a_friday_and_saturday_city_is_found_on_a_sunday() {
    let city = outline(&[
        ("12347 06-02 07-27 -06-16", 0..2),
        ("5 06-02 07-27", 100..102),
        ("6 06-02 07-27 +06-16", 200..202),
    ]);
    assert_eq!(holidays(&city), "06-16 sunday");
}

#[test]
fn breaks_new_timetables_ragged_ends_and_small_operators_make_no_holiday() {
    let (daily, weekend) = ("1234567 06-03 09-29", "67 06-03 09-29");
    let school = "12345 06-03 09-29 -07-01 -07-02 -07-03 -07-04 -07-05";
    let cases: [&[(&str, Range<i32>)]; 8] = [
        &[(daily, 0..20), ("12345 06-03 09-29 -07-01", 100..103)],
        &[(daily, 0..4), (school, 100..110)],
        &[("12345 06-03 07-16", 0..20), ("12345 07-17 09-29", 100..110), (weekend, 200..209)],
        &[(daily, 0..8), ("12345 06-05 09-25", 100..110)],
        &[
            ("12345 06-03 09-29", 0..20),
            (weekend, 200..210),
            ("12345 06-03 09-29 -07-04", 300..303),
        ],
        &[("1234 06-03 09-29", 0..20), ("567 06-03 09-29", 100..110)],
        &[("1234567 06-03 06-09", 0..20)],
        &[("1 06-03 06-03", 0..20), ("2 06-04 06-04", 15..21), ("3 06-05 06-05", 30..50)],
    ];
    for case in cases {
        assert_eq!(holidays(&outline(case)), "", "{case:?}");
    }
}

#[test]
fn a_holiday_within_a_school_break_is_found() {
    let town = outline(&[
        ("123456 06-03 09-29 -07-03", 0..10),
        ("12345 06-03 09-29 -07-01 -07-02 -07-03 -07-04 -07-05", 100..110),
        ("7 06-03 09-29 +07-03", 200..205),
    ]);
    assert_eq!(holidays(&town), "07-03 sunday");
}

#[test]
fn stray_dates_and_a_few_long_running_trips_are_no_real_service() {
    let summer = [(date("06-17"), date("08-31"))];
    for stray in ["+01-01", "+06-13", "+01-01 +01-02 +01-03 +12-25"] {
        let found = outline(&[(&format!("12345 06-17 08-31 {stray}"), 0..20)]);
        assert_eq!(found.coverage(date("06-11")), 0, "{stray}");
        assert_eq!(found.serving.len(), 1, "{stray}");
        assert_eq!(found.serving[0].0, date("06-17"), "{stray}");
    }
    let found = outline(&[("1234567 06-17 08-31", 0..20), ("1234567 01-01 12-31", 100..102)]);
    assert_eq!((&found.serving[..], found.coverage(date("03-01"))), (&summer[..], 1));
}

#[test]
fn a_calendar_without_end_has_a_small_outline() {
    let for_ever = |text| Service { last: NaiveDate::MAX, ..service(text) };
    let found = outline_of([
        (for_ever("12345 01-01 01-01 -05-01"), 0..20),
        (for_ever("67 01-01 01-01 +05-01"), 100..110),
    ]);
    assert_eq!(found.holidays, [(date("05-01"), DayType::Sunday)].into());
    assert_eq!((found.serving.len(), found.serving[0].1.year()), (1, 2099));
}

#[test]
fn a_service_is_rebuilt_from_its_dates() {
    let dates = service(TOWN[0].0).dates_in_order();
    let rebuilt = Service::on_dates(String::new(), &dates);
    assert_eq!((rebuilt.weekdays, rebuilt.dates_in_order()), (0b1_1111, dates));
}
