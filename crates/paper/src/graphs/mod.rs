//! The network as a [`Graph`] in one of eight spaces, to be measured or written for other tools.
//!
//! In this module a *degree* is that of graph theory: the number of a node's edges.

mod files;
mod spaces;
mod statistics;

pub use files::{write_edges_csv, write_graphml, write_nodes_csv};
pub use spaces::{Graph, Space, Unit};
pub use statistics::Statistics;
