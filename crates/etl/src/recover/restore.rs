//! Goes back to a snapshot that was kept.

use std::collections::BTreeSet;

use elbowroom_input::Pipeline;
use elbowroom_model::{Error, Result};
use elbowroom_store::{Output, Snapshot, is_damage};

use super::previous::{Previous, id_of};

pub struct Restored {
    pub id: String,
    /// The raw files that only later snapshots have the rows of.
    pub lacks: Vec<String>,
    /// Whether some later snapshot is too damaged to tell which files it had.
    pub may_lack_more: bool,
    pub damaged_files: usize,
}

/// Makes another snapshot the current one: the named one, or else the one before.
pub fn restore(pipeline: &Pipeline, id: Option<&str>) -> Result<Restored> {
    let folder = &pipeline.output;
    if Snapshot::folders(folder).is_empty() {
        return Err(Error::in_file(folder, "there is no snapshot here"));
    }
    let output = Output::lock(folder)?;
    let folders = Snapshot::folders(folder);
    let kept: Vec<String> = folders.iter().map(|folder| id_of(folder)).collect();
    let refusal = |cause: String| {
        Error::in_file(folder, format!("{cause}; those kept are {}", kept.join(", ")))
    };
    let current = Snapshot::current_folder(folder).map(|folder| id_of(&folder));
    let is_readable =
        |at: usize| !Previous::read(&folders[at]).is_err_and(|error| is_damage(&error));
    let is_earlier = |at: usize| current.as_ref().is_none_or(|current| kept[at] < *current);
    let chosen = match id.map(|id| kept.iter().position(|kept| kept == id).ok_or(id)) {
        Some(Err(id)) => return Err(refusal(format!("no snapshot is named {id:?}"))),
        Some(Ok(at)) if !is_readable(at) => {
            return Err(refusal(format!("{} is damaged beyond repair", kept[at])));
        }
        Some(Ok(at)) => at,
        None => (0..kept.len())
            .rfind(|&at| is_earlier(at) && is_readable(at))
            .ok_or_else(|| refusal("there is no earlier snapshot that can be read".to_owned()))?,
    };
    let Previous { snapshot, state } = Previous::read(&folders[chosen])?;
    let later = folders[chosen + 1..].iter().filter_map(|folder| Previous::read(folder).ok());
    let lacks: BTreeSet<String> = later
        .flat_map(|later| later.state.files)
        .filter(|file| state.files.iter().all(|own| own.checksum != file.checksum))
        .map(|file| file.name)
        .collect();
    let may_lack_more = !(chosen + 1..kept.len()).all(is_readable);
    let damaged_files = snapshot.damaged_files()?.len();
    output.make_current(&kept[chosen])?;
    Ok(Restored {
        id: kept[chosen].clone(),
        lacks: lacks.into_iter().collect(),
        may_lack_more,
        damaged_files,
    })
}
