//! Splits stops into nodes, so that the rules for changing depend on nothing but two nodes.

use elbowroom_model::{LineIx, Network, StopIx, Timetable, Transfer, TransferRule, Trip};
use rustc_hash::{FxHashMap, FxHashSet};

/// A stop, as seen from the vehicles that `transfers.txt` treats alike there. The first nodes are
/// the stops themselves, for all vehicles that no rule names.
pub(crate) type Node = u32;

/// The rows of `transfers.txt` that are about leaving one vehicle for another.
pub(crate) fn rules_for_changing(timetable: &Timetable) -> impl Iterator<Item = &Transfer> {
    let in_seat = |rule| matches!(rule, TransferRule::InSeat | TransferRule::NotInSeat);
    timetable.transfers.iter().filter(move |transfer| !in_seat(transfer.rule))
}

/// Whom one side of a transfer rule speaks of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Vehicles<'a> {
    All,
    Line(LineIx),
    Trip(&'a str),
}

impl<'a> Vehicles<'a> {
    /// Both sides of a rule. A trip takes precedence over a line.
    pub(crate) fn of(rule: &'a Transfer) -> (Self, Self) {
        let named = |line: Option<LineIx>, trip: &'a Option<String>| {
            trip.as_deref().map(Self::Trip).or(line.map(Self::Line)).unwrap_or(Self::All)
        };
        (named(rule.from_line, &rule.from_trip), named(rule.to_line, &rule.to_trip))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Class<'a> {
    pub stop: StopIx,
    pub line: Option<LineIx>,
    pub trip: Option<&'a str>,
}

impl<'a> Class<'a> {
    /// Each way in which a rule can speak of these vehicles.
    pub(crate) fn vehicles(self) -> impl Iterator<Item = Vehicles<'a>> {
        let named = [self.trip.map(Vehicles::Trip), self.line.map(Vehicles::Line)];
        named.into_iter().flatten().chain([Vehicles::All])
    }
}

/// Each way in which a rule can speak of a stop, from the most exact.
pub(crate) fn scopes(network: &Network, stop: StopIx) -> impl Iterator<Item = Option<StopIx>> {
    [Some(stop), network.stops[stop].station].into_iter().filter(Option::is_some).chain([None])
}

pub(crate) struct Nodes<'a> {
    /// By node.
    pub classes: Vec<Class<'a>>,
    /// The distinct sequences of nodes that trips call at, each with one such trip.
    pub sequences: Vec<(&'a Trip, Vec<Node>)>,
    /// By trip.
    pub sequence_of: Vec<u32>,
}

impl<'a> Nodes<'a> {
    pub(crate) fn new(network: &Network, timetable: &'a Timetable) -> Self {
        let named = named_vehicles(timetable);
        let named_anywhere: FxHashSet<Vehicles> = named.iter().map(|pair| pair.1).collect();
        let plain = |stop| Class { stop: StopIx::new(stop), line: None, trip: None };
        let mut classes: Vec<Class> = (0..network.stops.len()).map(plain).collect();
        let mut node_of: FxHashMap<Class, Node> = classes.iter().copied().zip(0..).collect();
        let mut sequences = Vec::new();
        let mut known = FxHashMap::default();
        let sequence_of = timetable.trips.iter().map(|trip| {
            let own_rules = named_anywhere.contains(&Vehicles::Trip(&trip.id));
            *known.entry((trip.pattern, own_rules.then_some(&trip.id))).or_insert_with(|| {
                let pattern = &network.patterns[trip.pattern];
                let nodes = pattern.stops.iter().map(|call| {
                    let is_named =
                        |who| scopes(network, call.stop).any(|at| named.contains(&(at, who)));
                    let trip = is_named(Vehicles::Trip(&trip.id)).then_some(trip.id.as_str());
                    let by_line = trip.is_some() || is_named(Vehicles::Line(pattern.line));
                    let class =
                        Class { stop: call.stop, line: by_line.then_some(pattern.line), trip };
                    *node_of.entry(class).or_insert_with(|| {
                        classes.push(class);
                        classes.len() as Node - 1
                    })
                });
                sequences.push((trip, nodes.collect()));
                sequences.len() as u32 - 1
            })
        });
        let sequence_of = sequence_of.collect();
        Self { classes, sequences, sequence_of }
    }
}

fn named_vehicles(timetable: &Timetable) -> FxHashSet<(Option<StopIx>, Vehicles<'_>)> {
    let sides = rules_for_changing(timetable).flat_map(|rule| {
        let (from, to) = Vehicles::of(rule);
        [(rule.from_stop, from), (rule.to_stop, to)]
    });
    sides.collect()
}
