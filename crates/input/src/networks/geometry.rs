//! Stops' positions, checked, and the lengths of hops.

use std::path::Path;

use chrono::{DateTime, Offset, TimeZone};
use elbowroom_model::Timezone;
use elbowroom_model::{Error, HOUR, LatLon, PatternStop, Result, Stop, StopIx, counted};

use crate::cells::{shown, some_of};

/// A bus's speed in town with its stops, 18 km/h, for hops that nothing times.
pub(crate) const METRES_PER_MINUTE: f64 = 300.0;
/// For hops that no position measures.
const USUAL_HOP_METRES: f64 = 400.0;
/// Nearer to the network's middle than this, no stop is suspected of swapped coordinates.
const NEAR_METRES: f64 = 50_000.0;

/// Latitude and longitude as a file gives them.
pub(crate) type Coordinates = Option<(f64, f64)>;

/// Gives each stop its position, unless that is impossible. Returns the warnings.
pub(crate) fn place_stops(
    file: &Path,
    stops: &mut [Stop],
    given: &[Coordinates],
) -> Result<Vec<String>> {
    let position = |at: Coordinates| at.and_then(|(lat, lon)| LatLon::new(lat, lon));
    let swapped = |at: Coordinates| at.and_then(|(lat, lon)| LatLon::new(lon, lat));
    let sound: Vec<_> = given.iter().filter_map(|&at| position(at)).collect();
    let is_off_globe =
        |at: Coordinates| position(at).is_none() && at.is_some_and(|at| at != (0.0, 0.0));
    let off_globe: Vec<_> = (0..stops.len()).filter(|&stop| is_off_globe(given[stop])).collect();
    if off_globe.len() > sound.len() {
        let advice = match swapped(given[off_globe[0]]) {
            Some(_) => "Latitude and longitude seem to be swapped",
            None => "Give latitude and longitude in WGS 84 degrees",
        };
        let example = shown(&stops[off_globe[0]].id);
        return Err(Error::in_file(
            file,
            format!("most stops, such as {example}, lie off the globe. {advice}"),
        ));
    }
    let middle = middle_among(&sound);
    let spread = middle.and_then(|middle| median(sound.iter().map(|at| at.metres_to(middle))));
    let far = NEAR_METRES.max(20.0 * spread.unwrap_or(0.0));
    let is_swapped = |at: Coordinates| {
        let distance = |at: Option<LatLon>| Some(at?.metres_to(middle?));
        let as_given = distance(position(at));
        let other_way = distance(swapped(at));
        other_way.is_some_and(|other| as_given.is_none_or(|given| given > far.max(10.0 * other)))
    };
    let mut faults = [
        "no coordinates",
        "the coordinates 0,0",
        "latitude and longitude swapped",
        "coordinates off the globe",
    ]
    .map(|fault| (fault, Vec::new()));
    for (stop, &at) in stops.iter_mut().zip(given) {
        let fault = match at {
            None => 0,
            Some((0.0, 0.0)) => 1,
            _ if is_swapped(at) => 2,
            _ if is_off_globe(at) => 3,
            _ => {
                stop.position = position(at);
                continue;
            }
        };
        faults[fault].1.push(shown(&stop.id));
    }
    let warnings = faults.into_iter().filter(|(_, ids)| !ids.is_empty()).map(|(fault, ids)| {
        let count = counted(ids.len(), "stop");
        let ids = some_of(ids, 5);
        format!("{}: {count} with {fault}, kept without a position or walks: {ids}", file.display())
    });
    Ok(warnings.collect())
}

/// Swapped columns often give possible positions, but on a meridian whose sun does not fit the clock.
pub(crate) fn timezone_warning(stops: &[Stop], timezone: Timezone) -> Option<String> {
    let middle = middle_of(stops)?;
    let winter = DateTime::from_timestamp(1_704_067_200, 0)?.naive_utc();
    let offset = f64::from(timezone.offset_from_utc_datetime(&winter).fix().local_minus_utc());
    let hours_off =
        |lon: f64| ((lon / 15.0 - offset / f64::from(HOUR) + 12.0).rem_euclid(24.0) - 12.0).abs();
    let is_a_place = timezone.name().contains('/') && !timezone.name().starts_with("Etc/");
    let is_doubtful = hours_off(middle.lon) > 2.0 && hours_off(middle.lat) < 1.0;
    (is_a_place && is_doubtful && middle.lon.abs() <= 90.0).then(|| {
        let LatLon { lat, lon } = middle;
        format!(
            "the stops lie around latitude {lat:.2}, longitude {lon:.2}, far from the time zone \
             {timezone}. Check whether latitude and longitude are swapped"
        )
    })
}

pub(crate) fn middle_of(stops: &[Stop]) -> Option<LatLon> {
    middle_among(&stops.iter().filter_map(|stop| stop.position).collect::<Vec<_>>())
}

fn middle_among(positions: &[LatLon]) -> Option<LatLon> {
    let lat = median(positions.iter().map(|at| at.lat))?;
    Some(LatLon { lat, lon: median(positions.iter().map(|at| at.lon))? })
}

/// The lower of two middle values.
pub(crate) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values: Vec<_> = values.collect();
    let middle = values.len().checked_sub(1)? / 2;
    Some(*values.select_nth_unstable_by(middle, f64::total_cmp).1)
}

/// A pattern's stops with straight hops, driven at the usual speed. Hops around a stop that has no
/// position share the distance between its neighbours.
pub(crate) fn straight_hops(stops: &[Stop], calls: &[StopIx]) -> Vec<PatternStop> {
    let mut metres = vec![USUAL_HOP_METRES; calls.len().saturating_sub(1)];
    let placed = calls.iter().enumerate();
    let placed: Vec<_> =
        placed.filter_map(|(at, stop)| Some((at, stops[stop.index()].position?))).collect();
    for pair in placed.windows(2) {
        let ((from, here), (to, there)) = (pair[0], pair[1]);
        metres[from..to].fill(here.metres_to(there) / (to - from) as f64);
    }
    let hop = |(&stop, metres): (&StopIx, f64)| PatternStop {
        stop,
        can_board: true,
        can_alight: true,
        metres,
        minutes: metres / METRES_PER_MINUTE,
        occupancy: None,
    };
    calls.iter().zip(metres.into_iter().chain([0.0])).map(hop).collect()
}

pub(crate) fn last_stop_name(stops: &[Stop], calls: &[PatternStop]) -> String {
    calls.last().map_or(String::new(), |call| stops[call.stop.index()].name.clone())
}
