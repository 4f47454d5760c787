//! Removes old snapshots, and expired rows from those that stay.

use elbowroom_store::Output;

use crate::outcome::Notes;

/// `expired` is how the names of the expired files start. A failure here does not undo the
/// publishing, and the next run tries again.
pub(crate) fn tidy(output: &Output, keep_snapshots: usize, expired: &[String], notes: &mut Notes) {
    match output.prune(keep_snapshots) {
        Ok(pruned) => notes
            .deleted
            .extend(pruned.iter().map(|id| format!("the snapshot {id}, by [snapshots] keep"))),
        Err(error) => notes.warnings.push(format!("an old snapshot could not be removed: {error}")),
    }
    if let Err(error) = output.scrub(|name| expired.iter().any(|prefix| name.starts_with(prefix))) {
        notes
            .warnings
            .push(format!("an old snapshot still holds expired card-level rows: {error}"));
    }
}
