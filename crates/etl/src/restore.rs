//! Goes back to a snapshot that was kept.

use std::path::Path;

use elbowroom_input::Pipeline;
use elbowroom_model::{Context, Error, Result};
use elbowroom_store::{Output, Snapshot, StoredFiles};

/// Makes an earlier snapshot the current one: the named one, or else the one before. Returns its id.
pub fn restore(pipeline: &Pipeline, id: Option<&str>) -> Result<String> {
    Snapshot::folders(&pipeline.output)
        .first()
        .ok_or("there is no snapshot here")
        .in_file(&pipeline.output)?;
    let output = Output::lock(&pipeline.output)?;
    let name =
        |folder: &Path| folder.file_name().unwrap_or_default().to_string_lossy().into_owned();
    let kept: Vec<String> =
        Snapshot::folders(&pipeline.output).iter().map(|folder| name(folder)).collect();
    let current = Snapshot::current_folder(&pipeline.output).map(|folder| name(&folder));
    let chosen = match id {
        Some(id) => {
            kept.iter().position(|kept| kept == id).ok_or(format!("no snapshot is named {id:?}"))
        }
        None => kept
            .iter()
            .rposition(|kept| current.as_ref().is_none_or(|current| kept < current))
            .ok_or("there is no earlier snapshot".to_owned()),
    };
    let chosen = chosen.map_err(|cause| {
        Error::in_file(&pipeline.output, format!("{cause}; those kept are {}", kept.join(", ")))
    })?;
    let snapshot = Snapshot::open(&Snapshot::folders(&pipeline.output)[chosen])?;
    snapshot.manifest().files.keys().try_for_each(|name| snapshot.verify(name))?;
    output.make_current(&kept[chosen])?;
    Ok(kept[chosen].clone())
}
