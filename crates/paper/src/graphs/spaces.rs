//! The graphs of the paper's section 2.1. All are undirected, and none joins a node to itself.

use elbowroom_model::{LatLon, Network, Pattern};

#[derive(Clone, Copy)]
pub enum Space {
    /// Stops, joined where one follows the other on a line.
    L,
    /// As L, with an edge for each line.
    LPrime,
    /// Stops, joined where a line serves both.
    P,
    /// As P, with an edge for each line.
    PPrime,
    /// Lines and stops, joined where the line serves the stop.
    B,
    /// As B, with an edge for each call of the line's patterns.
    BPrime,
    /// Lines, joined where they share a stop.
    C,
    /// As C, with an edge for each shared stop.
    CPrime,
}

impl Space {
    pub(crate) fn name(self) -> &'static str {
        ["L", "L'", "P", "P'", "B", "B'", "C", "C'"][self as usize]
    }

    pub(crate) fn has_parallel_edges(self) -> bool {
        self.name().ends_with('\'')
    }
}

/// What counts as a line. The paper counts each direction as one, which is `Pattern`.
#[derive(Clone, Copy)]
pub enum Unit {
    Line,
    Pattern,
}

pub(crate) struct Node<'a> {
    /// `stop`, `line` or `pattern`.
    pub kind: &'static str,
    pub id: &'a str,
    pub name: &'a str,
    pub position: Option<LatLon>,
}

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Edge<'a> {
    /// Indexes of nodes, the lower first.
    pub ends: [usize; 2],
    /// The id of the line, stop or pattern that makes this edge.
    pub via: &'a str,
}

pub struct Graph<'a> {
    pub(crate) space: Space,
    pub(crate) nodes: Vec<Node<'a>>,
    pub(crate) edges: Vec<Edge<'a>>,
}

impl<'a> Graph<'a> {
    /// Stops that no line serves, and lines without a pattern, are left out.
    pub fn new(network: &'a Network, space: Space, unit: Unit) -> Self {
        let parts = Parts::new(network, unit);
        let mut edges = match space {
            Space::L | Space::LPrime => parts.hops(),
            Space::P | Space::PPrime => projection(parts.memberships(), &parts.lines),
            Space::B | Space::BPrime => parts.calls(),
            Space::C | Space::CPrime => {
                projection(parts.memberships().map(|[line, stop]| [stop, line]), &parts.stops)
            }
        };
        edges.sort_unstable();
        match space {
            // A loop that calls twice at a stop keeps both edges.
            Space::BPrime => {}
            _ if space.has_parallel_edges() => edges.dedup(),
            _ => edges.dedup_by_key(|edge| edge.ends),
        }
        let nodes = match space {
            Space::L | Space::LPrime | Space::P | Space::PPrime => parts.stops,
            Space::B | Space::BPrime => parts.lines.into_iter().chain(parts.stops).collect(),
            Space::C | Space::CPrime => parts.lines,
        };
        Self { space, nodes, edges }
    }

    pub(crate) fn degrees(&self) -> Vec<usize> {
        let mut degrees = vec![0; self.nodes.len()];
        self.edges.iter().flat_map(|edge| edge.ends).for_each(|node| degrees[node] += 1);
        degrees
    }
}

struct Parts<'a> {
    lines: Vec<Node<'a>>,
    stops: Vec<Node<'a>>,
    /// Each pattern's id, and its line and stops as indexes of nodes.
    patterns: Vec<(&'a str, usize, Vec<usize>)>,
}

impl<'a> Parts<'a> {
    fn new(network: &'a Network, unit: Unit) -> Self {
        let mut lines = Vec::new();
        let mut stops = Vec::new();
        let mut patterns = Vec::new();
        let mut line_nodes = vec![None; network.lines.len()];
        let mut stop_nodes = vec![None; network.stops.len()];
        for Pattern { id, line, stops: calls, .. } in &network.patterns {
            let name = &network.lines[*line].name;
            let node = |kind, id| Node { kind, id, name, position: None };
            let line = match unit {
                Unit::Pattern => add(&mut lines, node("pattern", id)),
                Unit::Line => *line_nodes[line.index()]
                    .get_or_insert_with(|| add(&mut lines, node("line", &network.lines[*line].id))),
            };
            let calls = calls.iter().map(|call| {
                let stop = &network.stops[call.stop];
                let node =
                    Node { kind: "stop", id: &stop.id, name: &stop.name, position: stop.position };
                *stop_nodes[call.stop.index()].get_or_insert_with(|| add(&mut stops, node))
            });
            patterns.push((id.as_str(), line, calls.collect()));
        }
        Self { lines, stops, patterns }
    }

    fn hops(&self) -> Vec<Edge<'a>> {
        let hops = self.patterns.iter().flat_map(|(_, line, stops)| {
            let via = self.lines[*line].id;
            stops
                .windows(2)
                .map(move |hop| Edge { ends: [hop[0].min(hop[1]), hop[0].max(hop[1])], via })
        });
        hops.filter(|hop| hop.ends[0] != hop.ends[1]).collect()
    }

    fn calls(&self) -> Vec<Edge<'a>> {
        let calls = self.patterns.iter().flat_map(|&(via, line, ref stops)| {
            stops.iter().map(move |stop| Edge { ends: [line, self.lines.len() + stop], via })
        });
        calls.collect()
    }

    /// A line and a stop, for each call.
    fn memberships(&self) -> impl Iterator<Item = [usize; 2]> {
        self.patterns.iter().flat_map(|(_, line, stops)| stops.iter().map(|&stop| [*line, stop]))
    }
}

fn add<'a>(nodes: &mut Vec<Node<'a>>, node: Node<'a>) -> usize {
    nodes.push(node);
    nodes.len() - 1
}

/// From pairs of a group and a member, an edge between each two members of each group.
fn projection<'a>(pairs: impl Iterator<Item = [usize; 2]>, groups: &[Node<'a>]) -> Vec<Edge<'a>> {
    let mut pairs: Vec<_> = pairs.collect();
    pairs.sort_unstable();
    pairs.dedup();
    let mut edges = Vec::new();
    for (index, &[group, member]) in pairs.iter().enumerate() {
        let others = pairs[index + 1..].iter().take_while(|other| other[0] == group);
        edges.extend(others.map(|other| Edge { ends: [member, other[1]], via: groups[group].id }));
    }
    edges
}
