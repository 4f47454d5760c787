//! The changes from each node, in one direction of time.

use elbowroom_model::{StopIx, Timetable};
use rustc_hash::{FxHashMap, FxHashSet};

use super::nodes::Node;
use super::walk_cost::WalkCost;
use crate::shared::changes::{ChangeRules, Class, Vehicles, rules_for_changing};
use crate::shared::jagged::Jagged;

#[derive(Debug, Clone, Copy)]
pub(crate) struct Change {
    pub to: Node,
    /// Its time is the feed's, where the feed states one.
    pub cost: WalkCost,
    /// The second vehicle waits for the first.
    pub timed: bool,
}

/// Where rules name thousands of trips at one station, a list for each node would grow with the
/// square of that. So the nodes of a line share a list, and each keeps only its exceptions.
pub(crate) struct Changes {
    lists: Jagged<Change>,
    /// By node.
    list_of: Vec<u32>,
    /// By node, in the order of the node changed to: what replaces the list's change to it.
    exceptions: Jagged<(Node, Option<Change>)>,
}

impl Changes {
    /// `nodes_at` holds the nodes of each stop at which trips call.
    pub(crate) fn new<'a>(
        rules: &ChangeRules<'a>,
        timetable: &'a Timetable,
        classes: &[Class<'a>],
        nodes_at: &Jagged<Node>,
        is_mirrored: bool,
    ) -> Self {
        let change = |from: Class<'a>, to: Node| {
            let (a, b) = oriented((from, classes[to as usize]), is_mirrored);
            rules.change(a, b).map(|(path, timed)| {
                let cost = WalkCost::new(path);
                Change {
                    to,
                    cost: WalkCost { seconds: if timed { 0 } else { cost.seconds }, ..cost },
                    timed,
                }
            })
        };
        let named = NamedTrips::new(timetable, classes, is_mirrored);
        let mut lists = Vec::new();
        let mut known = FxHashMap::default();
        let list_of = classes.iter().map(|&class| {
            let shared = named.shared_class(class);
            *known.entry(shared).or_insert_with(|| {
                let nodes = rules.neighbours(class.stop).into_iter().flat_map(|to| &nodes_at[to.0]);
                lists.push(nodes.filter_map(|&to| change(shared, to)).collect::<Vec<_>>());
                lists.len() as u32 - 1
            })
        });
        let list_of = list_of.collect();
        let exceptions = Jagged::new(classes.iter().map(|&class| {
            let nodes = named.partners(class, rules).into_iter();
            nodes.map(move |to| (to, change(class, to)))
        }));
        Self { lists: Jagged::new(lists), list_of, exceptions }
    }

    pub(crate) fn nodes(&self) -> usize {
        self.list_of.len()
    }

    #[inline]
    pub(crate) fn for_each(&self, from: Node, mut visit: impl FnMut(&Change)) {
        let list = &self.lists[self.list_of[from as usize]];
        let exceptions = &self.exceptions[from];
        if exceptions.is_empty() {
            return list.iter().for_each(visit);
        }
        let holds =
            |change: &&Change| exceptions.binary_search_by_key(&change.to, |it| it.0).is_err();
        list.iter().filter(holds).for_each(&mut visit);
        exceptions.iter().filter_map(|exception| exception.1.as_ref()).for_each(visit);
    }

    pub(crate) fn between(&self, from: Node, to: Node) -> Option<Change> {
        let mut found = None;
        self.for_each(from, |change| found = found.or((change.to == to).then_some(*change)));
        found
    }
}

fn oriented<T>((from, to): (T, T), is_mirrored: bool) -> (T, T) {
    if is_mirrored { (to, from) } else { (from, to) }
}

/// The trips that rules name on the side that a change starts from.
#[derive(Default)]
struct NamedTrips<'a> {
    /// For each, the trips named on the other side.
    partners: FxHashMap<&'a str, Vec<&'a str>>,
    /// Those with a rule that names no trip on the other side.
    with_own_list: FxHashSet<&'a str>,
    nodes: FxHashMap<&'a str, Vec<(StopIx, Node)>>,
}

impl<'a> NamedTrips<'a> {
    fn new(timetable: &'a Timetable, classes: &[Class<'a>], is_mirrored: bool) -> Self {
        let mut named = Self::default();
        for rule in rules_for_changing(timetable) {
            match oriented(Vehicles::of(rule), is_mirrored) {
                (Vehicles::Trip(a), Vehicles::Trip(b)) => {
                    named.partners.entry(a).or_default().push(b)
                }
                (Vehicles::Trip(a), _) => named.with_own_list.extend([a]),
                _ => {}
            }
        }
        for (node, class) in (0..).zip(classes) {
            if let Some(trip) = class.trip {
                named.nodes.entry(trip).or_default().push((class.stop, node));
            }
        }
        named
    }

    fn shared_class(&self, class: Class<'a>) -> Class<'a> {
        Class { trip: class.trip.filter(|trip| self.with_own_list.contains(trip)), ..class }
    }

    /// The nodes nearby of the trips that rules pair with this class's trip, in order.
    fn partners(&self, class: Class<'a>, rules: &ChangeRules) -> Vec<Node> {
        let Some(trips) = class.trip.and_then(|trip| self.partners.get(trip)) else {
            return Vec::new();
        };
        let near = rules.neighbours(class.stop);
        let nodes = trips.iter().filter_map(|trip| self.nodes.get(trip)).flatten();
        let mut nodes: Vec<Node> =
            nodes.filter(|(stop, _)| near.contains(stop)).map(|at| at.1).collect();
        nodes.sort_unstable();
        nodes.dedup();
        nodes
    }
}
