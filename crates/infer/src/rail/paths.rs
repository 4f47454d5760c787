//! The sensible ways from one station to each other, as the whole day has them.
//!
//! The search goes in rounds, one more train in each, as RAPTOR does. It keeps a few ways to each
//! station that differ in their lines, as riders differ in which they take.

use elbowroom_model::{DAY, LineIx, PatternIx, StopIx};
use rustc_hash::FxHashMap;

use super::trains::{Stretch, Trains};
use crate::city::{Lines, StationIx};
use crate::day::Day;
use crate::records::scramble;

/// Where a party passed the gates.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Entry {
    pub station: StationIx,
    /// Where validators stand on the platforms, the first train leaves from the tap's.
    pub platform: Option<StopIx>,
    /// Such a validator also knows the line. A station's gate only belongs to one.
    pub lines: Option<Lines>,
}

impl Entry {
    fn allows(&self, day: &Day, pattern: PatternIx, position: usize) -> bool {
        self.platform.is_none_or(|platform| day.city.stop_at(pattern, position) == platform)
            && self.lines.is_none_or(|lines| day.city.patterns_of(lines).contains(&pattern))
    }
}

pub(super) struct Path {
    /// For each train, the stretches of its line that go between its two stations.
    pub rides: Vec<Vec<Stretch>>,
    /// With the usual waits.
    pub seconds: f32,
    /// The same, with the penalties for changing.
    pub cost: f32,
    /// Whether it ends with a walk from the station beside its own.
    pub ends_on_foot: bool,
}

/// The gated patterns that run on the day.
pub(crate) struct Railway {
    patterns: Vec<RailPattern>,
    /// Each line's calls at each station, in order.
    calls: FxHashMap<(LineIx, u32), Vec<(PatternIx, usize)>>,
}

struct RailPattern {
    pattern: PatternIx,
    line: LineIx,
    /// By position.
    stations: Vec<StationIx>,
    /// The usual one, for the hop that its line serves least.
    wait: f32,
}

impl Railway {
    pub(crate) fn new(day: &Day, trains: &Trains) -> Self {
        let city = day.city;
        let running =
            city.network.pattern_indexes().filter(|&pattern| trains.count(pattern).is_some());
        let patterns = running.map(|pattern| {
            let stations = (0..city.sequence(pattern).stops())
                .filter_map(|at| day.stations.of_call(city, pattern, at));
            RailPattern {
                pattern,
                line: city.line_of(pattern),
                stations: stations.collect(),
                wait: 0.0,
            }
        });
        let mut patterns: Vec<RailPattern> = patterns.collect();
        let mut by_hop: FxHashMap<(LineIx, [u32; 2]), usize> = FxHashMap::default();
        let hops = |rail: &RailPattern| {
            Vec::from_iter(
                rail.stations.array_windows().map(|hop| (rail.line, hop.map(|station| station.0))),
            )
        };
        for rail in &patterns {
            hops(rail).into_iter().for_each(|hop| {
                *by_hop.entry(hop).or_default() += trains.count(rail.pattern).unwrap_or(0)
            });
        }
        let limits = &day.parameters.paths;
        for rail in &mut patterns {
            rail.wait = match hops(rail).iter().map(|hop| by_hop[hop]).min() {
                None | Some(0) => limits.unknown_wait as f32,
                Some(trains) => (DAY as f32 / trains as f32 / 2.0).min(limits.longest_usual_wait),
            };
        }
        let mut calls: FxHashMap<_, Vec<_>> = FxHashMap::default();
        for rail in &patterns {
            for (position, station) in rail.stations.iter().enumerate() {
                calls.entry((rail.line, station.0)).or_default().push((rail.pattern, position));
            }
        }
        Self { patterns, calls }
    }

    /// By station, the cheapest first. There are none to the origin.
    pub(super) fn paths_from(
        &self,
        day: &Day,
        entry: Entry,
        is_running: impl Fn(PatternIx) -> bool,
    ) -> Vec<Vec<Path>> {
        let running: Vec<&RailPattern> =
            self.patterns.iter().filter(|rail| is_running(rail.pattern)).collect();
        let mut search =
            Search { day, entry, labels: Vec::new(), kept: vec![Vec::new(); day.stations.len()] };
        search.reach(entry.station, Label { cost: 0.0, trains: 0, lines: 0, last: None });
        for trains in 0..day.parameters.paths.most_trains {
            let known = search.labels.len();
            running.iter().for_each(|rail| search.scan(rail, trains));
            if search.labels.len() == known {
                break;
            }
        }
        let paths = day.stations.all().zip(&search.kept).map(|(station, labels)| {
            let on_foot = labels.iter().any(|&label| search.labels[label].trains == 0);
            labels
                .iter()
                .filter(|_| !on_foot)
                .map(|&label| self.path(day, entry, &search.labels, label, station))
                .collect()
        });
        paths.collect()
    }

    fn path(
        &self,
        day: &Day,
        entry: Entry,
        labels: &[Label],
        end: usize,
        station: StationIx,
    ) -> Path {
        let rides = std::iter::successors(labels[end].last, |ride| labels[ride.before].last);
        let mut rides: Vec<Vec<Stretch>> = rides.map(|ride| self.stretches(day, &ride)).collect();
        rides.reverse();
        if rides[0].iter().any(|first| entry.allows(day, first.pattern, first.from)) {
            rides[0].retain(|first| entry.allows(day, first.pattern, first.from));
        }
        let ends_on_foot = labels[end].last.is_some_and(|ride| ride.to != station);
        let penalties = (rides.len() - 1) as f32 * day.parameters.paths.change_penalty;
        Path { rides, seconds: labels[end].cost - penalties, cost: labels[end].cost, ends_on_foot }
    }

    fn stretches(&self, day: &Day, ride: &LineRide) -> Vec<Stretch> {
        let [starts, ends] =
            [ride.from, ride.to].map(|station| &self.calls[&(ride.line, station.0)]);
        let stretches = starts.iter().filter_map(|&(pattern, from)| {
            let sequence = day.city.sequence(pattern);
            let later = ends[ends.partition_point(|&end| end <= (pattern, from))..].iter();
            let &(_, to) =
                later.take_while(|end| end.0 == pattern).find(|end| sequence.can_alight[end.1])?;
            sequence.can_board[from].then_some(Stretch { pattern, from, to })
        });
        stretches.collect()
    }
}

/// One way to a station.
#[derive(Clone, Copy)]
struct Label {
    /// In seconds, with the penalties for changing.
    cost: f32,
    trains: usize,
    /// A hash of its lines, in order.
    lines: u64,
    last: Option<LineRide>,
}

#[derive(Clone, Copy)]
struct LineRide {
    /// The label at its first station.
    before: usize,
    line: LineIx,
    from: StationIx,
    to: StationIx,
}

struct Search<'a> {
    day: &'a Day<'a>,
    entry: Entry,
    labels: Vec<Label>,
    /// By station: its best labels, the cheapest first.
    kept: Vec<Vec<usize>>,
}

impl Search<'_> {
    /// Rides a pattern from the stations that were reached with so many trains.
    fn scan(&mut self, rail: &RailPattern, trains: usize) {
        let limits = &self.day.parameters.paths;
        let sequence = self.day.city.sequence(rail.pattern);
        let changing =
            if trains == 0 { 0.0 } else { limits.changing as f32 + limits.change_penalty };
        // Their costs are as if they had got on at the pattern's first stop. The cheapest first.
        let mut on_board: Vec<Label> = Vec::new();
        for (position, &station) in rail.stations.iter().enumerate() {
            for label in on_board.iter().filter(|_| sequence.can_alight[position]) {
                let last = label.last.map(|ride| LineRide { to: station, ..ride });
                self.reach(
                    station,
                    Label { cost: label.cost + sequence.seconds[position], last, ..*label },
                );
            }
            for &before in
                self.kept[station.index()].iter().filter(|_| sequence.can_board[position])
            {
                let waiting = self.labels[before];
                if waiting.trains == trains
                    && (trains > 0 || self.entry.allows(self.day, rail.pattern, position))
                {
                    let boarding = Label {
                        cost: waiting.cost + changing + rail.wait - sequence.seconds[position],
                        trains: trains + 1,
                        lines: scramble(waiting.lines ^ (u64::from(rail.line.0) + 1)),
                        last: Some(LineRide {
                            before,
                            line: rail.line,
                            from: station,
                            to: station,
                        }),
                    };
                    let rank = on_board.partition_point(|other| other.cost <= boarding.cost);
                    if rank < limits.most_paths
                        && on_board[..rank].iter().all(|other| other.lines != boarding.lines)
                    {
                        on_board.retain(|other| other.lines != boarding.lines);
                        on_board.insert(rank, boarding);
                        on_board.truncate(limits.most_paths);
                    }
                }
            }
        }
    }

    fn reach(&mut self, station: StationIx, label: Label) {
        self.keep(station, label);
        for &beside in self.day.stations.passages(station) {
            self.keep(
                beside,
                Label { cost: label.cost + self.day.parameters.paths.changing as f32, ..label },
            );
        }
    }

    fn keep(&mut self, station: StationIx, label: Label) {
        let limits = &self.day.parameters.paths;
        let Self { labels, kept, .. } = self;
        let kept = &mut kept[station.index()];
        let rank = kept.partition_point(|&other| labels[other].cost <= label.cost);
        let is_beaten = kept[..rank].iter().map(|&other| &labels[other]).any(|other| {
            other.lines == label.lines
                || other.trains == 0
                || other.cost + limits.slack < label.cost
        });
        if is_beaten || rank >= limits.most_paths {
            return;
        }
        kept.retain(|&other| {
            labels[other].lines != label.lines && labels[other].cost <= label.cost + limits.slack
        });
        kept.insert(rank, labels.len());
        kept.truncate(limits.most_paths);
        labels.push(label);
    }
}
