//! A network in the form that inference reads, and the calls at which a tap can have been made.

use elbowroom_input::normalize_id;
use elbowroom_model::{Network, Pattern, PatternIx, RejectReason, StopIndex, StopIx, Timetable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::plane::{Point, Projection};
use super::records::{ANY_DIRECTION, NONE, UNKNOWN_LINE, Whereabouts};

/// A tap further than this from every stop of its line was not made on it.
const OFF_ROUTE_METRES: f32 = 1500.0;
/// How much further than the nearest stop another may be and still be the one.
const RIVAL_METRES: f32 = 200.0;
const POSITION_ERROR_METRES: f32 = 60.0;
const WRONG_DIRECTION_COST: f32 = 4.0;

pub struct Map {
    pub network: Network,
    pub timetable: Option<Timetable>,
    pub projection: Projection,
    /// By stop.
    pub points: Vec<Point>,
    shapes: Vec<Shape>,
    /// By stop; a station has those of its platforms.
    calls: Vec<Vec<(PatternIx, usize)>>,
    /// The patterns of each line, then of each group of lines that share a name.
    selections: Vec<Vec<PatternIx>>,
    lines_by_name: FxHashMap<String, u32>,
    stops_by_name: FxHashMap<String, u32>,
    directions: Vec<String>,
    index: StopIndex,
}

/// A pattern's stops, by position.
pub struct Shape {
    pub points: Vec<Point>,
    /// Typical time from the first stop.
    pub seconds: Vec<f32>,
    pub metres: Vec<f32>,
    pub can_alight: Vec<bool>,
    /// Also false where nobody could get off again.
    pub can_board: Vec<bool>,
    /// The median metres between two stops.
    pub spacing: f32,
    /// Whether it calls at a stop twice.
    pub has_loop: bool,
    direction: u8,
}

/// A call at which a tap may have been made. Costs are negative log likelihoods.
#[derive(Debug, Clone, Copy)]
pub struct Candidate {
    pub pattern: PatternIx,
    pub position: usize,
    pub cost: f32,
}

impl Map {
    pub fn new(network: Network, timetable: Option<Timetable>) -> Self {
        let projection = Projection::for_stops(&network.stops);
        let platforms = network.platforms();
        let points = stop_points(&network, &platforms, &projection);
        let own_calls = network.calls();
        let calls = platforms
            .iter()
            .map(|stops| stops.iter().flat_map(|stop| own_calls[stop.index()].clone()).collect());
        let mut directions: Vec<String> =
            network.patterns.iter().map(|pattern| direction_name(&pattern.direction)).collect();
        directions.sort();
        directions.dedup();
        directions.retain(|direction| !direction.is_empty());
        directions.truncate(ANY_DIRECTION.into());
        let (selections, lines_by_name) = line_selections(&network);
        let mut map = Self {
            calls: calls.collect(),
            stops_by_name: stops_by_name(&network),
            index: StopIndex::new(&network.stops),
            shapes: Vec::new(),
            network,
            timetable,
            projection,
            points,
            selections,
            lines_by_name,
            directions,
        };
        map.shapes = map.network.patterns.iter().map(|pattern| map.shape_of(pattern)).collect();
        map
    }

    fn shape_of(&self, pattern: &Pattern) -> Shape {
        let running = |hop: &dyn Fn(usize) -> f64| {
            let sums = (0..pattern.stops.len())
                .scan(0.0, |sum, at| Some(std::mem::replace(sum, *sum + hop(at)) as f32));
            sums.collect()
        };
        let mut hops: Vec<f64> =
            pattern.stops[..pattern.hops()].iter().map(|call| call.metres).collect();
        hops.sort_by(f64::total_cmp);
        let last_exit = pattern.stops.iter().rposition(|call| call.can_alight).unwrap_or(0);
        Shape {
            points: pattern.stops.iter().map(|call| self.points[call.stop.index()]).collect(),
            seconds: running(&|at| pattern.stops[at].minutes * 60.0),
            metres: running(&|at| pattern.stops[at].metres),
            can_alight: pattern.stops.iter().map(|call| call.can_alight).collect(),
            can_board: pattern
                .stops
                .iter()
                .enumerate()
                .map(|(at, call)| call.can_board && at < last_exit)
                .collect(),
            spacing: hops.get(hops.len() / 2).map_or(0.0, |&metres| metres as f32),
            has_loop: pattern.stops.iter().map(|call| call.stop).collect::<FxHashSet<_>>().len()
                < pattern.stops.len(),
            direction: self.direction_named(&pattern.direction).unwrap_or(ANY_DIRECTION),
        }
    }

    #[inline]
    pub fn shape(&self, pattern: PatternIx) -> &Shape {
        &self.shapes[pattern.index()]
    }

    pub fn line_of(&self, pattern: PatternIx) -> u32 {
        self.network.patterns[pattern].line.0
    }

    pub fn stop_at(&self, pattern: PatternIx, position: usize) -> StopIx {
        self.network.patterns[pattern].stops[position].stop
    }

    pub fn patterns_of(&self, selection: u32) -> &[PatternIx] {
        &self.selections[selection as usize]
    }

    /// The line with this id, or else the lines with this name.
    pub fn lines_named(&self, name: &str) -> Option<u32> {
        self.lines_by_name.get(name).copied()
    }

    /// The stop with this id, or else with this code.
    pub fn stop_named(&self, name: &str) -> Option<u32> {
        self.stops_by_name.get(name).copied()
    }

    pub fn direction_named(&self, name: &str) -> Option<u8> {
        self.directions.binary_search(&direction_name(name)).ok().map(|index| index as u8)
    }

    pub fn calls_at(&self, stop: u32) -> &[(PatternIx, usize)] {
        &self.calls[stop as usize]
    }

    /// Adds the calls that fit a tap's line and place, or says why there are none.
    pub fn candidates(
        &self,
        at: &Whereabouts,
        found: &mut Vec<Candidate>,
    ) -> Result<(), RejectReason> {
        let start = found.len();
        let reason = if at.line == UNKNOWN_LINE {
            RejectReason::UnknownLine
        } else if at.stop != NONE {
            let on_line = |pattern| {
                at.line == NONE || self.patterns_of(at.line).binary_search(&pattern).is_ok()
            };
            let calls = self.calls_at(at.stop).iter().filter(|call| on_line(call.0));
            found.extend(calls.map(|&(pattern, position)| Candidate {
                pattern,
                position,
                cost: 0.0,
            }));
            RejectReason::StopNotOnLine
        } else if at.point.is_known() {
            self.candidates_near(at, found);
            RejectReason::OffRoute
        } else if at.names_unknown_stop != 0 {
            RejectReason::UnknownStop
        } else {
            RejectReason::NoLocation
        };
        for candidate in &mut found[start..] {
            let direction = self.shape(candidate.pattern).direction;
            if direction != at.direction && ![direction, at.direction].contains(&ANY_DIRECTION) {
                candidate.cost += WRONG_DIRECTION_COST;
            }
        }
        if found.len() > start { Ok(()) } else { Err(reason) }
    }

    /// Each pattern's nearest call, once for each time that it passes the point.
    fn candidates_near(&self, at: &Whereabouts, found: &mut Vec<Candidate>) {
        let nearby;
        let patterns = if at.line == NONE {
            nearby = self.patterns_near(at.point);
            &nearby
        } else {
            self.patterns_of(at.line)
        };
        let mut near = Vec::new();
        for &pattern in patterns {
            let points = &self.shape(pattern).points;
            let squared = |position: usize| {
                points.get(position).map_or(f32::MAX, |point| point.squared_to(at.point))
            };
            for position in 0..points.len() {
                let here = squared(position);
                if here <= OFF_ROUTE_METRES.powi(2)
                    && here < squared(position.wrapping_sub(1))
                    && here <= squared(position + 1)
                {
                    near.push(Candidate { pattern, position, cost: here.sqrt() });
                }
            }
        }
        let nearest = near.iter().map(|candidate| candidate.cost).fold(f32::MAX, f32::min);
        let rivals = near.into_iter().filter(|candidate| candidate.cost <= nearest + RIVAL_METRES);
        found.extend(rivals.map(|rival| Candidate {
            cost: (rival.cost - nearest) / POSITION_ERROR_METRES,
            ..rival
        }));
    }

    /// The nearest stop within a distance; one of the line's, if it has any so near.
    pub fn stop_near(&self, line: u32, point: Point, metres: f32) -> Option<StopIx> {
        let near = self.index.within(self.projection.position(point), metres.into());
        let is_off_line =
            |stop: StopIx| self.calls_at(stop.0).iter().all(|call| self.line_of(call.0) != line);
        near.into_iter()
            .min_by_key(|&(stop, metres)| (is_off_line(stop), metres as u32))
            .map(|(stop, _)| stop)
    }

    fn patterns_near(&self, point: Point) -> Vec<PatternIx> {
        let at = self.projection.position(point);
        let Some((_, nearest)) =
            self.index.nearest(at).filter(|found| found.1 <= OFF_ROUTE_METRES.into())
        else {
            return Vec::new();
        };
        let stops = self.index.within(at, nearest + f64::from(RIVAL_METRES));
        let mut patterns: Vec<_> =
            stops.iter().flat_map(|(stop, _)| self.calls_at(stop.0)).map(|call| call.0).collect();
        patterns.sort();
        patterns.dedup();
        patterns
    }
}

impl Shape {
    pub fn len(&self) -> usize {
        self.points.len()
    }

    pub fn duration(&self) -> f32 {
        self.seconds[self.len() - 1]
    }

    /// Where a rider got on who tapped at this position: there, or at the last chance before it.
    pub fn boarding_for(&self, position: usize) -> Option<usize> {
        self.can_board[..=position].iter().rposition(|&can| can)
    }
}

fn direction_name(direction: &str) -> String {
    normalize_id(direction).to_lowercase()
}

/// A stop with no position takes that of a platform, or lies between its neighbours on a pattern.
fn stop_points(
    network: &Network,
    platforms: &[Vec<StopIx>],
    projection: &Projection,
) -> Vec<Point> {
    let given = |stop: StopIx| network.stops[stop].position.map(|at| projection.point(at));
    let mut points: Vec<Point> = (0..network.stops.len())
        .map(|stop| {
            given(StopIx::new(stop))
                .or_else(|| given(*platforms[stop].first()?))
                .unwrap_or(Point::NOWHERE)
        })
        .collect();
    for pattern in &network.patterns {
        for (position, call) in pattern.stops.iter().enumerate() {
            if !points[call.stop.index()].is_known() {
                let before =
                    pattern.stops[..position].iter().rev().find_map(|call| given(call.stop));
                let after = pattern.stops[position..].iter().find_map(|call| given(call.stop));
                if let (Some(before), Some(after)) = (before.or(after), after.or(before)) {
                    points[call.stop.index()] = before.toward(after, 0.5);
                }
            }
        }
    }
    points
}

fn line_selections(network: &Network) -> (Vec<Vec<PatternIx>>, FxHashMap<String, u32>) {
    let mut selections = vec![Vec::new(); network.lines.len()];
    for pattern in network.pattern_indexes() {
        selections[network.patterns[pattern].line.index()].push(pattern);
    }
    let ids = network.lines.iter().map(|line| normalize_id(&line.id).to_owned());
    let mut by_name: FxHashMap<String, u32> = ids.zip(0..).collect();
    for (index, line) in network.lines.iter().enumerate() {
        let group = *by_name.entry(normalize_id(&line.name).to_owned()).or_insert_with(|| {
            selections.push(Vec::new());
            selections.len() as u32 - 1
        }) as usize;
        if group >= network.lines.len() {
            let patterns = selections[index].clone();
            selections[group].extend(patterns);
            selections[group].sort();
        }
    }
    (selections, by_name)
}

fn stops_by_name(network: &Network) -> FxHashMap<String, u32> {
    let named = |name: fn(&elbowroom_model::Stop) -> &str| {
        network.stops.iter().map(move |stop| normalize_id(name(stop)).to_owned()).zip(0..)
    };
    // Later entries win, so an id beats a code.
    named(|stop| &stop.code)
        .chain(named(|stop| &stop.id))
        .filter(|(name, _)| !name.is_empty())
        .collect()
}
