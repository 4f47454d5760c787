//! The last stage: makes the draft the current snapshot, in one step or not at all, and tidies up.

mod fingerprint;
mod stage;
mod tidy;

pub(crate) use fingerprint::snapshot_fingerprint;
pub(crate) use stage::publish;
pub(crate) use tidy::tidy;
