//! The size of a graph, and the statistics of its degrees.

use std::collections::BTreeMap;

use serde::Serialize;

use super::spaces::Graph;

/// A node's degree is its number of edges, parallel ones included.
#[derive(Serialize)]
pub struct Statistics {
    pub space: &'static str,
    pub nodes: usize,
    pub edges: usize,
    pub components: usize,
    pub min_degree: usize,
    pub median_degree: f64,
    pub mean_degree: f64,
    pub max_degree: usize,
    pub nodes_by_degree: BTreeMap<usize, usize>,
}

impl Statistics {
    pub fn of(graph: &Graph) -> Self {
        let mut degrees = graph.degrees();
        degrees.sort_unstable();
        let nodes = degrees.len();
        let edges = graph.edges.len();
        let nth = |rank: usize| degrees.get(rank).copied().unwrap_or(0);
        let last = nodes.saturating_sub(1);
        Self {
            space: graph.space.name(),
            nodes,
            edges,
            components: components(graph),
            min_degree: nth(0),
            median_degree: (nth(last / 2) + nth(nodes / 2)) as f64 / 2.0,
            mean_degree: 2.0 * edges as f64 / nodes.max(1) as f64,
            max_degree: nth(last),
            nodes_by_degree: degrees.chunk_by(usize::eq).map(|run| (run[0], run.len())).collect(),
        }
    }
}

/// By union-find.
fn components(graph: &Graph) -> usize {
    let mut parents: Vec<usize> = (0..graph.nodes.len()).collect();
    for edge in &graph.edges {
        let [one, other] = edge.ends.map(|mut node| {
            while parents[node] != node {
                parents[node] = parents[parents[node]];
                node = parents[node];
            }
            node
        });
        parents[other] = one;
    }
    parents.iter().enumerate().filter(|&(node, &parent)| node == parent).count()
}
