//! `elbowroom simulate --year`: three weeks of a tiny town.

mod half_year;

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::sync::LazyLock;

use chrono::{Datelike, NaiveDate};

use crate::common::feed::feed;
use crate::common::results::parquet;
use crate::common::{Agency, PIPELINE, assert_mentions, files_under};

const FLAGS: &str = "--year --days 21 --start 2024-03-04 --riders 300 --bus-capacity 20";

type Row = BTreeMap<String, String>;

/// Red runs from A to E and blue from E to H, each both ways and hourly. Weekends have half the trips.
fn town() -> Agency {
    let mut trips = String::new();
    for (line, stops) in [("red", "ABCDE"), ("red", "EDCBA"), ("blue", "EFGH"), ("blue", "HGFE")] {
        for hour in 6..20 {
            let call = |(at, stop)| format!("{stop} {hour:02}:{:02}", 10 + 3 * at);
            let calls = Vec::from_iter(stops.chars().enumerate().map(call)).join(", ");
            let service = if hour % 2 == 0 { "daily" } else { "work" };
            trips += &format!("{line}/{stops}{hour}: {calls} | service={service}\n");
        }
    }
    feed(&trips)
}

fn arguments<'a>(folder: &'a str, flags: &'a str) -> Vec<&'a str> {
    ["simulate", PIPELINE, "--to", folder].into_iter().chain(flags.split(' ')).collect()
}

/// A simulation's files, by their paths in its folder, and its true runs.
#[derive(PartialEq)]
struct Simulated {
    files: BTreeMap<String, Vec<u8>>,
    runs: Vec<Run>,
    true_legs: usize,
}

#[derive(PartialEq)]
struct Run {
    date: String,
    trip_id: String,
    boardings: f64,
    peak_load: f64,
    is_over_capacity: bool,
}

static YEAR: LazyLock<Simulated> = LazyLock::new(|| Simulated::new(&town(), FLAGS, "2"));

impl Simulated {
    fn new(agency: &Agency, flags: &str, threads: &str) -> Self {
        let mut command = agency.command(&arguments("sim", flags));
        let output = command.env("RAYON_NUM_THREADS", threads).output().unwrap();
        assert!(output.status.success(), "{}", String::from_utf8_lossy(&output.stderr));
        let folder = agency.path("sim");
        let files = files_under(&folder).into_iter().map(|file| {
            (file.strip_prefix(&folder).unwrap().display().to_string(), fs::read(&file).unwrap())
        });
        let true_legs = parquet(folder.join("truth/legs.parquet")).len();
        let mut simulated = Self { files: files.collect(), runs: Vec::new(), true_legs };
        let rows = parquet(folder.join("truth/runs.parquet"));
        let [boardings, peak, capacity] =
            ["boardings", "peak_load", "capacity"].map(|name| rows.longs(name).unwrap());
        let (trip_id, days) = (rows.text("trip_id").unwrap(), simulated.days());
        let dates = days.iter().flat_map(|day| vec![&day["service_date"]; number(day, "trips")]);
        simulated.runs.extend(dates.enumerate().map(|(row, date)| Run {
            date: date.clone(),
            trip_id: trip_id.get(row).to_owned(),
            boardings: boardings.value(row) as f64,
            peak_load: peak.value(row) as f64,
            is_over_capacity: peak.value(row) > capacity.value(row),
        }));
        assert_eq!(simulated.runs.len(), rows.len());
        simulated
    }

    /// A file that is not there has no rows.
    fn rows(&self, file: &str) -> Vec<Row> {
        let contents = self.files.get(file).map_or(&[][..], Vec::as_slice);
        csv::Reader::from_reader(contents).deserialize().map(Result::unwrap).collect()
    }

    fn days(&self) -> Vec<Row> {
        self.rows("truth/days.csv")
    }

    fn taps(&self, day: &Row) -> Vec<Row> {
        self.rows(&format!("taps/{}.csv", day["service_date"]))
    }

    fn of_feed(&self, day: &Row, file: &str) -> Vec<Row> {
        self.rows(&format!("feeds/{}/{file}.txt", day["feed_version"]))
    }

    /// The ids of the trips that a day's feed runs on it, by the rules of GTFS.
    fn trips_due(&self, day: &Row) -> BTreeSet<String> {
        let date: NaiveDate = day["service_date"].parse().unwrap();
        let (weekday, date) = (date.format("%A").to_string(), date.format("%Y%m%d").to_string());
        let mut services = BTreeSet::new();
        for row in self.of_feed(day, "calendar") {
            if row[&weekday.to_lowercase()] == "1"
                && (&row["start_date"]..=&row["end_date"]).contains(&&date)
            {
                services.insert(row["service_id"].clone());
            }
        }
        for row in self.of_feed(day, "calendar_dates").iter().filter(|row| row["date"] == date) {
            let is_a_change = match row["exception_type"].as_str() {
                "1" => services.insert(row["service_id"].clone()),
                _ => services.remove(&row["service_id"]),
            };
            assert!(is_a_change, "{row:?}");
        }
        let trips = self.of_feed(day, "trips");
        column(trips.iter().filter(|trip| services.contains(&trip["service_id"])), "trip_id")
    }

    /// For each version in order, the rows of a table of the truth by their identity.
    fn by_identity(&self, file: &str, kind: Option<&str>) -> Vec<BTreeMap<String, Row>> {
        let mut versions: BTreeMap<String, BTreeMap<_, _>> = BTreeMap::new();
        for row in
            self.rows(file).into_iter().filter(|row| row.get("kind").map(String::as_str) == kind)
        {
            versions
                .entry(row["feed_version"].clone())
                .or_default()
                .insert(row["identity"].clone(), row);
        }
        versions.into_values().collect()
    }
}

fn number(row: &Row, name: &str) -> usize {
    row[name].parse().unwrap()
}

fn column<'a>(rows: impl IntoIterator<Item = &'a Row>, name: &str) -> BTreeSet<String> {
    rows.into_iter().map(|row| row[name].clone()).collect()
}

fn day_with<'a>(days: &'a [Row], name: &str, value: &str) -> &'a Row {
    days.iter().find(|day| day[name] == value).unwrap()
}

#[test]
fn each_day_runs_the_trips_of_its_own_feed_and_taps_in_that_feeds_ids() {
    let days = YEAR.days();
    assert_eq!((days.len(), column(&days, "feed_version").len()), (21, 4));
    for day in &days {
        let info = &YEAR.of_feed(day, "feed_info")[0];
        assert_eq!(info["feed_version"], day["feed_version"]);
        assert_eq!(info["feed_start_date"], day["feed_version"].replace('-', ""));
        let runs = YEAR.runs.iter().filter(|run| run.date == day["service_date"]);
        assert_eq!(BTreeSet::from_iter(runs.map(|run| run.trip_id.clone())), YEAR.trips_due(day));
        let trips = YEAR.of_feed(day, "trips");
        let line_of =
            BTreeMap::from_iter(trips.iter().map(|row| (&row["trip_id"], &row["route_id"])));
        let calls = YEAR.of_feed(day, "stop_times");
        let calls = calls.iter().map(|call| (line_of[&call["trip_id"]], &call["stop_id"]));
        let calls = BTreeSet::from_iter(calls);
        assert!(
            YEAR.taps(day).iter().all(|tap| calls.contains(&(&tap["line_id"], &tap["stop_id"])))
        );
    }
}

#[test]
fn every_kind_of_id_changes_with_each_feed_and_some_come_to_mean_other_things() {
    let tables = ["line", "stop", "service"].map(|kind| ("truth/ids.csv", Some(kind), "id"));
    for (file, kind, id) in tables.into_iter().chain([("truth/trips.csv", None, "trip_id")]) {
        let versions = YEAR.by_identity(file, kind);
        assert_eq!(versions.len(), 4);
        for [old, new] in versions.array_windows() {
            let (old_ids, new_ids) = (column(old.values(), id), column(new.values(), id));
            assert!(new_ids.len() == new.len() && !new_ids.is_subset(&old_ids), "{kind:?}");
            let kept = || new.iter().filter_map(|(identity, row)| Some((old.get(identity)?, row)));
            assert!(kept().any(|(was, is)| was[id] != is[id] && old_ids.contains(&is[id])));
            assert!(kept().all(|(was, is)| was.get("name") == is.get("name")));
        }
    }
}

#[test]
fn each_feed_moves_a_few_trips_by_minutes_withdraws_one_and_adds_one() {
    let start = |trip: &Row| trip["departure"].parse::<chrono::NaiveTime>().unwrap();
    for [old, new] in YEAR.by_identity("truth/trips.csv", None).array_windows() {
        let kept = new.iter().filter_map(|(identity, trip)| Some((old.get(identity)?, trip)));
        let mut moves =
            Vec::from_iter(kept.map(|(was, is)| (start(is) - start(was)).num_minutes()));
        assert_eq!((old.len(), new.len()), (moves.len() + 1, moves.len() + 1));
        moves.retain(|&minutes| minutes != 0);
        assert!(
            moves.len() == 4 && moves.iter().all(|by| (2..=4).contains(&by.abs())),
            "{moves:?}"
        );
    }
}

#[test]
fn a_holiday_has_a_sundays_trips_and_riders() {
    let days = YEAR.days();
    let holiday = day_with(&days, "is_holiday", "true");
    assert!(
        holiday["service_date"].parse::<NaiveDate>().unwrap().weekday().number_from_monday() < 6
    );
    let [sunday, monday] =
        ["2024-03-10", "2024-03-04"].map(|date| day_with(&days, "service_date", date));
    assert_eq!((&holiday["day_type"], &holiday["trips"]), (&sunday["day_type"], &sunday["trips"]));
    let riders = |day| number(day, "boardings") as f64;
    assert!((0.6..1.5).contains(&(riders(holiday) / riders(sunday))));
    assert!(riders(holiday) < 0.5 * riders(monday));
}

#[test]
fn school_trips_are_overloaded_in_term_and_the_break_has_neither_them_nor_their_pupils() {
    let (days, trips) = (YEAR.days(), YEAR.rows("truth/trips.csv"));
    let mut cards: [BTreeMap<String, usize>; 2] = Default::default();
    for day in days.iter().filter(|day| day["day_type"] == "weekday") {
        let of_feed = trips.iter().filter(|trip| trip["feed_version"] == day["feed_version"]);
        let ids = column(of_feed.filter(|trip| trip["is_school_trip"] == "true"), "trip_id");
        let runs = YEAR.runs.iter().filter(|run| run.date == day["service_date"]);
        let runs = Vec::from_iter(runs.filter(|run| ids.contains(&run.trip_id)));
        let is_break = day["season"] == "school_holidays";
        assert_eq!(runs.len(), if is_break { 0 } else { 4 });
        assert_eq!(runs.iter().any(|run| run.is_over_capacity), !is_break);
        for card in column(&YEAR.taps(day), "card_id") {
            *cards[usize::from(is_break)].entry(card).or_default() += 1;
        }
    }
    // 41 pupils take the school trips, and 15% of the 300 other riders study too.
    let regulars = cards[0].iter().filter(|(_, days)| **days >= 5);
    let (stay, pause): (Vec<_>, Vec<_>) =
        regulars.partition(|(card, _)| cards[1].contains_key(*card));
    assert!((60..100).contains(&pause.len()) && stay.len() > 80, "{} {}", pause.len(), stay.len());

    let pipeline = String::from_utf8_lossy(&YEAR.files["pipeline.toml"]);
    assert_mentions(
        &pipeline,
        &["[\"feeds/*\"]", "school_holidays = [\"2024-03-11..2024-03-17\"]"],
    );
    let back = day_with(&days, "service_date", "2024-03-18");
    assert_eq!((&*back["feed_version"], &*back["is_school_day"]), ("2024-03-18", "true"));
}

#[test]
fn one_file_is_lost_and_one_ends_at_midday_while_the_truth_is_whole() {
    let days = YEAR.days();
    assert_eq!(YEAR.true_legs, days.iter().map(|day| number(day, "boardings")).sum::<usize>());
    for day in &days {
        assert_eq!(column(&YEAR.taps(day), "tap_id").len(), number(day, "taps"));
    }
    let short = days.iter().filter(|day| day["taps"] != day["boardings"]);
    assert_eq!(Vec::from_iter(short.map(|day| &day["file"])), ["lost", "half"]);
    let lost = format!("taps/{}.csv", day_with(&days, "file", "lost")["service_date"]);
    assert!(!YEAR.files.contains_key(&lost));
    let times = column(&YEAR.taps(day_with(&days, "file", "half")), "time");
    assert!(("10".."12").contains(&&times.last().unwrap()[11..13]), "{times:?}");
}

#[test]
#[ignore = "it takes thousands of riders, for `make test-release`"]
fn the_riders_follow_the_trend_and_the_day_of_the_week_that_the_truth_gives() {
    let flags = "--year --days 28 --start 2024-03-04 --riders 4000 --bus-capacity 10 --trend -10";
    let days = Simulated::new(&town(), flags, "2").days();
    let figure = |day: &Row, name: &str| day[name].parse::<f64>().unwrap();
    assert_eq!(figure(&days[14], "level"), 0.9487);
    let school_days = || days.iter().filter(|day| day["is_school_day"] == "true");
    let spread = |values: Vec<f64>| {
        values.iter().copied().fold(0.0, f64::max) / values.into_iter().fold(f64::MAX, f64::min)
    };
    let demand = |day: &Row| figure(day, "level") * figure(day, "weekday_factor");
    let raw = spread(school_days().map(|day| figure(day, "boardings")).collect());
    let left = spread(school_days().map(|day| figure(day, "boardings") / demand(day)).collect());
    assert!(raw > 1.15 && left < 1.08, "{raw} {left}");
}

#[test]
fn threads_change_nothing_and_a_new_year_replaces_an_old_one_whole() {
    let agency = town();
    let other = Simulated::new(&agency, "--year --days 21 --start 2031-01-01 --riders 20", "1");
    assert_eq!(other.days()[0]["service_date"], "2031-01-01");
    assert!(Simulated::new(&agency, FLAGS, "1") == *YEAR);

    agency.write("sim/feeds/mine.zip", "");
    assert_mentions(&agency.fails(&arguments("sim", FLAGS)), &["mine.zip"]);
    assert!(agency.path("sim/pipeline.toml").exists());
    agency.ok(&arguments("sim", "--days 1 --riders 20"));
    assert!(!agency.path("sim/truth/days.csv").exists());
}

#[test]
fn a_year_needs_a_timetable_and_three_weeks() {
    assert_mentions(&town().fails(&arguments("sim", "--year --days 20")), &["--days", "21"]);
    let untimed = Agency::with_city("red: A B C D E", "");
    assert_mentions(&untimed.fails(&arguments("sim", "--year")), &["GTFS"]);
    for flags in ["--trend 2", "--year --trend 11", "--year --trend nan"] {
        untimed.exits_with(2, &arguments("sim", flags));
    }
}
