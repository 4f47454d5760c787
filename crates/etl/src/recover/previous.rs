//! The snapshot that a run goes on from.

use std::path::Path;

use elbowroom_model::{Error, Failure, Result};
use elbowroom_store::{Output, Snapshot, is_damage};

use crate::options::Options;
use crate::outcome::Notes;
use crate::state::State;

pub(crate) struct Previous {
    pub snapshot: Snapshot,
    pub state: State,
}

impl Previous {
    /// The current snapshot, or the newest if the link to that is lost. `None` before the first
    /// run, and if the options give up a history that cannot be read.
    pub(crate) fn open(
        output: &Output,
        options: &Options,
        notes: &mut Notes,
    ) -> Result<Option<Self>> {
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
                notes
                    .deleted
                    .push("the history that could not be read, by --drop-missing".to_owned());
                return Ok(None);
            }
            Err(_) => {
                return Err(Error::in_file(
                    &folder,
                    "the snapshot's record of its files is damaged. Go back to an earlier one with \
                 `elbowroom restore`, or start again from the raw files that are still there with \
                 `elbowroom run --full --drop-missing`",
                )
                .of_kind(Failure::Snapshot));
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

    pub(crate) fn read(folder: &Path) -> Result<Self> {
        let snapshot = Snapshot::open_for_history(folder)?;
        Ok(Self { state: State::read(&snapshot)?, snapshot })
    }
}

/// Of the snapshot in a folder.
pub(crate) fn id_of(folder: &Path) -> String {
    folder.file_name().unwrap_or_default().to_string_lossy().into_owned()
}
