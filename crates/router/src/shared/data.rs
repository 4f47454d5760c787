//! The part of a snapshot that every query needs, and that is read when it is opened.

use std::path::Path;

use chrono::NaiveDateTime;
use elbowroom_model::{Network, Walks};
use elbowroom_store::{Rules, Snapshot, tables};

use super::places::Places;
use crate::{Result, Time};

pub(crate) struct Data {
    pub snapshot: Snapshot,
    pub places: Places,
    /// D.
    pub walks: Walks,
}

impl Data {
    pub(crate) fn open(folder: &Path) -> Result<Self> {
        let snapshot = Snapshot::open(folder)?;
        let network = tables::read_network(&snapshot, "")?;
        let walks = tables::read_walks(&snapshot, &network)?;
        Ok(Self { snapshot, places: Places::new(network), walks })
    }

    pub(crate) fn snapshot_id(&self) -> &str {
        &self.snapshot.manifest().id
    }

    pub(crate) fn network(&self) -> &Network {
        &self.places.network
    }

    pub(crate) fn rules(&self) -> &Rules {
        self.snapshot.rules()
    }

    /// What the network's clocks show at that time.
    pub(crate) fn local_time(&self, at: Time) -> NaiveDateTime {
        at.local(self.rules().timezone)
    }
}
