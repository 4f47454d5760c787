//! The summaries of a few made-up runs and journeys, against figures worked out by hand.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{NaiveDate, NaiveTime};
use elbowroom_model::lineage::{Aliases, Register};
use elbowroom_model::{
    Calendar, DayType, LatLon, Line, LineIx, Network, Pattern, PatternStop, Service, Stop, StopIx,
    StopTime, Timetable, Trip,
};
use elbowroom_store::schema::{districts, loads, od_pairs, runs, stop_activity, trip_loads};
use elbowroom_store::tables::{Columns, Labels, Rows};
use elbowroom_store::{DayReport, Gap, GapKind};

use super::*;

const EIGHT: i64 = 8 * 3600;
/// The scheduled seconds from one stop to the next.
const HOP: i64 = 100;
const CAPACITY: f64 = 50.0;

/// One line with one pattern through all the stops, which lie north of each other at these degrees.
fn line_through(stops: &[(&str, f64)]) -> Network {
    let call = |stop| PatternStop {
        stop: StopIx::new(stop),
        can_board: true,
        can_alight: true,
        metres: 500.0,
        minutes: 2.0,
        occupancy: None,
    };
    let stop = |&(id, lat): &(&str, f64)| Stop {
        id: id.into(),
        name: format!("{id} Street"),
        position: LatLon::new(50.0 + lat, 10.0),
        ..Stop::default()
    };
    let calls = (0..stops.len()).map(call).collect();
    Network {
        stops: stops.iter().map(stop).collect(),
        lines: vec![Line { id: "red".into(), name: "Red".into(), ..Line::default() }],
        patterns: vec![Pattern { id: "red-0".into(), stops: calls, ..Pattern::default() }],
    }
}

fn town() -> Network {
    line_through(&[("A", 0.0), ("B", 0.01), ("C", 0.02), ("D", 0.03)])
}

/// Trips by their ids and starts.
fn timetable(trips: &[(&str, i64)]) -> Timetable {
    let time = |at: i32| StopTime { departure: at * HOP as i32, ..StopTime::default() };
    let trip =
        |&(id, start): &(&str, i64)| Trip { id: id.into(), start: start as i32, ..Trip::default() };
    Timetable {
        services: vec![Service {
            weekdays: 0x1f,
            first: march(1),
            last: march(31),
            ..Service::default()
        }],
        trips: trips.iter().map(trip).collect(),
        timings: vec![(0..4).map(time).collect()],
        ..Timetable::default()
    }
}

fn march(day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2024, 3, day).unwrap()
}

fn local(date: NaiveDate, seconds: i64) -> i64 {
    date.and_time(NaiveTime::MIN).and_utc().timestamp() + seconds
}

fn texts<'a>(rows: &Rows, column: Labels<'a>) -> Vec<&'a str> {
    (0..rows.len()).map(|row| column.get(row)).collect()
}

#[derive(Clone)]
struct MadeUpRun {
    /// Empty for a run that matches no trip.
    trip: &'static str,
    start: i64,
    first_position: usize,
    /// At each stop: the load, the seconds late, and whether the time was seen.
    stops: Vec<(f64, i64, bool)>,
}

fn on_time(trip: &'static str, start: i64, loads: [f64; 4]) -> MadeUpRun {
    MadeUpRun { trip, start, first_position: 0, stops: loads.map(|load| (load, 0, true)).to_vec() }
}

/// The columns of `loads` that the summaries read. Riders get on or off, never both at a stop.
fn loads_of(date: NaiveDate, runs: &[MadeUpRun]) -> Rows {
    let stops = runs
        .iter()
        .enumerate()
        .flat_map(|(number, run)| (0..run.stops.len()).map(move |at| (number, run, at)));
    let stops = || stops.clone();
    let due = |run: &MadeUpRun, at: usize| {
        local(date, run.start + HOP * (run.first_position + at) as i64)
    };
    let gain = |run: &MadeUpRun, at: usize| {
        run.stops[at].0 - at.checked_sub(1).map_or(0.0, |before| run.stops[before].0)
    };
    let columns = Columns::default()
        .text(loads::run_id, stops().map(|(number, ..)| number.to_string()))
        .text(loads::vehicle_id, stops().map(|_| "bus"))
        .text(loads::pattern_id, stops().map(|_| "red-0"))
        .text(loads::trip_id, stops().map(|(_, run, _)| run.trip))
        .int(loads::position, stops().map(|(_, run, at)| (run.first_position + at) as i32))
        .time(loads::departure_time, stops().map(|(_, run, at)| due(run, at) + run.stops[at].1))
        .time(
            loads::scheduled_time,
            stops().map(|(_, run, at)| (!run.trip.is_empty()).then(|| due(run, at))),
        )
        .float(loads::boardings, stops().map(|(_, run, at)| gain(run, at).max(0.0)))
        .float(loads::alightings, stops().map(|(_, run, at)| (-gain(run, at)).max(0.0)))
        .float(loads::load, stops().map(|(_, run, at)| run.stops[at].0))
        .float(loads::capacity, stops().map(|_| CAPACITY))
        .text(loads::source, stops().map(|_| "taps"))
        .flag(loads::is_seen, stops().map(|(_, run, at)| run.stops[at].2));
    Rows::of(&columns).unwrap()
}

fn runs_of(date: NaiveDate, timetable: &Timetable, runs: &[MadeUpRun]) -> Rows {
    let (network, loads) = (town(), loads_of(date, runs));
    let table = RunsTable::new(date, DayType::Weekday, &network, Some(timetable));
    Rows::of(&table.columns(&LoadedRuns::new(&loads, &network).unwrap()).unwrap()).unwrap()
}

#[test]
fn a_run_is_fullest_at_the_first_stop_that_it_leaves_so_full() {
    let made_up = [
        on_time("", EIGHT, [10.0, 60.0, 60.0, 0.0]),
        on_time("", EIGHT + 900, [20.0, 5.0, 15.0, 0.0]),
    ];
    let rows = runs_of(march(4), &timetable(&[]), &made_up);
    assert_eq!(texts(&rows, rows.get(runs::peak_stop_id).unwrap()), ["B", "A"]);
    assert_eq!(rows.get(runs::peak_load).unwrap(), [60.0, 20.0]);
    assert_eq!(rows.get(runs::boardings).unwrap(), [60.0, 30.0]);
    assert_eq!(rows.get(runs::load_factor).unwrap(), [1.2, 0.4]);
    assert_eq!(rows.get(runs::occupancy).unwrap(), [1.0, 0.4]);
    assert_eq!(rows.get(runs::delay_seconds).unwrap(), [None, None]);
}

#[test]
fn delays_rest_on_seen_stops_and_headways_on_the_middle_one() {
    let stops = vec![(5.0, 30, true), (5.0, 240, true), (5.0, 900, false), (0.0, 60, true)];
    let late = MadeUpRun { stops, ..on_time("first", EIGHT, [0.0; 4]) };
    let timetable = timetable(&[("first", EIGHT), ("second", EIGHT + 600)]);
    let rows = runs_of(march(4), &timetable, &[on_time("second", EIGHT + 600, [0.0; 4]), late]);
    assert_eq!(rows.get(runs::delay_seconds).unwrap(), [Some(0), Some(60)]);
    assert_eq!(rows.get(runs::stops_seen).unwrap(), [Some(4), Some(3)]);
    assert_eq!(rows.get(runs::headway_seconds).unwrap(), [Some(600 - 240), None]);
    assert_eq!(rows.get(runs::scheduled_headway_seconds).unwrap(), [Some(600), None]);
}

#[test]
fn a_run_that_is_first_seen_on_the_way_keeps_its_trips_departure() {
    let stops = vec![(8.0, 20, true), (0.0, 20, true)];
    let run = MadeUpRun { trip: "first", start: EIGHT, first_position: 2, stops };
    let rows = runs_of(march(4), &timetable(&[("first", EIGHT)]), &[run]);
    assert_eq!(rows.get(runs::scheduled_time).unwrap(), [Some(local(march(4), EIGHT))]);
    assert_eq!(rows.get(runs::start_time).unwrap(), [local(march(4), EIGHT + 2 * HOP + 20)]);
    assert_eq!(rows.get(runs::stops).unwrap(), [2]);
}

#[test]
fn a_run_that_does_not_fit_the_network_is_left_out() {
    let loads = loads_of(march(4), &[on_time("", EIGHT, [1.0, 1.0, 1.0, 0.0])]);
    let shortened = line_through(&[("A", 0.0), ("B", 0.01)]);
    assert_eq!(LoadedRuns::new(&loads, &town()).unwrap().runs.len(), 1);
    assert_eq!(LoadedRuns::new(&loads, &shortened).unwrap().runs.len(), 0);
}

#[test]
fn activity_adds_up_by_stop_and_hour_with_the_riders_on_no_run() {
    let network = town();
    // The second run passes nine o'clock between B and C.
    let made_up =
        [on_time("", EIGHT, [4.0, 4.0, 0.0, 0.0]), on_time("", EIGHT + 3450, [1.5, 1.5, 0.0, 0.0])];
    let loads = loads_of(march(4), &made_up);
    let mut off_runs = Activity::default();
    off_runs.add(LineIx::new(0), StopIx::new(0), local(march(4), EIGHT), [0.25, 0.0]);
    off_runs.add(LineIx::new(1), StopIx::new(0), local(march(4), EIGHT), [100.0, 0.0]);
    let mut activity = Activity::default();
    activity.add_loads(&LoadedRuns::new(&loads, &network).unwrap(), &network).unwrap();
    activity.add_lines(&off_runs, 0..1);
    let rows = Rows::of(&activity.columns(march(4), &network)).unwrap();
    assert_eq!(texts(&rows, rows.get(stop_activity::stop_id).unwrap()), ["A", "C", "C"]);
    assert_eq!(rows.get(stop_activity::hour).unwrap(), [8, 8, 9]);
    assert_eq!(rows.get(stop_activity::boardings).unwrap(), [5.75, 0.0, 0.0]);
    assert_eq!(rows.get(stop_activity::alightings).unwrap(), [0.0, 4.0, 1.5]);
}

/// Over days from Monday 4 March on, with a load standard of 1. The first day ran on `earlier`.
fn trip_loads_over(
    earlier: &Timetable,
    today: &Timetable,
    days: &[(DayReport, Vec<MadeUpRun>)],
    calendar: &Calendar,
) -> Rows {
    let (network, aliases) = (town(), Aliases::default());
    let version = |timetable, in_force, is_todays| Version {
        network: &network,
        timetable,
        in_force,
        day: None,
        is_todays,
    };
    let versions = vec![
        version(earlier, (march(4), march(4)), false),
        version(today, (march(5), march(31)), true),
    ];
    let of_day = days.iter().map(|(day, _)| (day.date, usize::from(day.date > march(4)))).collect();
    let timetables = Timetables::new(versions, of_day, &network, &aliases, calendar);
    let mut trips = TripLoads::new(&network, &aliases, &timetables, calendar);
    for (day, runs) in days {
        let timetable = if day.date > march(4) { today } else { earlier };
        trips.add_day(day, &runs_of(day.date, timetable, runs)).unwrap();
    }
    Rows::of(&trips.columns(1.0)).unwrap()
}

fn from_monday(days: &[Vec<MadeUpRun>]) -> Vec<(DayReport, Vec<MadeUpRun>)> {
    let reports = (4..).map(|day| DayReport { date: march(day), ..DayReport::default() });
    reports.zip(days.iter().cloned()).collect()
}

fn trip_loads_of(timetable: &Timetable, days: &[Vec<MadeUpRun>]) -> Rows {
    trip_loads_over(timetable, timetable, &from_monday(days), &Calendar::default())
}

#[test]
fn a_trip_has_the_mean_and_spread_of_each_days_fullest_run() {
    let run = |loads| on_time("first", EIGHT, loads);
    let days = [
        vec![run([20.0, 0.0, 0.0, 0.0])],
        vec![run([0.0, 5.0, 0.0, 0.0]), run([50.0, 0.0, 0.0, 0.0]), run([0.0, 9.0, 0.0, 0.0])],
        vec![run([0.0, 0.0, 80.0, 0.0])],
    ];
    let rows = trip_loads_of(&timetable(&[("first", EIGHT)]), &days);
    assert_eq!(rows.get(trip_loads::days).unwrap(), [3]);
    assert_eq!(rows.get(trip_loads::peak_load).unwrap(), [50.0]);
    assert_eq!(rows.get(trip_loads::peak_load_p10).unwrap(), [26.0]);
    assert_eq!(rows.get(trip_loads::peak_load_p90).unwrap(), [74.0]);
    // A run that is exactly at the standard is not over it.
    assert_eq!(rows.get(trip_loads::days_overloaded).unwrap(), [1]);
    // C's one peak has more riders than A's two.
    assert_eq!(texts(&rows, rows.get(trip_loads::peak_stop_id).unwrap()), ["C"]);
}

#[test]
fn a_trip_keeps_its_days_when_it_is_renamed_or_moved_and_one_that_is_gone_is_marked() {
    let run = |trip, start| on_time(trip, start, [10.0, 0.0, 0.0, 0.0]);
    let earlier = timetable(&[("a", EIGHT), ("b", EIGHT + 1800)]);
    let today = timetable(&[("b", EIGHT + 120), ("unseen", EIGHT + 3000)]);
    let days = [vec![run("a", EIGHT), run("b", EIGHT + 1800)], vec![run("b", EIGHT + 120)]];
    let rows = trip_loads_over(&earlier, &today, &from_monday(&days), &Calendar::default());
    assert_eq!(texts(&rows, rows.get(trip_loads::departure).unwrap()), ["08:02:00", "08:30:00"]);
    assert_eq!(rows.get(trip_loads::days).unwrap(), [2, 1]);
    assert_eq!(rows.get(trip_loads::is_running).unwrap().unwrap(), [true, false]);
    assert_eq!(rows.get(trip_loads::last_date).unwrap().unwrap(), [march(5), march(4)]);
    assert_eq!(rows.get(trip_loads::trips_in_hour).unwrap().unwrap(), [Some(2), Some(2)]);
}

#[test]
fn fragments_days_with_a_gap_and_other_seasons_say_nothing_of_a_trips_peak() {
    let run = |load| on_time("first", EIGHT, [5.0, 5.0, load, 0.0]);
    let fragment = MadeUpRun { stops: vec![(5.0, 0, true), (0.0, 0, true)], ..run(0.0) };
    let timetable = timetable(&[("first", EIGHT)]);
    let mut days =
        from_monday(&[run(70.0), fragment.clone(), run(20.0), run(9.0)].map(|run| vec![run]));
    let lines = Some(["red".to_owned()].into());
    days[2].0.gaps.push(Gap {
        kind: GapKind::Hours,
        lines,
        has_sound_runs: false,
        reason: String::new(),
    });
    let seasons = [("break".to_owned(), vec![(march(7), march(8))])].into();
    let rows = trip_loads_over(
        &timetable,
        &timetable,
        &days,
        &Calendar { seasons, ..Calendar::default() },
    );
    assert_eq!(texts(&rows, rows.get(trip_loads::season).unwrap().unwrap()), ["", "break"]);
    assert_eq!(rows.get(trip_loads::peak_load).unwrap(), [70.0, 9.0]);
    assert_eq!(rows.get(trip_loads::is_partial).unwrap().unwrap(), [false, false]);
    let alone = trip_loads_of(&timetable, &[vec![fragment]]);
    assert_eq!(alone.get(trip_loads::is_partial).unwrap().unwrap(), [true]);
}

#[test]
fn half_hours_stand_in_for_trips_only_on_a_line_that_has_none() {
    let run = |start, load| on_time("", start, [load, 0.0, 0.0, 0.0]);
    let mut day = vec![run(EIGHT + 60, 10.0), run(EIGHT + 1799, 30.0), run(EIGHT + 1800, 20.0)];
    let rows = trip_loads_of(&timetable(&[]), &[day.clone()]);
    assert_eq!(rows.get(trip_loads::departure_seconds).unwrap(), [8 * 3600, 8 * 3600 + 1800]);
    assert_eq!(rows.get(trip_loads::peak_load).unwrap(), [30.0, 20.0]);

    day.push(on_time("first", EIGHT, [7.0, 0.0, 0.0, 0.0]));
    let rows = trip_loads_of(&timetable(&[("first", EIGHT)]), &[day]);
    assert_eq!(rows.get(trip_loads::peak_load).unwrap(), [7.0]);
}

fn journey(from: usize, to: usize, rider: u32) -> JourneyEnds {
    JourneyEnds { stops: [from, to].map(StopIx::new), rider, thousandths: 1000 }
}

/// Journeys a day by the ids of their ends. A and B are in the south, and C and D in the north.
fn pairs_of(then: &Network, days: &[Vec<JourneyEnds>]) -> BTreeMap<[String; 2], f64> {
    let today = town();
    let all = ["south", "north"].map(|id| (id.to_owned(), id.to_owned())).to_vec();
    let districts = Districts { all, of_stop: [0, 0, 1, 1].map(Some).to_vec() };
    let aliases = Aliases::new(Register::new(&today, &[]).follow(then, (march(4), march(4))));
    let places = places_today((march(4), then), &today, &aliases, &districts);
    let mut sums = PairSums::default();
    for journeys in days {
        let mut day = DayPairs::default();
        day.add(journeys);
        sums.add_day(day.bytes().to_vec().into(), &places);
    }
    let mut shown = ShownPairs::default();
    shown.add(DayType::Weekday, &sums, &districts);
    let rows = Rows::of(&shown.columns(&today, &districts)).unwrap();
    let ends = [od_pairs::from_id, od_pairs::to_id].map(|end| rows.get(end).unwrap());
    let ends = (0..rows.len()).map(|row| ends.map(|end| end.get(row).to_owned()));
    ends.zip(rows.get(od_pairs::journeys_per_day).unwrap().iter().copied()).collect()
}

#[test]
fn a_pair_is_shown_just_if_five_different_riders_travelled_it() {
    let (mut shown, mut hidden) = (0, 0);
    for seed in 0..200 {
        let mut state = seed;
        let mut below = |bound: u64| {
            state = elbowroom_infer::scramble(state + 1);
            (state % bound) as usize
        };
        let count = 1 + below(60);
        let mut draw = || journey(below(4), below(4), 1 + below(8) as u32);
        let days = [(); 2].map(|()| Vec::from_iter((0..count).map(|_| draw())));

        let mut riders: BTreeMap<[String; 2], Vec<u32>> = BTreeMap::new();
        for journey in days.iter().flatten() {
            let [from, to] = journey.stops.map(|stop| ["A", "B", "C", "D"][stop.index()]);
            let [from_side, to_side] =
                journey.stops.map(|stop| ["south", "north"][stop.index() / 2]);
            for ends in [[from, to], [from, to_side], [from_side, to_side]] {
                riders.entry(ends.map(str::to_owned)).or_default().push(journey.rider);
            }
        }
        hidden +=
            riders.extract_if(.., |_, riders| BTreeSet::from_iter(&*riders).len() < 5).count();
        shown += riders.len();
        let expected = riders.into_iter().map(|(ends, riders)| (ends, riders.len() as f64 / 2.0));
        assert_eq!(pairs_of(&town(), &days), expected.collect(), "seed {seed}");
    }
    assert!(shown > 100 && hidden > 100, "{shown} shown, {hidden} hidden");
}

#[test]
fn pairs_follow_their_stops_and_one_that_is_gone_still_counts_for_its_district() {
    // The id A was then that of a stop far away.
    let then = line_through(&[("old D", 0.03), ("A", 0.5), ("old A", 0.0), ("gone", 0.024)]);
    let day = (1..=5).flat_map(|rider| [0, 1, 3].map(|from| journey(from, 2, rider)));
    let expected = [(["D", "A"], 5.0), (["D", "south"], 5.0), (["north", "south"], 10.0)];
    assert_eq!(
        pairs_of(&then, &[day.collect()]),
        expected.map(|(ends, journeys)| (ends.map(str::to_owned), journeys)).into()
    );
}

#[test]
fn stops_that_lie_together_share_a_district() {
    let south = [("A", 0.0), ("B", 0.001), ("C", 0.002), ("D", 0.003), ("E", 0.004)];
    let north = [("X", 0.1), ("Y", 0.101), ("Z", 0.102)];
    let mut network = line_through(&[&south[..], &north].concat());
    network.stops.push(Stop { id: "unserved".into(), ..network.stops[0].clone() });
    let rows = Rows::of(&Districts::new(&network, None).unwrap().columns(&network)).unwrap();
    let expected = [&["around C"; 5][..], &["around Y"; 3]].concat();
    assert_eq!(texts(&rows, rows.get(districts::district_id).unwrap()), expected);
}
