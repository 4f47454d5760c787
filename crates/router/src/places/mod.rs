//! From what a person types to stops or a position.

mod names;
mod search;

use std::sync::OnceLock;

use elbowroom_model::{LatLon, Network, PatternIx, StopIndex, StopIx, Walk, Walking};
use rustc_hash::FxHashMap;

use crate::{Error, Result};
use names::Names;
pub use search::StopMatch;

/// Longer text is no place, and is refused before it is compared with every name.
const MAX_CHARACTERS: usize = 300;

/// Where a route starts or ends.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Place {
    pub name: String,
    /// The platforms at which a rider already is. Empty for a position.
    pub stops: Vec<StopIx>,
    /// Only for `lat,lon`.
    pub position: Option<LatLon>,
}

/// An end of a walk.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Spot {
    Stop(StopIx),
    Position(LatLon),
}

impl Spot {
    pub fn stop(self) -> Option<StopIx> {
        if let Self::Stop(stop) = self { Some(stop) } else { None }
    }

    pub fn position(self, network: &Network) -> Option<LatLon> {
        match self {
            Self::Stop(stop) => network.stops[stop].position,
            Self::Position(at) => Some(at),
        }
    }

    pub fn name(self, network: &Network) -> String {
        match self {
            Self::Stop(stop) => names::shown(network, stop).to_owned(),
            Self::Position(at) => format!("{},{}", at.lat, at.lon),
        }
    }
}

/// A network, with its stops indexed by id, name and position. Each index is built when needed.
pub(crate) struct Places {
    pub network: Network,
    ids: FxHashMap<String, StopIx>,
    platforms: OnceLock<Vec<Vec<StopIx>>>,
    calls: OnceLock<Vec<Vec<(PatternIx, usize)>>>,
    names: OnceLock<Names>,
    positions: OnceLock<StopIndex>,
}

impl Places {
    pub fn new(network: Network) -> Self {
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

    /// Tries the text as a stop id, a position, a name and a stop code, in that order.
    pub fn resolve(&self, text: &str) -> Result<Place> {
        if let Some(&stop) = self.ids.get(text).or_else(|| self.ids.get(text.trim())) {
            return Ok(self.place_of(&[stop]));
        }
        let text = text.trim();
        if text.is_empty() || text.chars().count() > MAX_CHARACTERS {
            return Err(Error::bad_query(format!(
                "a place is a stop id, a stop name or lat,lon, of 1 to {MAX_CHARACTERS} characters"
            )));
        }
        let numbers = two_numbers(text);
        if let Some(at) = numbers.and_then(|(lat, lon)| LatLon::new(lat, lon)) {
            let name = Spot::Position(at).name(&self.network);
            return Ok(Place { name, stops: Vec::new(), position: Some(at) });
        }
        match self.sites_called(text).as_slice() {
            [site] => Ok(self.place_of(site)),
            [] if numbers.is_some() => Err(Error::bad_query(format!(
                "{} is not a position; write lat,lon with a latitude from -90 to 90 and a \
                 longitude from -180 to 180, not both 0",
                quoted(text)
            ))),
            [] => Err(self.unknown(text)),
            sites => Err(self.ambiguous(text, sites)),
        }
    }

    /// Eq. 6 from a position to each stop. The walking radius limits only walks between stops.
    pub fn walks_from(&self, at: LatLon, walking: &Walking) -> Vec<Walk> {
        let near = self.positions().within(at, walking.max_metres).into_iter();
        let walks = near.map(|(to, metres)| Walk { to, metres, degree: walking.degree(metres) });
        walks.filter(|walk| walk.degree.0 > 0).collect()
    }

    /// Why no route can start or end at a place, if it is a position with no stop in reach.
    pub fn out_of_reach(&self, place: &Place, walking: &Walking) -> Option<String> {
        let at = place.position.filter(|&at| self.walks_from(at, walking).is_empty())?;
        let mut reason = format!("no stop is within {} m of {}", walking.max_metres, place.name);
        if let Some((stop, metres)) = self.positions().nearest(at) {
            let name = names::shown(&self.network, stop);
            reason += &format!("; the nearest is {name}, {:.1} km away", metres / 1000.0);
        }
        let swapped = LatLon::new(at.lon, at.lat);
        if swapped.is_some_and(|at| !self.walks_from(at, walking).is_empty()) {
            reason += "; latitude and longitude look swapped";
        }
        Some(reason)
    }

    /// The patterns that call at a stop, with the position of each call.
    pub fn calls(&self, stop: StopIx) -> &[(PatternIx, usize)] {
        &self.calls.get_or_init(|| self.network.calls())[stop.index()]
    }

    fn place_of(&self, site: &[StopIx]) -> Place {
        let name = names::shown(&self.network, site[0]).to_owned();
        Place { name, stops: self.platforms_of(site), position: None }
    }

    fn platforms_of(&self, site: &[StopIx]) -> Vec<StopIx> {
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

fn two_numbers(text: &str) -> Option<(f64, f64)> {
    // Maps and encyclopedias write the minus sign as U+2212.
    let number = |text: &str| text.trim().replace('\u{2212}', "-").parse().ok();
    let (lat, lon) = text.split_once(',')?;
    Some((number(lat)?, number(lon)?))
}

/// A user's text inside a message: on one line, and of a bounded length.
pub(crate) fn quoted(text: &str) -> String {
    let printable = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    format!("\"{}\"", printable.take(MAX_CHARACTERS).collect::<String>())
}
