//! What holds for any town and any edit, on seeded random ones.

use std::sync::Arc;

use elbowroom_scenario::{Compared, EditedTimetable, Outcome, TripChange};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use rayon::prelude::*;

use crate::town::*;

/// The red and the blue line meet at C, and the green one offers a detour around a part of the red.
const LINES: [(&str, [&str; 3]); 3] =
    [("red", ["A", "B", "C"]), ("blue", ["C", "D", "E"]), ("green", ["B1", "G", "C1"])];
const TRIPS_OF_A_LINE: i32 = 8;
const HEADWAY: i32 = 15;

struct RandomTown {
    random: ChaCha8Rng,
}

impl RandomTown {
    fn new(seed: u64) -> Self {
        Self { random: ChaCha8Rng::seed_from_u64(seed) }
    }

    fn trips(mut each: impl FnMut(&str, i32, [&'static str; 3]) -> Vec<String>) -> EditedTimetable {
        let mut trips = Vec::new();
        for (line, stops) in LINES {
            trips.extend((0..TRIPS_OF_A_LINE).flat_map(|number| each(line, number, stops)));
        }
        timetable(&trips)
    }

    fn original() -> EditedTimetable {
        Self::trips(|line, number, stops| vec![trip_text(line, number, stops, 0)])
    }

    /// Some trips are cut, some moved, some doubled, and some end elsewhere.
    fn edit(&mut self) -> EditedTimetable {
        Self::trips(|line, number, stops| {
            let shifted = |minutes| trip_text(line, number, stops, minutes);
            match self.random.random_range(0..8) {
                0 | 1 => Vec::new(),
                2 => vec![shifted(self.random.random_range(-7..=7))],
                3 => vec![shifted(0), shifted(4).replace('/', "/extra-")],
                4 => vec![trip_text(line, number, [stops[0], stops[1], "G"], 0)],
                _ => vec![shifted(0)],
            }
        })
    }

    /// Journeys of one leg, in groups of up to `most`.
    fn direct_riders(&mut self, most: u32) -> String {
        let groups = (0..40).map(|_| {
            let (line, stops) = LINES[self.random.random_range(0..LINES.len())];
            let (from, to) = [(0, 1), (0, 2), (1, 2)][self.random.random_range(0..3)];
            let number = self.random.random_range(0..TRIPS_OF_A_LINE);
            let riders = self.random.random_range(1..=most);
            format!("{riders} {line}{number} {} {}", stops[from], stops[to])
        });
        Vec::from_iter(groups).join(", ")
    }

    /// The same, and riders who change at C.
    fn riders(&mut self, most: u32) -> String {
        let changing =
            (0..TRIPS_OF_A_LINE - 1).map(|at| format!(", 5 red{at} A C blue{} C E", at + 1));
        self.direct_riders(most) + &String::from_iter(changing)
    }
}

fn trip_text(line: &str, number: i32, stops: [&str; 3], minutes_later: i32) -> String {
    let calls = stops.iter().zip(0..).map(|(stop, position)| {
        let minute = 8 * 60 + HEADWAY * number + 5 * position + minutes_later;
        format!("{stop} {:02}:{:02}", minute / 60, minute % 60)
    });
    format!("{line}/{line}{number}: {}", Vec::from_iter(calls).join(", "))
}

/// Drops the trips that end at G. A rider could change there, and would then board twice.
fn without_detours(mut edit: EditedTimetable) -> EditedTimetable {
    let trips = &mut Arc::make_mut(&mut edit.timetable).trips;
    trips.retain(|trip| !edit.network.patterns[trip.pattern].id.ends_with('G'));
    edit
}

#[test]
fn nobody_moves_on_the_days_own_timetable_however_crowded() {
    let town = RandomTown::original();
    for seed in 0..10 {
        let riders = RandomTown::new(seed).riders(45);
        let outcome = baseline(observe(&town, &riders)).evaluate(&town).unwrap();
        for trip in &outcome.trips {
            assert_eq!((trip.change, trip.figures.after), (TripChange::Kept, trip.figures.before));
        }
        assert_eq!((outcome.journeys.on_other_trips, times(&outcome)), (0.0, [(0.0, 0.0); 3]));
        let waits = outcome.journeys.time.wait_seconds;
        assert_eq!(waits.after, waits.before);
    }
}

#[test]
fn every_rider_boards_once_or_is_counted_as_lost_and_no_trip_becomes_overloaded() {
    let town = RandomTown::original();
    let (mut moved, mut lost) = (0.0, 0.0);
    for seed in 0..20 {
        let mut random = RandomTown::new(seed);
        let baseline = baseline(observe(&town, &random.direct_riders(45)));
        let Outcome { trips, journeys, .. } =
            baseline.evaluate(&without_detours(random.edit())).unwrap();
        let total = Compared::total(&trips);
        assert_eq!(total.before.riders, journeys.all, "seed {seed}");
        let without = journeys.without_room + journeys.without_way;
        assert_eq!(total.after.riders + without, journeys.all, "seed {seed}");
        assert_eq!(total.after.tapped_riders, total.after.riders, "seed {seed}");
        for trip in &trips {
            let limit = trip.capacity.max(trip.figures.before.peak_load);
            assert!(trip.figures.after.peak_load <= limit, "seed {seed}: {trip:?}");
        }
        moved += journeys.on_other_trips;
        lost += without;
    }
    assert!(moved > 0.0 && lost > 0.0);
}

/// The town also has an express along the red line, and a quick line between the stops beside its ends.
fn with_rivals() -> Vec<String> {
    let mut trips = Vec::new();
    for number in 0..TRIPS_OF_A_LINE {
        trips.extend(LINES.map(|(line, stops)| trip_text(line, number, stops, 0)));
        let [leaves, arrives] = [2, 6].map(|minutes| 8 * 60 + HEADWAY * number + minutes);
        let [leaves, arrives] =
            [leaves, arrives].map(|at| format!("{:02}:{:02}", at / 60, at % 60));
        trips.push(format!("express/express{number}: A {leaves}, C {arrives}"));
        trips.push(format!("quick/quick{number}: A1 {leaves}, B2 {arrives}"));
    }
    trips
}

#[test]
fn taking_trips_away_saves_no_time_unless_it_makes_room_for_those_left_behind() {
    let trips = with_rivals();
    let town = timetable(&trips);
    let (mut later, mut earlier) = (0.0, 0.0);
    for seed in 0..30 {
        let mut random = RandomTown::new(seed);
        let baseline = baseline(observe(&town, &random.riders(if seed < 20 { 5 } else { 30 })));
        let share = random.random.random_range(0.2..0.9);
        let kept = Vec::from_iter(trips.iter().filter(|_| random.random.random_bool(share)));
        let outcome = baseline.evaluate(&timetable(&kept)).unwrap();
        let time = outcome.journeys.time;
        let left_behind = Compared::total(&outcome.trips).before.left_behind;
        assert!(time.sooner.riders <= left_behind && (seed >= 20 || left_behind == 0.0), "{seed}");
        if left_behind == 0.0 {
            assert!(time.seconds_lost() >= 0.0, "seed {seed}");
            assert!(time.wait_seconds.after >= time.wait_seconds.before, "seed {seed}");
        }
        later += time.later.riders;
        earlier += time.set_out_earlier.riders;
    }
    assert!(later > 0.0 && earlier > 0.0);
}

#[test]
fn adding_trips_to_an_uncrowded_town_saves_time_and_costs_nobody_any() {
    let town = RandomTown::original();
    for seed in 0..10 {
        let mut random = RandomTown::new(seed);
        let baseline = baseline(observe(&town, &random.riders(4)));
        let more = RandomTown::trips(|line, number, stops| {
            let extra = trip_text(line, number, stops, -random.random.random_range(3..12));
            vec![trip_text(line, number, stops, 0), extra.replace('/', "/extra-")]
        });
        let outcome = baseline.evaluate(&more).unwrap();
        assert!(outcome.journeys.time.seconds_lost() < 0.0, "seed {seed}");
        assert_eq!(times(&outcome)[1..], [(0.0, 0.0); 2], "seed {seed}");
    }
}

#[test]
fn new_ids_for_everything_change_no_figure_of_an_edit() {
    let town = RandomTown::original();
    for seed in 0..10 {
        let mut random = RandomTown::new(seed);
        let baseline = baseline(observe(&town, &random.riders(4)));
        let edit = without_detours(random.edit());
        let [plain, renumbered] = [edit.clone(), with_ids_passed_on(edit)].map(|edit| {
            let Outcome { trips, journeys, .. } = baseline.evaluate(&edit).unwrap();
            let total = Compared::total(&trips).after;
            (total.trips, total.riders, total.peak_load, journeys.without_way, journeys.time.later)
        });
        assert_eq!(plain, renumbered, "seed {seed}");
    }
}

#[test]
fn an_evaluation_leaves_no_trace_in_the_next() {
    let town = RandomTown::original();
    let mut random = RandomTown::new(1);
    let riders = random.riders(30);
    let (one, other) = (random.edit(), random.edit());
    let shared = baseline(observe(&town, &riders));
    let outcomes = [&one, &other, &one].map(|edit| shared.evaluate(edit).unwrap());
    assert_ne!(outcomes[0], outcomes[1]);
    assert_eq!(outcomes[0], outcomes[2]);
    assert_eq!(outcomes[1], baseline(observe(&town, &riders)).evaluate(&other).unwrap());
}

#[test]
fn threads_change_nothing() {
    let town = RandomTown::original();
    let mut random = RandomTown::new(2);
    // More journeys than are unpacked at a time.
    let riders = random.riders(250);
    let edits = [random.edit(), random.edit(), random.edit()];
    let on_threads = |threads| {
        elbowroom_model::thread_pool(Some(threads)).unwrap().install(|| {
            let baseline = baseline(observe(&town, &riders));
            edits.par_iter().map(|edit| baseline.evaluate(edit).unwrap()).collect::<Vec<_>>()
        })
    };
    let alone = on_threads(1);
    assert!(alone[0].journeys.all > 4096.0);
    assert_eq!(alone, on_threads(4));
}

#[test]
fn the_order_of_the_journeys_changes_nothing() {
    let town = RandomTown::original();
    for seed in 0..5 {
        let mut random = RandomTown::new(seed);
        let (riders, edit) = (random.riders(30), random.edit());
        let reversed = Vec::from_iter(riders.rsplit(", ")).join(", ");
        let [one, other] = [riders, reversed]
            .map(|riders| baseline(observe(&town, &riders)).evaluate(&edit).unwrap());
        assert_eq!(one, other, "seed {seed}");
    }
}
