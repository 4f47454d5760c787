//! shapes.txt, and where on its shape a pattern's stops lie.

use elbowroom_model::{LatLon, LocalMap, Pattern, Stop};
use rustc_hash::FxHashMap;

use super::files::Files;
use crate::cells::number;
use crate::networks::faults::Faults;
use crate::table::Named;

/// A hop stays straight if one of its stops is further than this from the shape.
const NEAR_METRES: f64 = 150.0;
/// Bends that are slighter than this are dropped.
const SLIGHT_METRES: f64 = 2.0;
/// Stops times points: what is larger is no line's shape.
const MOST_PAIRS: usize = 20_000_000;

pub(super) struct Shape {
    plane: LocalMap,
    points: Vec<[f64; 2]>,
    /// By point: the metres from the first.
    metres: Vec<f64>,
}

/// By id. Routing needs no shapes, so whatever is wrong with them is only a warning.
pub(super) fn read(files: &mut Files<'_>) -> FxHashMap<String, Shape> {
    let table = Named::new(&["shape_id", "shape_pt_lat", "shape_pt_lon", "shape_pt_sequence"], &[]);
    let mut points: FxHashMap<String, Vec<(f64, LatLon)>> = FxHashMap::default();
    let mut unusable = Faults::default();
    let read = files.read_if_present("shapes.txt", table, |row| {
        let [lat, lon, sequence] = [1, 2, 3].map(|column| number(row.text(column)));
        match (
            sequence.zip(lat.zip(lon).and_then(|(lat, lon)| LatLon::new(lat, lon))),
            points.get_mut(row.text(0)),
        ) {
            (Some(point), Some(shape)) => shape.push(point),
            (Some(point), None) => drop(points.insert(row.text(0).to_owned(), vec![point])),
            (None, _) => unusable.add(|| row.error("the point has no position or no sequence")),
        }
        Ok(())
    });
    files.warnings.extend(unusable.warning("such row", "left out"));
    if let Err(error) = read {
        files.warnings.push(format!("{error} (the shapes are left out)"));
        points.clear();
    }
    points
        .into_iter()
        .filter(|(_, points)| points.len() > 1)
        .map(|(id, points)| (id, Shape::new(points)))
        .collect()
}

/// A place on a shape.
#[derive(Clone, Copy)]
struct Spot {
    /// It lies between this point and the next.
    segment: usize,
    share: f64,
    /// The metres from there to the stop that it is for.
    off: f64,
}

impl Shape {
    fn new(mut points: Vec<(f64, LatLon)>) -> Self {
        points.sort_by(|one, other| one.0.total_cmp(&other.0));
        let plane = LocalMap::around(points[0].1);
        let points = simplified(&Vec::from_iter(points.iter().map(|point| plane.point(point.1))));
        let mut metres = vec![0.0];
        for &[from, to] in points.array_windows() {
            metres.push(
                metres[metres.len() - 1] + plane.position(from).metres_to(plane.position(to)),
            );
        }
        Self { plane, points, metres }
    }

    /// Gives each hop that follows the shape its bends and its length.
    pub(super) fn fit(&self, pattern: &mut Pattern, stops: &[Stop]) {
        let placed = pattern.stops.iter().enumerate();
        let placed = placed
            .filter_map(|(position, call)| Some((position, stops[call.stop.index()].position?)));
        let (positions, points): (Vec<usize>, Vec<_>) =
            placed.map(|(position, at)| (position, self.plane.point(at))).unzip();
        if points.len() * self.points.len() > MOST_PAIRS {
            return;
        }
        let spots = self.spots(&points);
        let mut bends = vec![Vec::new(); pattern.hops()];
        for (&[hop, next], &[from, to]) in positions.array_windows().zip(spots.array_windows()) {
            let along = self.metres_to(to) - self.metres_to(from);
            // A shape that is drawn backwards has all the stops at one end.
            if next == hop + 1 && from.off.max(to.off) <= NEAR_METRES && along > 0.0 {
                let call = &mut pattern.stops[hop];
                call.metres = along.max(call.metres);
                let between = self.points[from.segment + 1..=to.segment].iter();
                let ends = [hop, next].map(|at| stops[pattern.stops[at].stop.index()].position);
                let is_at_stop = |at: &LatLon| {
                    ends.iter().flatten().any(|end| end.metres_to(*at) <= SLIGHT_METRES)
                };
                let between = between.map(|&point| self.plane.position(point));
                bends[hop] = between.filter(|at| !is_at_stop(at)).collect();
            }
        }
        if bends.iter().any(|bends| !bends.is_empty()) {
            pattern.bends = bends;
        }
    }

    fn metres_to(&self, Spot { segment, share, .. }: Spot) -> f64 {
        self.metres[segment] + share * (self.metres[segment + 1] - self.metres[segment])
    }

    /// The spots, in order along the shape, that are nearest to the stops in all. Taking each stop's
    /// nearest would go wrong where the shape passes it twice.
    fn spots(&self, stops: &[[f64; 2]]) -> Vec<Spot> {
        let segments = self.points.len() - 1;
        let spot = |segment: usize, stop| {
            let (share, off) =
                LocalMap::nearest_on([self.points[segment], self.points[segment + 1]], stop);
            Spot { segment, share, off }
        };
        // By segment: the least sum if the latest stop is on it, and how far along that then is.
        let mut sums = vec![(0.0, 0.0); segments];
        let mut before: Vec<Vec<u32>> = Vec::new();
        for &stop in stops {
            let mut earlier = (f64::INFINITY, 0);
            let choices = sums.iter_mut().enumerate().map(|(segment, (sum, share))| {
                let here = spot(segment, stop);
                let backwards = (*share - here.share).max(0.0)
                    * (self.metres[segment + 1] - self.metres[segment]);
                let best = if *sum + backwards < earlier.0 {
                    (*sum + backwards, segment)
                } else {
                    earlier
                };
                earlier = if *sum < earlier.0 { (*sum, segment) } else { earlier };
                // A misplaced stop must not drag its neighbours along.
                (*sum, *share) = (best.0 + here.off.min(2.0 * NEAR_METRES), here.share);
                best.1 as u32
            });
            before.push(choices.collect());
        }
        let mut segment =
            (0..segments).min_by(|&one, &other| sums[one].0.total_cmp(&sums[other].0)).unwrap_or(0);
        let mut spots = Vec::new();
        for (&stop, before) in stops.iter().zip(&before).rev() {
            spots.push(spot(segment, stop));
            segment = before[segment] as usize;
        }
        spots.reverse();
        spots
    }
}

/// Douglas and Peucker's method, a stretch at a time so that no shape can make it slow.
fn simplified(points: &[[f64; 2]]) -> Vec<[f64; 2]> {
    const STRETCH: usize = 256;
    let last = points.len() - 1;
    let mut open: Vec<_> =
        (0..last).step_by(STRETCH).map(|from| (from, last.min(from + STRETCH))).rev().collect();
    let mut kept = vec![points[0]];
    while let Some((from, to)) = open.pop() {
        let off = (from + 1..to)
            .map(|at| (LocalMap::nearest_on([points[from], points[to]], points[at]).1, at));
        match off.max_by(|one, other| one.0.total_cmp(&other.0)) {
            Some((metres, at)) if metres > SLIGHT_METRES => open.extend([(at, to), (from, at)]),
            _ => kept.push(points[to]),
        }
    }
    kept
}
