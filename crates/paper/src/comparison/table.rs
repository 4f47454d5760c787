//! What a comparison finds, as it is written in JSON.

use elbowroom_router::{Algorithm, LengthUnit};
use serde::Serialize;

/// Which M the routes are searched on.
#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum Matrix {
    /// The paper's, drawn from the seed.
    Random,
    /// The snapshot's own.
    Pipeline,
}

#[derive(Serialize)]
pub struct Table {
    pub m: Matrix,
    pub day_type: String,
    pub band: String,
    pub length_unit: LengthUnit,
    pub seed: u64,
    pub pairs: usize,
    /// Pairs that were drawn again.
    pub pairs_without_route: usize,
    pub routes_in_front: f64,
    pub rows: Vec<AlgorithmResult>,
    /// What `exact` gives when the comfort cost is 0.
    pub ignoring_crowds: Means,
    /// The route of the highest degree.
    pub roomiest: Means,
    /// The router's doubts about the time that was asked for.
    #[serde(skip)]
    pub warnings: Vec<String>,
}

#[derive(Serialize)]
pub struct AlgorithmResult {
    pub algorithm: Algorithm,
    pub walk_penalty: Option<f64>,
    pub transfer_penalty: Option<f64>,
    #[serde(flatten)]
    pub means: Means,
    /// The share of its routes that another beats or equals on each criterion, and beats on one.
    pub dominated: f64,
    /// The share of its routes with two walks in a row, which `exact` does not allow.
    pub double_walks: f64,
    pub milliseconds: f64,
}

#[derive(Serialize)]
pub struct Means {
    pub ride_km: f64,
    pub walk_metres: f64,
    pub length: f64,
    pub transfers: f64,
    pub legs: f64,
    pub degree: f64,
    pub cost: f64,
}

impl Table {
    pub fn title(&self) -> String {
        let m = match self.m {
            Matrix::Random => "The paper's random M".to_owned(),
            Matrix::Pipeline => format!("The pipeline's M, {} from {}", self.day_type, self.band),
        };
        format!("{m}: means over {} pairs of stops, seed {}", self.pairs, self.seed)
    }

    pub fn rows_of(&self, algorithm: Algorithm) -> impl Iterator<Item = &AlgorithmResult> {
        self.rows.iter().filter(move |row| row.algorithm == algorithm)
    }
}

impl AlgorithmResult {
    /// The walk penalty and the transfer penalty, as `3, 3`.
    pub fn penalties(&self) -> Option<String> {
        Some(format!("{}, {}", self.walk_penalty?, self.transfer_penalty?))
    }
}
