//! The experiments of R. Nasiboglu, "Dijkstra solution algorithm considering fuzzy accessibility
//! degree for patch optimization problem" (2022), from which Elbowroom takes its model.
//!
//! The paper grades each possible ride by a *degree* from 0 (no room) to 1, and holds these in a
//! matrix, M. It then asks whether a search that heeds the degrees finds more comfortable routes.
//! This crate repeats its measurements on any network:
//!
//! | Part | In the paper | Command |
//! |---|---|---|
//! | [`random_m()`] | The M of its experiments, which is drawn at random | |
//! | [`comparison`] | Table 3 and Fig. 16: each algorithm on the same random pairs of stops | `compare` |
//! | [`graphs`] | Section 2.1: the network as the L, P, B and C spaces | `network` |
//!
//! The algorithms themselves are in `elbowroom-router`, where `--algorithm` chooses among them.
//! All chance comes from a seed, so the same seed gives the same figures, apart from timings.
//!
//! This crate is internal to Elbowroom.

pub mod comparison;
pub mod graphs;
mod random_m;

pub use random_m::random_m;
