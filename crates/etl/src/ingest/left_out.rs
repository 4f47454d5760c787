//! Stored files that the pipeline no longer names.

use std::path::Path;

use elbowroom_input::Pipeline;

use crate::state::FileRecord;

/// A file that is gone counts as archived. One that is still there but no longer matches, or whose
/// table was taken out of the pipeline file, was meant to be left out. Returns whether that has
/// changed for this file. `present` are the files that the pipeline matches.
pub(super) fn leave_out_unnamed(
    file: &mut FileRecord,
    pipeline: &Pipeline,
    present: &[&FileRecord],
    exists: impl Fn(&Path) -> bool,
) -> bool {
    let named = present.iter().find(|raw| raw.has_name_of(file));
    let sources = file.input.sources(pipeline);
    let export = match named {
        Some(raw) => Some((raw.export.clone(), raw.feed.clone())),
        None => {
            file.source_among(sources).map(|at| (sources[at].describe(), sources[at].feed.clone()))
        }
    };
    let has_table = export.is_some();
    if let Some(export) = export {
        (file.export, file.feed) = export;
        file.is_unmatched = named.is_none()
            && (file.is_unmatched || exists(&pipeline.path.with_file_name(&file.name)));
    }
    let was_left_out = std::mem::replace(&mut file.is_left_out, !has_table || file.is_unmatched);
    file.is_left_out != was_left_out
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::Input;
    use crate::state::example::{file, pipeline};

    #[test]
    fn an_archived_file_stays_in_use_and_an_unmatched_one_is_left_out_until_it_is_named_again() {
        let (pipeline, raw) = (pipeline(""), file("4.csv", "4:100"));
        let mut stored = raw.clone();
        let mut night = |present: &[&FileRecord], exists: bool| {
            (leave_out_unnamed(&mut stored, &pipeline, present, |_| exists), stored.is_left_out)
        };
        assert_eq!(night(&[], false), (false, false));
        assert_eq!(night(&[], true), (true, true));
        assert_eq!(night(&[], false), (false, true));
        assert_eq!(night(&[&raw], true), (true, false));
    }

    #[test]
    fn a_file_whose_table_is_gone_is_left_out() {
        let mut counts = FileRecord { input: Input::Counts, ..file("4.csv", "4:100") };
        assert!(leave_out_unnamed(&mut counts, &pipeline(""), &[], |_| false));
        assert!(counts.is_left_out);
    }
}
