//! From the ids and names that an export uses to the network's lines, stops and directions.

use std::collections::BTreeMap;

use elbowroom_model::{
    LineIx, Network, PatternIx, Stop, StopIx, StopKind, normalize_id, stop_name_key,
};
use rustc_hash::FxHashMap;

use super::namesakes::Grouper;

/// What a row's line id stands for.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Lines {
    WithId(LineIx),
    /// All the lines that riders know by one name, by that name's number.
    WithName(u32),
}

/// One of the network's words for a direction, such as `0` or `north`, by its number.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Direction(pub(crate) u8);

pub(super) struct Names {
    lines: FxHashMap<String, Lines>,
    /// By id or code.
    stops: FxHashMap<String, StopIx>,
    /// By [`stop_name_key`].
    stops_by_name: FxHashMap<String, StopIx>,
    /// Sorted.
    directions: Vec<String>,
    /// Each list is sorted.
    patterns_by_line: Vec<Vec<PatternIx>>,
    patterns_by_name: Vec<Vec<PatternIx>>,
}

impl Names {
    pub(super) fn new(network: &Network, grouper: &mut Grouper) -> Self {
        let mut patterns_by_line = vec![Vec::new(); network.lines.len()];
        for pattern in network.pattern_indexes() {
            patterns_by_line[network.patterns[pattern].line.index()].push(pattern);
        }
        let mut lines = FxHashMap::default();
        for (index, line) in network.lines.iter().enumerate() {
            lines.insert(normalize_id(&line.id).to_owned(), Lines::WithId(LineIx::new(index)));
        }
        // A name that is also some line's id stands for that line.
        let mut patterns_by_name: Vec<Vec<PatternIx>> = Vec::new();
        for (line, patterns) in network.lines.iter().zip(&patterns_by_line) {
            let named = lines.entry(normalize_id(&line.name).to_owned()).or_insert_with(|| {
                patterns_by_name.push(Vec::new());
                Lines::WithName(patterns_by_name.len() as u32 - 1)
            });
            if let Lines::WithName(name) = *named {
                patterns_by_name[name as usize].extend(patterns);
                patterns_by_name[name as usize].sort();
            }
        }
        let mut stops = stops_by(network, grouper, |stop| normalize_id(&stop.code).to_owned());
        // Later entries win, so an id beats a code.
        let ids = network.stops.iter().map(|stop| normalize_id(&stop.id).to_owned());
        stops.extend(ids.zip((0..).map(StopIx)));
        // An entrance is named for its street, and so like the bus stop there.
        let stops_by_name = stops_by(network, grouper, |stop| match stop.kind {
            StopKind::Entrance => String::new(),
            StopKind::Stop | StopKind::Station => stop_name_key(&stop.name),
        });
        Self {
            lines,
            stops,
            stops_by_name,
            directions: directions(network),
            patterns_by_line,
            patterns_by_name,
        }
    }

    pub(super) fn lines(&self, name: &str) -> Option<Lines> {
        self.lines.get(name).copied()
    }

    pub(super) fn stop(&self, name: &str) -> Option<StopIx> {
        self.stops.get(name).or_else(|| self.stops_by_name.get(&stop_name_key(name))).copied()
    }

    pub(super) fn direction(&self, name: &str) -> Option<Direction> {
        let number = self.directions.binary_search(&direction_name(name)).ok()?;
        u8::try_from(number).ok().map(Direction)
    }

    #[inline]
    pub(super) fn patterns_of(&self, lines: Lines) -> &[PatternIx] {
        match lines {
            Lines::WithId(line) => &self.patterns_by_line[line.index()],
            Lines::WithName(name) => &self.patterns_by_name[name as usize],
        }
    }
}

fn direction_name(direction: &str) -> String {
    normalize_id(direction).to_lowercase()
}

fn directions(network: &Network) -> Vec<String> {
    let names = network.patterns.iter().map(|pattern| direction_name(&pattern.direction));
    let mut names: Vec<String> = names.filter(|name| !name.is_empty()).collect();
    names.sort();
    names.dedup();
    names
}

/// The stop, or the group of stops, that has each key but the empty one.
fn stops_by(
    network: &Network,
    grouper: &mut Grouper,
    key: fn(&Stop) -> String,
) -> FxHashMap<String, StopIx> {
    let mut namesakes: BTreeMap<String, Vec<StopIx>> = BTreeMap::new();
    for (index, stop) in network.stops.iter().enumerate() {
        namesakes.entry(key(stop)).or_default().push(StopIx::new(index));
    }
    namesakes.remove("");
    namesakes.into_iter().map(|(key, stops)| (key, grouper.stop_for(&stops))).collect()
}
