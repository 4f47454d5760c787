//! From the ids and names that an export uses to the network's lines, stops and directions.

use elbowroom_model::{LineIx, Network, PatternIx, Stop, StopIx, normalize_id};
use rustc_hash::FxHashMap;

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
    stops: FxHashMap<String, StopIx>,
    /// Sorted.
    directions: Vec<String>,
    /// Each list is sorted.
    patterns_by_line: Vec<Vec<PatternIx>>,
    patterns_by_name: Vec<Vec<PatternIx>>,
}

impl Names {
    pub(super) fn new(network: &Network) -> Self {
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
        Self {
            lines,
            stops: stops_by_name(network),
            directions: directions(network),
            patterns_by_line,
            patterns_by_name,
        }
    }

    pub(super) fn lines(&self, name: &str) -> Option<Lines> {
        self.lines.get(name).copied()
    }

    pub(super) fn stop(&self, name: &str) -> Option<StopIx> {
        self.stops.get(name).copied()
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

fn stops_by_name(network: &Network) -> FxHashMap<String, StopIx> {
    let named = |name: fn(&Stop) -> &str| {
        let names = network.stops.iter().map(move |stop| normalize_id(name(stop)).to_owned());
        names.zip((0..).map(StopIx))
    };
    // Later entries win, so an id beats a code.
    named(|stop| &stop.code)
        .chain(named(|stop| &stop.id))
        .filter(|(name, _)| !name.is_empty())
        .collect()
}
