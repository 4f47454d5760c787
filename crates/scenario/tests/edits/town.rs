//! A timetable and a day's riders, in a few lines of text.
//!
//! `red/first: A 08:00, B 08:10` is the trip `first` of the line `red`. A stop's name is its place:
//! each letter lies 2 km further east, and each digit after it 100 m further north.
//!
//! `10 first A B, 5 first A B shuttle B C` is ten riders from A to B, and five who change there.
//! Every trip is run by a bus for 50, and its loads are those of its riders.

use std::collections::HashMap;
use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_model::{
    LatLon, Line, LineIx, Network, Pattern, PatternIx, PatternStop, Service, Stop, StopIx,
    StopTime, Timetable, Timezone, TimingIx, Trip, Walking, Walks,
};
use elbowroom_scenario::{
    Baseline, DayTripIx, EditedTimetable, Fleet, ObservedDay, ObservedLeg, ObservedRun, Outcome,
    Schedule, TripOutcome,
};

pub(crate) const DATE: NaiveDate = NaiveDate::from_ymd_opt(2024, 5, 6).unwrap();
pub(crate) const CAPACITY: f64 = 50.0;
/// Of a line on which no bus was seen.
pub(crate) const DEFAULT_CAPACITY: f64 = 70.0;

pub(crate) const FIRST: &str = "red/first: A 08:00, B 08:10, D 08:20";
pub(crate) const SECOND: &str = "red/second: A 08:20, B 08:30, D 08:40";
pub(crate) const THIRD: &str = "red/third: A 08:40, B 08:50, D 09:00";
pub(crate) const MORNING: [&str; 3] = [FIRST, SECOND, THIRD];
pub(crate) const MORNING_RIDERS: &str = "10 first A D, 40 second A D, 30 third A D";

/// The riders of the trips `before`, on the trips `after`.
pub(crate) fn evaluate(before: &[&str], riders: &str, after: &[&str]) -> Outcome {
    baseline(observe(&timetable(before), riders)).evaluate(&timetable(after)).unwrap()
}

/// Each trip as `first kept 10>10`, with its peak load before and after.
pub(crate) fn peaks(outcome: &Outcome) -> Vec<String> {
    let describe = |trip: &TripOutcome| {
        let peak = trip.figures.map(|figures| figures.peak_load);
        format!("{} {} {}>{}", trip.trip_id, trip.change.name(), peak.before, peak.after)
    };
    outcome.trips.iter().map(describe).collect()
}

/// The riders who arrive sooner, who arrive later and who set out earlier, each with their mean minutes.
pub(crate) fn times(outcome: &Outcome) -> [(f64, f64); 3] {
    let time = outcome.journeys.time;
    [time.sooner, time.later, time.set_out_earlier]
        .map(|group| (group.riders, group.seconds / group.riders.max(1.0) / 60.0))
}

pub(crate) fn trip<'a>(outcome: &'a Outcome, id: &str) -> &'a TripOutcome {
    outcome.trips.iter().find(|trip| trip.trip_id == id).unwrap()
}

pub(crate) fn baseline(day: ObservedDay) -> Baseline {
    Baseline::new(day, Walking::default(), Timezone::named("UTC").unwrap())
}

/// It runs on [`DATE`] alone.
pub(crate) fn timetable(trips: &[impl AsRef<str>]) -> EditedTimetable {
    let service = Service { weekdays: 0x7f, first: DATE, last: DATE, ..Service::default() };
    let mut timetable = Timetable { services: vec![service], ..Timetable::default() };
    let mut network = Network::default();
    for text in trips {
        let (name, calls) = text.as_ref().split_once(": ").unwrap();
        let (line, id) = name.split_once('/').unwrap();
        let calls = calls.split(", ").map(|call| call.split_once(' ').unwrap());
        let (stops, times): (Vec<_>, Vec<_>) = calls.map(|(at, time)| (at, seconds(time))).unzip();
        let offsets = times.iter().map(|time| time - times[0]);
        let stop_time = |time| StopTime { arrival: time, departure: time, ..StopTime::default() };
        timetable.trips.push(Trip {
            id: id.into(),
            pattern: pattern(&mut network, line, &stops),
            start: times[0],
            timing: TimingIx::new(timetable.timings.len()),
            ..Trip::default()
        });
        timetable.timings.push(offsets.map(stop_time).collect());
    }
    timetable.trips.sort_by_key(|trip| (trip.pattern, trip.start));
    let walks = Arc::new(Walks::new(&network, &Walking::default()));
    EditedTimetable { network: network.into(), walks, timetable: timetable.into(), date: DATE }
}

/// Each stop, line and trip takes the id of the next.
pub(crate) fn with_ids_passed_on(mut town: EditedTimetable) -> EditedTimetable {
    fn pass_on<'a>(ids: impl Iterator<Item = &'a mut String>) {
        ids.reduce(|previous, id| {
            std::mem::swap(previous, id);
            id
        });
    }
    let network = Arc::make_mut(&mut town.network);
    pass_on(network.stops.iter_mut().map(|stop| &mut stop.id));
    pass_on(network.lines.iter_mut().map(|line| &mut line.id));
    pass_on(Arc::make_mut(&mut town.timetable).trips.iter_mut().map(|trip| &mut trip.id));
    town
}

pub(crate) fn observe<'a>(town: &'a EditedTimetable, riders: &str) -> ObservedDay<'a> {
    let mut day = empty_day(town);
    let journeys = riders.split(", ").map(|journey| {
        let words = Vec::from_iter(journey.split(' '));
        (words[0].parse::<u32>().unwrap(), words[1..].as_chunks::<3>().0.to_vec())
    });
    let journeys = Vec::from_iter(journeys);
    let runs = town.timetable.trips.iter().map(|trip| {
        let on_trip = journeys.iter().filter(|(_, legs)| legs.iter().any(|leg| leg[0] == trip.id));
        let boardings = on_trip.map(|(riders, _)| f64::from(*riders)).sum();
        (trip.id.as_str(), add_run(&mut day, town, &trip.id, boardings))
    });
    let runs = HashMap::<_, _>::from_iter(runs);
    for (riders, legs) in &journeys {
        let legs = legs.iter().map(|&[id, from, to]| {
            for position in position(town, id, from)..position(town, id, to) {
                day.add_load(runs[id], position, f64::from(*riders));
            }
            ObservedLeg { trip: Some(runs[id]), ..leg(town, id, from, to) }
        });
        let legs = Vec::from_iter(legs);
        (0..*riders).for_each(|_| day.add_journey(1.0, legs.iter().copied()));
    }
    day
}

pub(crate) fn empty_day(town: &EditedTimetable) -> ObservedDay<'_> {
    let fleet = Fleet { line_capacity: Default::default(), default_capacity: DEFAULT_CAPACITY };
    ObservedDay::new(Schedule::new(&town.network, &town.timetable, DATE), fleet).unwrap()
}

pub(crate) fn add_run(
    day: &mut ObservedDay,
    town: &EditedTimetable,
    id: &str,
    boardings: f64,
) -> DayTripIx {
    let trip = planned(town, id);
    let line_id = &town.network.lines[town.network.patterns[trip.pattern].line].id;
    let trip = Some((id, trip.start));
    day.add_run(ObservedRun { line_id, trip, boardings, capacity: CAPACITY }).unwrap()
}

/// One rider, who taps as a trip leaves, on a run that matched no trip.
pub(crate) fn leg(town: &EditedTimetable, id: &str, from: &str, to: &str) -> ObservedLeg {
    let trip = planned(town, id);
    let [from, to] = [from, to].map(|stop| position(town, id, stop));
    let calls = &town.network.patterns[trip.pattern].stops;
    ObservedLeg {
        pattern: trip.pattern,
        trip: None,
        board_stop: calls[from].stop,
        board_position: from,
        board_time: trip.start + town.timetable.timings[trip.timing][from].departure,
        alight_stop: Some(calls[to].stop),
        riders: 1.0,
    }
}

pub(crate) fn seconds(time: &str) -> i32 {
    let (hours, minutes) = time.split_once(':').unwrap();
    3600 * hours.parse::<i32>().unwrap() + 60 * minutes.parse::<i32>().unwrap()
}

fn planned<'a>(town: &'a EditedTimetable, id: &str) -> &'a Trip {
    town.timetable.trips.iter().find(|trip| trip.id == id).unwrap()
}

fn position(town: &EditedTimetable, id: &str, stop: &str) -> usize {
    let calls = &town.network.patterns[planned(town, id).pattern].stops;
    calls.iter().position(|call| town.network.stops[call.stop].id == stop).unwrap()
}

fn pattern(network: &mut Network, line: &str, stops: &[&str]) -> PatternIx {
    let id = format!("{line} {}", stops.join(" "));
    let line = Line { id: line.into(), name: line.into(), ..Line::default() };
    let line = LineIx::new(index_in(&mut network.lines, line));
    let stops = stops.iter().map(|name| PatternStop {
        stop: StopIx::new(index_in(&mut network.stops, stop(name))),
        can_board: true,
        can_alight: true,
        metres: 0.0,
        minutes: 0.0,
        occupancy: None,
    });
    let pattern = Pattern { id, line, stops: stops.collect(), ..Pattern::default() };
    PatternIx::new(index_in(&mut network.patterns, pattern))
}

fn stop(name: &str) -> Stop {
    const METRES_IN_A_DEGREE: f64 = 111_195.0;
    let east = 2000.0 * f64::from(name.as_bytes()[0] - b'A');
    let north = 100.0 * name[1..].parse().unwrap_or(0.0);
    let position =
        LatLon { lat: north / METRES_IN_A_DEGREE, lon: 10.0 + east / METRES_IN_A_DEGREE };
    Stop { id: name.into(), name: name.into(), position: Some(position), ..Stop::default() }
}

/// Adds the item if it is new.
fn index_in<T: PartialEq>(items: &mut Vec<T>, item: T) -> usize {
    items.iter().position(|other| *other == item).unwrap_or_else(|| {
        items.push(item);
        items.len() - 1
    })
}
