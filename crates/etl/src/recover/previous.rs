//! The snapshot that a run goes on from.

use std::path::Path;

use elbowroom_model::spelling::{command, switch};
use elbowroom_model::{Error, Failure, Result};
use elbowroom_store::{Snapshot, is_damage};

use crate::outcome::Notes;
use crate::state::State;
use crate::tonight::Tonight;

pub(super) struct Previous {
    pub snapshot: Snapshot,
    pub state: State,
}

impl Previous {
    /// The current snapshot, or the newest if the link to that is lost. `None` before the first
    /// run, and if the options give up a history that cannot be read.
    pub(super) fn open(tonight: &Tonight, notes: &mut Notes) -> Result<Option<Self>> {
        let Tonight { output, options, .. } = *tonight;
        let is_there =
            |folder: &_| std::fs::read_dir(folder).is_ok_and(|mut files| files.next().is_some());
        let current = Snapshot::current_folder(output.folder()).filter(is_there);
        let Some(folder) = current.clone().or_else(|| Snapshot::folders(output.folder()).pop())
        else {
            return Ok(None);
        };
        let previous = match Self::read(&folder) {
            Ok(previous) => previous,
            Err(error) if !is_damage(&error) => return Err(error),
            Err(_) if options.full && options.drop_missing => {
                let option = switch("drop_missing");
                notes.deleted.push(format!("the history that could not be read, by {option}"));
                return Ok(None);
            }
            Err(_) => {
                let cause = format!(
                    "the snapshot's record of its files is damaged. Go back to an earlier one with \
                     `elbowroom restore`, or start again from the raw files that are still there with {}",
                    command("run", &["full", "drop_missing"])
                );
                return Err(Error::in_file(&folder, cause).of_kind(Failure::Snapshot));
            }
        };
        if current.is_none() {
            let id = id_of(&folder);
            output.make_current(&id)?;
            notes.warnings.push(format!(
                "the link `current` was missing or led nowhere, and now leads to the newest snapshot, \
                 {id}. Put back any raw files that were read after that one; `elbowroom restore` chooses another"
            ));
        }
        Ok(Some(previous))
    }

    pub(super) fn read(folder: &Path) -> Result<Self> {
        let snapshot = Snapshot::open_for_history(folder)?;
        Ok(Self { state: State::read(&snapshot)?, snapshot })
    }
}

/// Of the snapshot in a folder.
pub(super) fn id_of(folder: &Path) -> String {
    folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
