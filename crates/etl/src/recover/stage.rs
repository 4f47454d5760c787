//! From the output folder to a draft with the history in it.

use elbowroom_model::Result;
use elbowroom_store::Snapshot;

use super::losses::{note_lost, note_scrubbed};
use super::previous::Previous;
use super::salvage::carry_over;
use crate::outcome::Notes;
use crate::state::{Listing, State};
use crate::tonight::Tonight;

#[derive(Default)]
pub(crate) struct Recovered {
    /// `None` on the first night.
    pub previous: Option<Snapshot>,
    pub state: State,
    pub was_damaged: bool,
}

/// A full run carries nothing over, and the state only tells it which files there were.
pub(crate) fn recover(tonight: &Tonight, notes: &mut Notes) -> Result<Recovered> {
    let Some(Previous { snapshot, mut state }) = Previous::open(tonight, notes)? else {
        return Ok(Recovered::default());
    };
    if tonight.options.full {
        return Ok(Recovered { previous: Some(snapshot), state, was_damaged: false });
    }
    let damage = carry_over(tonight, &snapshot)?;
    note_scrubbed(&mut state, &Listing::of(&snapshot));
    tonight.remove(note_lost(&mut state, &damage.lost))?;
    notes.warnings.extend(damage.warning());
    Ok(Recovered { previous: Some(snapshot), state, was_damaged: !damage.damaged.is_empty() })
}
