//! `compare` and `network`: the paper's experiments.

use elbowroom_input::read_network;
use elbowroom_model::Network;
use elbowroom_paper::comparison::{Comparison, Matrix, Table};
use elbowroom_router::{FuzzyPenalty, RouteOptions, Time};

use crate::city::City;
use crate::error::Result;
use crate::search::CostChoices;

pub struct CompareRequest {
    /// Which M to route on; both by default.
    pub m: Option<Matrix>,
    /// It picks the band of the pipeline's M.
    pub at: Option<Time>,
    pub pairs: usize,
    pub seed: u64,
    /// Those left out are the paper's, whatever the pipeline's are.
    pub costs: CostChoices,
    pub fuzzy_penalty: FuzzyPenalty,
}

impl City {
    /// A table for each M, of the paper's algorithms and the exact one on random pairs of stops.
    pub fn compare(&self, request: &CompareRequest) -> Result<Vec<Table>> {
        let CompareRequest { m, at, pairs, seed, .. } = *request;
        let mut papers = RouteOptions::default();
        // In the paper's Table 3 a walk has a penalty, and no length.
        papers.walk_stops = 0.0;
        papers.fuzzy_penalty = request.fuzzy_penalty;
        let options = request.costs.over(papers)?;
        let output = self.pipeline()?.output;
        let mut tables = Vec::new();
        for m in m.map_or(vec![Matrix::Random, Matrix::Pipeline], |m| vec![m]) {
            let table = Comparison { m, at, options, pairs, seed }.run(&output)?;
            table.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
            tables.push(table);
        }
        Ok(tables)
    }

    /// The network as its files have it today. It needs no snapshot.
    pub fn network(&self) -> Result<Network> {
        let feed = read_network(&self.pipeline()?)?;
        feed.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
        Ok(feed.network)
    }
}
