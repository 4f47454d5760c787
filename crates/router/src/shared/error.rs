//! The library's error: a message for a person, and a kind for a program.

use std::fmt;

use elbowroom_model::Failure;

use crate::StopMatch;

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

/// Why there is no answer. "No route" is not an error: it is an answer with a reason.
#[derive(Debug, Clone, PartialEq)]
pub struct Error {
    kind: ErrorKind,
    message: String,
    candidates: Vec<StopMatch>,
}

/// What a program can do about an [`Error`].
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
#[non_exhaustive]
pub enum ErrorKind {
    /// The query is at fault: a place, a time or an option. See also [`Error::candidates`].
    BadQuery,
    /// The search ran past the query's time limit.
    TimeLimit,
    /// The snapshot is missing, damaged, or of a newer format.
    Snapshot,
}

impl Error {
    pub(crate) fn new(kind: ErrorKind, message: impl Into<String>) -> Self {
        Self { kind, message: message.into(), candidates: Vec::new() }
    }

    pub(crate) fn bad_query(message: impl Into<String>) -> Self {
        Self::new(ErrorKind::BadQuery, message)
    }

    pub(crate) fn with_candidates(self, candidates: Vec<StopMatch>) -> Self {
        Self { candidates, ..self }
    }

    /// Whose fault it is.
    pub fn kind(&self) -> ErrorKind {
        self.kind
    }

    /// What a misspelt or ambiguous place may have meant. The message lists them too.
    pub fn candidates(&self) -> &[StopMatch] {
        &self.candidates
    }
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.message)
    }
}

impl std::error::Error for Error {}

#[doc(hidden)]
impl From<elbowroom_model::Error> for Error {
    fn from(error: elbowroom_model::Error) -> Self {
        Self::new(ErrorKind::Snapshot, error.to_string())
    }
}

#[doc(hidden)]
impl From<Error> for elbowroom_model::Error {
    fn from(error: Error) -> Self {
        let candidates = error.candidates.into_iter().map(|stop| stop.place).collect();
        Self::new(error.message).of_kind(match error.kind {
            ErrorKind::BadQuery | ErrorKind::TimeLimit => Failure::Query { candidates },
            ErrorKind::Snapshot => Failure::Snapshot,
        })
    }
}
