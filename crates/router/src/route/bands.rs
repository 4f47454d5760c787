//! M, a band at a time.

use elbowroom_model::{Calendar, Network, Period, Rides};
use elbowroom_store::tables;
use once_cell::sync::OnceCell;

use super::graph::Graph;
use crate::Result;
use crate::shared::data::Data;

pub(super) enum Bands {
    /// By [`Calendar::index`]. Each is read once, by the first thread that asks for it. A failure
    /// is not kept, as its cause may pass.
    Stored(Vec<OnceCell<Graph>>),
    /// An M from elsewhere, which holds at all times.
    Given(Box<Graph>),
}

impl Bands {
    pub(crate) fn stored(calendar: &Calendar) -> Self {
        Self::Stored(calendar.periods().map(|_| OnceCell::new()).collect())
    }

    pub(crate) fn given(network: &Network, m: Rides) -> Self {
        Self::Given(Box::new(Graph::new(network, m)))
    }

    pub(crate) fn get(&self, data: &Data, period: Period) -> Result<&Graph> {
        let network = data.network();
        let calendar = &data.rules().calendar;
        match self {
            Self::Given(graph) => Ok(graph),
            Self::Stored(bands) => bands[calendar.index(period)].get_or_try_init(|| {
                Ok(Graph::new(
                    network,
                    tables::read_rides(&data.snapshot, network, calendar, period)?,
                ))
            }),
        }
    }
}
