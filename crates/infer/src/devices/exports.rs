//! The faults of a whole export, which a sample of vehicles shows: its time zone and its map datum.

use elbowroom_model::{HOUR, Result};

use super::log::{Log, sort_by_vehicle};
use super::track_fit::{misfit, nearest_stop, speed, spread_over};
use crate::calls::median;
use crate::city::Point;
use crate::day::{Clock, Day, Rows};
use crate::records::{AlightPlace, Fix, Place, Tap, Tracks, VehicleIx};

#[derive(Default)]
pub(super) struct Corrections {
    /// Metres east and north to add to the taps' own coordinates.
    pub taps_shift: Option<[f32; 2]>,
    /// The same for the positions.
    pub positions_shift: Option<[f32; 2]>,
    /// Seconds by which the positions' clock is ahead.
    pub positions_ahead: Option<i32>,
}

impl Corrections {
    #[inline]
    pub(super) fn shift_tap(&self, day: &Day, tap: &mut Tap) {
        if let Some(([east, north], point)) = self.taps_shift.zip(own_point(day, &tap.place)) {
            tap.place.point = Some(point.moved(east, north));
        }
        if let (Some([east, north]), Some(near @ AlightPlace::Near(_))) =
            (self.taps_shift, tap.alight_place)
        {
            tap.alight_place =
                near.point(day.city).and_then(|point| AlightPlace::at(point.moved(east, north)));
        }
    }

    pub(super) fn shift_fix(&self, fix: &mut Fix) {
        let [east, north] = self.positions_shift.unwrap_or_default();
        fix.point = fix.point.moved(east, north);
        fix.time -= self.positions_ahead.unwrap_or(0);
    }
}

/// The row's coordinates, unless they are only its stop's.
#[inline]
fn own_point(day: &Day, place: &Place) -> Option<Point> {
    place.point.filter(|&point| place.stop.known().is_none_or(|stop| day.city.point(stop) != point))
}

/// One burst of taps.
struct Spot {
    vehicle: VehicleIx,
    time: i32,
    place: Place,
}

pub(super) fn corrections(day: &Day, rows: &Rows) -> Result<Corrections> {
    let limits = &day.parameters.receivers;
    let Some(last) = rows.vehicles.min(limits.sample_vehicles).checked_sub(1) else {
        return Ok(Corrections::default());
    };
    let last = VehicleIx(last as u32);
    let mut taps = Vec::new();
    let mut fixes = Vec::new();
    for bucket in 0..=rows.bucket_of(last) {
        taps.extend(
            rows.taps
                .peek(bucket)?
                .into_iter()
                .filter(|tap| tap.vehicle.is_some_and(|of| of <= last)),
        );
        fixes.extend(rows.fixes.peek(bucket)?.into_iter().filter(|fix| fix.vehicle <= last));
    }
    sort_by_vehicle(&mut taps);
    let tracks = Tracks::new(fixes);
    let mut spots = Vec::new();
    for taps in taps.chunk_by(|one, other| one.vehicle == other.vehicle) {
        let log = Log::new(day, taps, 0);
        spots.extend(log.bursts.iter().filter_map(|burst| {
            Some(Spot {
                vehicle: taps[0].vehicle?,
                time: day.clock.middle(burst.first),
                place: *log.place(burst),
            })
        }));
    }
    let spots: Vec<&Spot> = spread_over(&spots, limits.sample_bursts).collect();
    let taps_shift = shift(day, &spots, |spot| own_point(day, &spot.place));
    if day.clock == Clock::Hours {
        return Ok(Corrections { taps_shift, ..Corrections::default() });
    }
    let positions_ahead = positions_ahead(day, &spots, &tracks);
    // A vehicle that is moving is between stops on any map.
    let tracked = |spot: &Spot| {
        let track = tracks.of(spot.vehicle);
        let time = spot.time + positions_ahead.unwrap_or(0);
        let is_slow = speed(day, track, time) < limits.stopping_speed;
        track.point_at(time, &day.parameters.positions).filter(|_| is_slow)
    };
    Ok(Corrections { taps_shift, positions_shift: shift(day, &spots, tracked), positions_ahead })
}

fn positions_ahead(day: &Day, spots: &[&Spot], tracks: &Tracks) -> Option<i32> {
    let limits = &day.parameters.clocks;
    let tracked: Vec<_> =
        spots.iter().filter(|spot| !tracks.of(spot.vehicle).fixes().is_empty()).collect();
    // Positions in a far zone lie partly in another service day, so each zone is judged where it has any.
    let typical = |ahead: i32| {
        let is_covered = |spot: &&&&Spot| {
            tracks.of(spot.vehicle).point_at(spot.time + ahead, &day.parameters.positions).is_some()
        };
        let costs: Vec<f32> = tracked
            .iter()
            .filter(|spot| ahead == 0 || is_covered(spot))
            .filter_map(|spot| {
                misfit(day, &spot.place, tracks.of(spot.vehicle), spot.time + ahead, spot.time)
            })
            .collect();
        let is_enough =
            costs.len() >= limits.track_bursts.0.max(tracked.len() / limits.zone_coverage);
        is_enough.then(|| costs.iter().sum::<f32>() / costs.len() as f32)
    };
    let as_it_is = typical(0).filter(|&cost| cost > limits.track_misfit)?;
    let hours = (1..=limits.most_hours).flat_map(|hours| [-hours * HOUR, hours * HOUR]);
    let rated = hours.filter_map(|ahead| Some((typical(ahead)?, ahead)));
    let (least, ahead) = rated.min_by(|one, other| one.0.total_cmp(&other.0))?;
    (least <= limits.zone_gain * as_it_is).then_some(ahead)
}

/// The one move that puts most taps at a stop of their line, if they are not at one already.
fn shift(
    day: &Day,
    spots: &[&Spot],
    point_of: impl Fn(&Spot) -> Option<Point>,
) -> Option<[f32; 2]> {
    let limits = &day.parameters.receivers;
    let placed: Vec<(&Spot, Point)> =
        spots.iter().filter_map(|&spot| Some((spot, point_of(spot)?))).collect();
    let nearest = |[east, north]: [f32; 2]| {
        placed.iter().filter_map(move |(spot, point)| {
            let point = point.moved(east, north);
            Some((point, nearest_stop(day, &spot.place, point, spot.time, None)?))
        })
    };
    let typical_metres =
        |shift| median(nearest(shift).map(|(point, stop)| point.metres_to(stop.point)));
    typical_metres([0.0; 2]).filter(|&metres| metres > limits.shifted_from)?;
    let proposals = spread_over(&placed, limits.shift_proposers).flat_map(|&(spot, point)| {
        let stops = stops_of(day, &spot.place)
            .filter(move |stop| stop.is_within(limits.longest_shift, point));
        stops.map(move |stop| [stop.x - point.x, stop.y - point.y])
    });
    let rated = proposals.map(|shift| {
        let cost: f32 = nearest(shift).map(|(_, stop)| stop.cost).sum();
        // Of two that fit alike, the shorter.
        (cost + shift[0].hypot(shift[1]) / limits.longest_shift, shift)
    });
    let (_, rough) = rated.min_by(|one, other| one.0.total_cmp(&other.0))?;
    let east = median(nearest(rough).map(|(point, stop)| stop.point.x - point.x))?;
    let north = median(nearest(rough).map(|(point, stop)| stop.point.y - point.y))?;
    let shift = [rough[0] + east, rough[1] + north];
    let mut stops: Vec<_> =
        nearest(shift).map(|(_, stop)| [stop.point.x.to_bits(), stop.point.y.to_bits()]).collect();
    stops.sort_unstable();
    stops.dedup();
    let fits = typical_metres(shift)? <= day.parameters.locating.position_error;
    (fits && stops.len() >= limits.shifted_stops).then_some(shift)
}

/// The tap's stop, or else those of its line.
fn stops_of<'a>(day: &'a Day, place: &Place) -> impl Iterator<Item = Point> + use<'a> {
    let city = day.city;
    let stop = place.stop.known().map(|stop| city.point(stop));
    let lines = place.line.known().filter(|_| stop.is_none());
    let patterns = lines.into_iter().flat_map(|lines| city.patterns_of(lines));
    stop.into_iter()
        .chain(patterns.flat_map(|&pattern| city.sequence(pattern).points.iter().copied()))
}
