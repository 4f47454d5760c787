//! A published snapshot, opened so that its days can be worked out again.

use elbowroom_input::Pipeline;
use elbowroom_model::Result;
use elbowroom_store::Snapshot;

use crate::networks::Networks;
use crate::state::State;

/// It only reads.
pub struct Holdout<'a> {
    pub(super) pipeline: &'a Pipeline,
    pub(super) snapshot: &'a Snapshot,
    pub(super) state: State,
    pub(super) networks: Networks<'a, Snapshot>,
}

impl<'a> Holdout<'a> {
    pub fn open(pipeline: &'a Pipeline, snapshot: &'a Snapshot) -> Result<Self> {
        let state = State::read(snapshot)?;
        Ok(Self { pipeline, snapshot, state, networks: Networks::read(snapshot)? })
    }
}
