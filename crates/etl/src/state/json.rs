//! The state's file in a snapshot.

use elbowroom_model::{Context, Result};
use elbowroom_store::{Draft, Snapshot, StoredFiles};

use super::history::State;

/// It is stored twice, as the stored rows mean nothing without it.
const STATE: [&str; 2] = ["state/state.json", "state/state.spare"];

impl State {
    pub(crate) fn read(snapshot: &Snapshot) -> Result<Self> {
        let contents =
            snapshot.read(STATE[0]).or_else(|error| snapshot.read(STATE[1]).map_err(|_| error))?;
        serde_json::from_slice(&contents).map_err(|cause| snapshot.damaged(STATE[0], cause))
    }

    pub(crate) fn write(&self, draft: &Draft) -> Result<()> {
        let contents = serde_json::to_vec(self).context("writing the state")?;
        STATE.iter().try_for_each(|name| draft.write(name, &contents))
    }
}
