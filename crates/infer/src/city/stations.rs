//! The gated lines, and the stations at which their riders tap.

use elbowroom_model::{LineIx, Mode, PatternIx, StopIx, TransferRule};
use rustc_hash::FxHashMap;

use super::{City, Point};
use crate::parameters::Parameters;

/// Unless the user says otherwise, a tap with no vehicle on a line of these modes is at a gate.
const GATED_MODES: [Mode; 3] = [Mode::Metro, Mode::Rail, Mode::Ferry];

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct StationIx(pub u32);

impl StationIx {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0 as usize
    }
}

/// A *station* is a stop of a gated line, together with the other platforms of its parent station.
pub struct Stations {
    /// By line.
    is_gated: Vec<bool>,
    /// By stop.
    of_stop: Vec<Option<StationIx>>,
    /// By station.
    points: Vec<Point>,
    /// By station: one of its stops.
    platforms: Vec<StopIx>,
    /// By station: the others that riders reach without leaving the gates.
    passages: Vec<Vec<StationIx>>,
}

impl Stations {
    pub fn new(city: &City, parameters: &Parameters) -> Self {
        let network = &city.network;
        let is_gated = network.lines.iter().map(|line| match &parameters.settings.gated {
            Some(names) => names.iter().any(|name| line.goes_by(name)),
            None => GATED_MODES.contains(&line.mode()),
        });
        let mut stations = Self {
            is_gated: is_gated.collect(),
            of_stop: vec![None; network.stops.len()],
            points: Vec::new(),
            platforms: Vec::new(),
            passages: Vec::new(),
        };
        let mut by_parent: FxHashMap<StopIx, StationIx> = FxHashMap::default();
        let patterns = network.patterns.iter();
        let gated = patterns.filter(|pattern| stations.is_gated[pattern.line.index()]);
        for stop in gated.flat_map(|pattern| &pattern.stops).map(|call| call.stop) {
            let parent = network.stops[stop].station.unwrap_or(stop);
            let station = *by_parent.entry(parent).or_insert_with(|| {
                stations.points.push(city.point(stop));
                stations.platforms.push(stop);
                StationIx(stations.points.len() as u32 - 1)
            });
            stations.of_stop[stop.index()] = Some(station);
            stations.of_stop[parent.index()] = Some(station);
        }
        stations.add_passages(city, parameters.paths.passage);
        stations
    }

    /// Between stations that lie side by side, and wherever the feed has a transfer.
    fn add_passages(&mut self, city: &City, metres: f32) {
        let near = |from: StationIx| {
            let point = self.point(from).known();
            let is_near =
                |to: &StationIx| point.is_some_and(|at| at.is_within(metres, self.point(*to)));
            self.all().filter(is_near).filter(|&to| to != from).collect()
        };
        self.passages = self.all().map(near).collect();
        for transfer in city.timetable.iter().flat_map(|timetable| &timetable.transfers) {
            let [from, to] =
                [transfer.from_stop, transfer.to_stop].map(|stop| self.of_stop[stop?.index()]);
            if let Some((from, to)) = from.zip(to)
                && from != to
                && transfer.rule != TransferRule::Impossible
                && !self.passages[from.index()].contains(&to)
            {
                self.passages[from.index()].push(to);
            }
        }
    }

    pub(crate) fn len(&self) -> usize {
        self.points.len()
    }

    pub(crate) fn all(&self) -> impl Iterator<Item = StationIx> + Clone + use<> {
        (0..self.points.len() as u32).map(StationIx)
    }

    #[inline]
    pub(crate) fn is_gated(&self, line: LineIx) -> bool {
        self.is_gated[line.index()]
    }

    /// `None` unless the pattern's line is gated.
    pub(crate) fn of_call(
        &self,
        city: &City,
        pattern: PatternIx,
        position: usize,
    ) -> Option<StationIx> {
        let station = self.of_stop[city.stop_at(pattern, position).index()];
        station.filter(|_| self.is_gated(city.line_of(pattern)))
    }

    /// Of a platform, a station or an entrance. `None` for a name that stations far apart share.
    pub(crate) fn of_stop(&self, city: &City, stop: StopIx) -> Option<StationIx> {
        if stop.index() >= self.of_stop.len() {
            city.point(stop).known()?;
        }
        city.calls_at(stop)
            .iter()
            .find_map(|&(pattern, position)| self.of_call(city, pattern, position))
    }

    pub(crate) fn nearest(&self, point: Point, metres: f32) -> Option<StationIx> {
        let near = self.all().filter(|&station| self.point(station).is_within(metres, point));
        near.min_by_key(|&station| self.point(station).squared_to(point).to_bits())
    }

    #[inline]
    pub(crate) fn point(&self, station: StationIx) -> Point {
        self.points[station.index()]
    }

    pub(crate) fn platform(&self, station: StationIx) -> StopIx {
        self.platforms[station.index()]
    }

    pub(crate) fn passages(&self, station: StationIx) -> &[StationIx] {
        &self.passages[station.index()]
    }
}
