//! What the ids of one export mean.

use std::borrow::Cow;

use elbowroom_infer::VehicleIx;
use elbowroom_input::IdMaps;
use elbowroom_model::{bare_id, qualified_id};

#[derive(Default)]
pub(crate) struct ExportIds {
    /// The feed whose ids it uses; empty if it names none.
    pub feed: String,
    pub maps: IdMaps,
}

impl ExportIds {
    /// Two operators may each have a bus 101, so a vehicle's id is written with its feed's name.
    pub(super) fn vehicle<'a>(&self, mapped: &'a str) -> Cow<'a, str> {
        if self.feed.is_empty() {
            mapped.into()
        } else {
            qualified_id(&self.feed, bare_id(&self.feed, mapped)).into()
        }
    }
}

/// The day's vehicle of an id. `vehicles` are in order. A bare id is that of the one feed that has it.
pub(super) fn find_vehicle(vehicles: &[String], feeds: &[String], id: &str) -> Option<VehicleIx> {
    let find = |id: &str| vehicles.binary_search_by(|known| known.as_str().cmp(id)).ok();
    let mut in_feeds = feeds.iter().filter_map(|feed| find(&qualified_id(feed, id)));
    let rank = in_feeds.next().filter(|_| in_feeds.next().is_none()).or_else(|| find(id))?;
    Some(VehicleIx(rank as u32))
}
