//! Takes each day whose inputs have changed through inference.

pub(crate) mod day;
pub(crate) mod held;
pub(crate) mod history;
pub(crate) mod overflow;
pub(crate) mod retention;
