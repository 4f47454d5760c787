//! Taps, counts and positions as text, with a semicolon between two rows.
//!
//! - A tap is `card time vehicle place`, then any of `out`, `line=red`, `trip=08:00`, `at=C`, `id=7` and `file=1`. The
//!   card `cash` and the vehicle `gate` stand for none. The place is a stop, or `@B` for a position
//!   there, or `-` for none.
//! - A count is `time vehicle stop`, then any of `on=3`, `off=1`, `load=2` and `door=1`.
//! - A position is `time vehicle stop`.

use std::num::NonZeroU64;

use elbowroom_infer::{
    CardId, City, Count, Fix, Named, Origin, Place, SubVehicle, Tap, TapId, VehicleIx, hash_text,
};

use crate::town::point_of;

pub(crate) fn items(text: &str) -> impl Iterator<Item = Vec<&str>> {
    let words = text.split(';').map(|item| item.split_whitespace().collect::<Vec<_>>());
    words.filter(|words| !words.is_empty())
}

/// `08:00`, or `08:00:30`.
pub(crate) fn seconds(time: &str) -> i32 {
    let parts = time.split(':').zip([3600, 60, 1]);
    parts.map(|(part, unit)| unit * part.parse::<i32>().unwrap()).sum()
}

/// Vehicles are `bus1` to `bus9`.
pub(crate) const FLEET: usize = 10;

fn vehicle(name: &str) -> Option<VehicleIx> {
    name.strip_prefix("bus").map(|number| VehicleIx(number.parse().unwrap()))
}

fn value<T: std::str::FromStr>(words: &[&str], key: &str) -> Option<T> {
    words.iter().find_map(|word| word.strip_prefix(key)?.strip_prefix('=')?.parse().ok())
}

fn named<T>(found: Option<T>) -> Named<T> {
    found.map_or(Named::Unknown, Named::Known)
}

fn place(city: &City, word: &str, words: &[&str]) -> Place {
    let line =
        value::<String>(words, "line").map_or(Named::Blank, |id| named(city.lines_named("", &id)));
    let (stop, point) = match (word, word.strip_prefix('@')) {
        ("-", _) => (Named::Blank, None),
        (_, Some(near)) => (Named::Blank, Some(point_of(near))),
        _ => (
            named(city.stop_named("", word)),
            city.stop_named("", word).map(|stop| city.point(stop)),
        ),
    };
    let trip = value::<String>(words, "trip").and_then(|id| city.trip_named("", &id));
    let point = value::<String>(words, "at").map(|near| point_of(&near)).or(point);
    Place { line, stop, point, trip, ..Place::NOWHERE }
}

pub(crate) fn taps(city: &City, text: &str) -> Vec<Tap> {
    let taps = items(text).zip(0..).map(|(words, row)| Tap {
        card: NonZeroU64::new(hash_text(words[0])).filter(|_| words[0] != "cash").map(CardId),
        id: value(&words, "id").map(TapId::Number),
        origin: Origin { file: value(&words, "file").unwrap_or(0), row },
        time: seconds(words[1]),
        vehicle: vehicle(words[2]),
        sub_vehicle: SubVehicle::default(),
        place: place(city, words[3], &words),
        alight_place: None,
        ride_seconds: 0,
        other_cells: 0,
        riders: 1,
        is_exit: words.contains(&"out"),
    });
    taps.collect()
}

pub(crate) fn counts(city: &City, text: &str) -> Vec<Count> {
    let counts = items(text).zip(0..).map(|(words, row)| Count {
        origin: Origin { file: 9, row },
        time: seconds(words[0]),
        vehicle: vehicle(words[1]),
        place: place(city, words[2], &words),
        load: value(&words, "load"),
        boardings: value(&words, "on"),
        alightings: value(&words, "off"),
        other_cells: value(&words, "door").unwrap_or(0),
    });
    counts.collect()
}

pub(crate) fn fixes(text: &str) -> Vec<Fix> {
    let fix = |words: Vec<&str>| {
        Some(Fix {
            vehicle: vehicle(words[1])?,
            time: seconds(words[0]),
            point: point_of(words[2]),
        })
    };
    items(text).filter_map(fix).collect()
}
