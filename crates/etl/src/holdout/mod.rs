//! Checks that need no truth: each hides some of the stored data, and predicts it from the rest.

mod exits;
mod forecast;
mod stored;

pub use exits::HiddenExit;
pub use stored::Holdout;
