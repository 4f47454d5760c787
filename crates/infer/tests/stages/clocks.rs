//! Wrong clocks, and the late vehicles that look like them.

use elbowroom_infer::Clock;

use crate::devices::timetabled;
use crate::town::city;

/// The minute and the stop of three visits on each of three runs, each so late on its trip.
fn visits(minutes_late: [i32; 3]) -> impl Iterator<Item = (String, char)> {
    let runs = [(480, "BCD"), (510, "EDC"), (540, "BCD")].into_iter().zip(minutes_late);
    runs.flat_map(|((start, stops), late)| {
        stops.chars().zip(1..).map(move |(stop, hop)| {
            let minute = start + late + 3 * hop;
            (format!("{}:{}", minute / 60, minute % 60), stop)
        })
    })
}

fn taps(minutes_late: [i32; 3]) -> String {
    visits(minutes_late).map(|(time, stop)| format!("card{time} {time} bus1 {stop};")).collect()
}

fn counts(minutes_late: [i32; 3]) -> String {
    visits(minutes_late).map(|(time, stop)| format!("{time} bus1 {stop} load=3;")).collect()
}

#[test]
fn a_vehicle_that_is_always_late_keeps_its_times() {
    let day = timetabled().taps(&taps([10; 3]));
    assert_eq!(day.faults(), ["bus1 always_late 9 noted"]);
    assert_eq!(day.runs()[0], "bus1 red A 08:10 trip 08:00");
    assert_eq!(day.seen(), ["B C D", "E D C", "B C D"]);
}

#[test]
fn a_clock_that_is_set_by_the_timetable_cannot_show_lateness() {
    let day = timetabled().taps(&taps([-10; 3]));
    assert_eq!(day.faults(), ["bus1 wrong_clock 9 repaired"]);
    assert_eq!(day.runs()[0], "bus1 red A 08:00 trip 08:00");
    assert_eq!(day.seen(), [""; 3]);
}

#[test]
fn a_counters_clock_tells_a_late_vehicle_from_a_fast_validator() {
    let late = timetabled().counts(&counts([10; 3])).taps(&taps([10; 3]));
    assert_eq!(late.faults(), [""; 0]);
    assert_eq!(late.runs()[0], "bus1 red A 08:10 trip 08:00");
    let fast = timetabled().counts(&counts([2; 3])).taps(&taps([10; 3]));
    assert_eq!(fast.faults(), ["bus1 wrong_clock 9 repaired"]);
    assert_eq!(fast.runs()[0], "bus1 red A 08:02 trip 08:00");
}

#[test]
fn runs_that_are_late_by_different_amounts_show_no_wrong_clock() {
    for minutes in [[0, 10, 0], [4, 10, 1]] {
        assert_eq!(timetabled().taps(&taps(minutes)).faults(), [""; 0]);
    }
}

#[test]
fn positions_show_the_clock_of_taps_that_have_no_stop_and_no_seconds() {
    // The bus stands for a minute at each stop, and its hops take from two to five.
    let stops = ('A'..='N').zip([0, 3, 7, 10, 16, 19, 24, 28, 31, 37, 42, 45, 49, 55]);
    let fixes =
        stops.clone().map(|(stop, at)| format!("08:{at} bus1 {stop}; 08:{at}:59 bus1 {stop};"));
    let town = city("red> A B C D E F G H I J K L M N")
        .clock(Clock::Minutes)
        .positions(&String::from_iter(fixes));
    for (ahead, faults) in [(0, &[][..]), (11, &["bus1 wrong_clock 33 repaired"])] {
        let on_line = stops
            .clone()
            .take(13)
            .map(|(stop, at)| format!("{stop} 08:{} bus1 - line=red;", at + ahead));
        let to_depot = (0..20).map(|at| format!("x{at} 09:{} bus1 - line=depot;", at + ahead));
        let day = town.taps(&String::from_iter(on_line.chain(to_depot)));
        assert_eq!(day.faults(), faults);
        assert_eq!(
            day.boardings(),
            Vec::from_iter(('A'..='M').map(|stop| format!("{stop} {stop}")))
        );
    }
}
