//! Stored files that the pipeline no longer names.

use elbowroom_input::Pipeline;
use elbowroom_model::Result;
use elbowroom_store::{Draft, StoredFiles};

use super::survey::RawFile;
use crate::state::State;

/// A file that is gone counts as archived. One that is still there but no longer matches, or whose
/// table was taken out of the pipeline file, was meant to be left out.
pub(crate) fn leave_out_unnamed(
    pipeline: &Pipeline,
    draft: &Draft,
    raw: &[RawFile],
    state: &mut State,
    warnings: &mut Vec<String>,
) -> Result<()> {
    let mut left_out = Vec::new();
    for file in &mut state.files {
        let named =
            raw.iter().find(|raw| (raw.record.input, &raw.record.name) == (file.input, &file.name));
        let is_named = named.is_some();
        let sources = file.input.sources(pipeline);
        let source =
            named.map(|raw| raw.source).or_else(|| Some(&sources[file.source_among(sources)?]));
        if let Some(source) = source {
            (file.export, file.feed) = (source.describe(), source.feed.clone());
        }
        let is_there = pipeline.path.with_file_name(&file.name).exists();
        let has_table = source.is_some();
        file.is_unmatched = if has_table {
            !is_named && (is_there || file.is_unmatched)
        } else {
            file.is_unmatched
        };
        let is_left_out = !has_table || file.is_unmatched;
        let was_left_out = file.is_left_out;
        let rejects = file.rejects_name();
        file.is_left_out = is_left_out;
        if is_left_out != was_left_out && draft.stored(&rejects).is_some() {
            draft.write(&file.rejects_name(), &draft.read(&rejects)?)?;
            draft.remove(&rejects)?;
        }
        left_out.extend((is_left_out && !was_left_out).then(|| file.name.clone()));
    }
    if let Some(first) = left_out.first() {
        warnings.push(format!("{} files that the pipeline no longer names, such as {first}, are now left out; name them again to have them back", left_out.len()));
    }
    Ok(())
}
