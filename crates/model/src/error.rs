//! The one error type: a message for a person.

use std::fmt;
use std::path::Path;

/// What went wrong, where, and what to do about it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(String);

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

impl Error {
    #[doc(hidden)]
    pub fn new(message: impl Into<String>) -> Self {
        Self(message.into())
    }

    #[doc(hidden)]
    pub fn in_file(path: &Path, cause: impl fmt::Display) -> Self {
        Self(format!("{}: {cause}", path.display()))
    }

    #[doc(hidden)]
    pub fn in_row(path: &Path, row: u64, cause: impl fmt::Display) -> Self {
        Self(format!("{}, row {row}: {cause}", path.display()))
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0)
    }
}

impl std::error::Error for Error {}

/// Turns a library's error into one that says where it happened.
pub trait Context<T> {
    fn in_file(self, path: &Path) -> Result<T>;
    fn context(self, doing: &str) -> Result<T>;
}

impl<T, E: fmt::Display> Context<T> for Result<T, E> {
    fn in_file(self, path: &Path) -> Result<T> {
        self.map_err(|cause| Error::in_file(path, cause))
    }

    fn context(self, doing: &str) -> Result<T> {
        self.map_err(|cause| Error(format!("{doing}: {cause}")))
    }
}
