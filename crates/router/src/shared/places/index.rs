//! The network's stops, indexed for finding places.

use std::sync::OnceLock;

use elbowroom_model::{LatLon, Network, PatternIx, StopIndex, StopIx, Walk, Walking};
use rustc_hash::FxHashMap;

use crate::shared::stop_names::{Names, shown};

/// Where a route starts or ends.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Place {
    pub name: String,
    /// The platforms at which a rider already is. Empty for a position.
    pub stops: Vec<StopIx>,
    /// Only for `lat,lon`.
    pub position: Option<LatLon>,
}

/// A network, with its stops indexed by id, name and position. Each index is built when needed.
pub(crate) struct Places {
    pub network: Network,
    pub(super) ids: FxHashMap<String, StopIx>,
    platforms: OnceLock<Vec<Vec<StopIx>>>,
    calls: OnceLock<Vec<Vec<(PatternIx, usize)>>>,
    names: OnceLock<Names>,
    positions: OnceLock<StopIndex>,
}

impl Places {
    pub(crate) fn new(network: Network) -> Self {
        let ids = network.stops.iter().map(|stop| stop.id.clone()).zip((0..).map(StopIx)).collect();
        Self {
            network,
            ids,
            platforms: OnceLock::new(),
            calls: OnceLock::new(),
            names: OnceLock::new(),
            positions: OnceLock::new(),
        }
    }

    /// Eq. 6 from a position to each stop. The walking radius limits only walks between stops.
    pub(crate) fn walks_from(&self, at: LatLon, walking: &Walking) -> Vec<Walk> {
        let near = self.positions().within(at, walking.max_metres).into_iter();
        let walks = near.map(|(to, metres)| Walk { to, metres, degree: walking.degree(metres) });
        walks.filter(|walk| walk.degree.0 > 0).collect()
    }

    /// Why no route can start or end at a place, if it is a position with no stop in reach.
    pub(crate) fn out_of_reach(&self, place: &Place, walking: &Walking) -> Option<String> {
        let at = place.position.filter(|&at| self.walks_from(at, walking).is_empty())?;
        let mut reason = format!("no stop is within {} m of {}", walking.max_metres, place.name);
        if let Some((stop, metres)) = self.positions().nearest(at) {
            let name = shown(&self.network, stop);
            reason += &format!("; the nearest is {name}, {:.1} km away", metres / 1000.0);
        }
        let swapped = LatLon::new(at.lon, at.lat);
        if swapped.is_some_and(|at| !self.walks_from(at, walking).is_empty()) {
            reason += "; latitude and longitude look swapped";
        }
        Some(reason)
    }

    /// The patterns that call at a stop, with the position of each call.
    pub(crate) fn calls(&self, stop: StopIx) -> &[(PatternIx, usize)] {
        &self.calls.get_or_init(|| self.network.calls())[stop.index()]
    }

    pub(super) fn names(&self) -> &Names {
        self.names.get_or_init(|| Names::new(&self.network))
    }

    pub(super) fn platforms_of(&self, site: &[StopIx]) -> Vec<StopIx> {
        let platforms = self.platforms.get_or_init(|| self.network.platforms());
        let mut stops: Vec<_> =
            site.iter().flat_map(|at| &platforms[at.index()]).copied().collect();
        stops.sort_unstable();
        stops.dedup();
        stops
    }

    fn positions(&self) -> &StopIndex {
        self.positions.get_or_init(|| StopIndex::new(&self.network.stops))
    }
}
