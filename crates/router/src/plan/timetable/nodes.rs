//! Splits stops into nodes, so that the rules for changing depend on nothing but two nodes.

use elbowroom_model::{Network, StopIx, Timetable, Trip};
use rustc_hash::{FxHashMap, FxHashSet};

use crate::shared::changes::{Class, Vehicles, rules_for_changing, scopes};

/// A stop, as seen from the vehicles that `transfers.txt` treats alike there. The first nodes are
/// the stops themselves, for all vehicles that no rule names.
pub(crate) type Node = u32;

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
        let plain = |stop| Class::any_at(StopIx::new(stop));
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
