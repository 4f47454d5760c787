//! Which of a run's times were seen, and which trip they are held against.

use elbowroom_infer::Clock;

use crate::devices::timetabled;
use crate::town::{Town, city};

#[test]
fn a_stop_that_was_placed_by_its_time_is_not_seen() {
    let lost = timetabled().taps("ann 08:03:30 bus1 - line=red; bob 08:09:40 bus1 - line=red");
    assert_eq!(lost.seen(), [""]);
    let stuck = timetabled()
        .taps("ann 08:00 bus1 A; bob 08:03:10 bus1 A; cy 08:09:20 bus1 A; di 08:12:30 bus1 A");
    assert_eq!(stuck.seen(), ["A"]);
}

#[test]
fn riders_who_get_on_before_the_departure_do_not_show_an_early_one() {
    let town = city("red> A B C").trips("red A 08:00");
    for (taps, times, seen) in [
        ("ann 07:55 bus1 A", "08:00 08:03 08:06", ""),
        ("ann 07:55 bus1 A; bob 08:07 bus1 B", "08:00 08:07 08:10", "B"),
        ("ann 07:55 bus1 A; bob 08:01 bus1 B", "07:58 08:01 08:04", "B"),
        ("ann 08:07 bus1 A", "08:07 08:10 08:13", "A"),
    ] {
        let day = town.taps(taps);
        assert_eq!([day.times(), day.seen()], [[times], [seen]], "{taps}");
    }
}

#[test]
fn positions_show_the_departure_after_boarding_and_the_arrival_before_the_layover() {
    let town = city("red> A B C").trips("red A 08:00").positions(
        "07:54 bus1 A; 07:57 bus1 A; 08:00 bus1 A; 08:02 bus1 A; 08:05 bus1 B; 08:08 bus1 C; 08:11 bus1 C; 08:14 bus1 C",
    );
    let day = town.taps("ann 07:55 bus1 A");
    assert_eq!([day.times(), day.seen()], [["08:02 08:05 08:08"], ["A B C"]]);
}

/// Three vehicles, five minutes apart.
fn frequent() -> Town {
    city("red: A B C D E F")
        .trips("red A 08:00 08:05 08:10 08:40 08:45 08:50; red F 08:20 08:25 08:30")
        .block("08:00 08:20 08:40")
        .block("08:05 08:25 08:45")
        .block("08:10 08:30 08:50")
}

#[test]
fn a_late_vehicle_stays_on_its_block_though_another_trip_is_nearer() {
    let day = frequent().taps(
        "a 08:03 bus1 B; b 08:06 bus1 C; c 08:28 bus1 E; d 08:31 bus1 D; e 08:43 bus1 B; f 08:46 bus1 C",
    );
    assert_eq!(day.runs()[1], "bus1 red F 08:25 trip 08:20");
}

#[test]
fn taps_with_no_stop_keep_to_the_trips_of_one_block() {
    let minutes = [
        "08:00", "08:03", "08:06", "08:09", "08:12", "08:28", "08:40", "08:43", "08:46", "08:49",
        "08:52",
    ];
    let taps = minutes.map(|time| format!("card{time} {time} bus1 - line=red;"));
    let day = frequent().clock(Clock::Minutes).taps(&taps.concat());
    assert!(day.runs()[1].ends_with("trip 08:20"), "{:?}", day.runs());
}
