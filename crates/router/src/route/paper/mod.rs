//! The paper's three algorithms, on its P'-space: an edge for every ride, and one for every walk.
//!
//! They keep the figures' names. They differ from the figures only in what changes no result: the
//! unvisited vertices are a heap, and the search ends when the target is visited.

mod classic;
mod penalised;

pub(super) use classic::classic;
pub(super) use penalised::penalised;
