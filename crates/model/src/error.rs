//! The one error type: a message for a person, and a kind for a program.

use std::fmt;
use std::io::{self, ErrorKind};
use std::path::Path;

/// What went wrong, where, and what to do about it.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Error(Box<Details>);

/// Boxed, so that a `Result` for each row of a file stays small.
#[derive(Debug, Clone, PartialEq, Eq)]
struct Details {
    message: String,
    kind: Failure,
}

/// What is at fault. Python has an exception for each.
#[derive(Debug, Clone, PartialEq, Eq)]
pub enum Failure {
    /// What is in one of the user's files.
    Input,
    /// A flag, or its value.
    Usage,
    /// A place, a time or some SQL. `candidates` are what a place may have meant.
    Query { candidates: Vec<String> },
    /// The snapshot is missing, damaged, or of a newer format.
    Snapshot,
    /// Another run is writing the output.
    Busy,
    /// A night is past a limit of `[quality]`.
    Quality,
    /// The system refused, with this error number.
    System(i32),
}

impl Failure {
    /// `ENOENT`, which is the same on every Unix.
    pub const NO_SUCH_FILE: Self = Self::System(2);
}

/// A result whose error is an [`Error`].
pub type Result<T, E = Error> = std::result::Result<T, E>;

#[doc(hidden)]
impl Error {
    pub fn new(message: impl Into<String>) -> Self {
        Self(Box::new(Details { message: message.into(), kind: Failure::Input }))
    }

    pub fn usage(fault: impl fmt::Display) -> Self {
        Self::new(fault.to_string()).of_kind(Failure::Usage)
    }

    pub fn query(message: impl Into<String>) -> Self {
        Self::new(message).of_kind(Failure::Query { candidates: Vec::new() })
    }

    pub fn in_file(path: &Path, cause: impl fmt::Display) -> Self {
        Self::with_remedy(format!("{}: {cause}", path.display()))
    }

    pub fn in_row(path: &Path, row: u64, cause: impl fmt::Display) -> Self {
        Self::new(format!("{}, row {row}: {cause}", path.display()))
    }

    pub fn of_kind(mut self, kind: Failure) -> Self {
        self.0.kind = kind;
        self
    }

    pub fn kind(&self) -> &Failure {
        &self.0.kind
    }

    /// The system says what went wrong, but not what to do. Its errors also come wrapped in those of
    /// libraries, so they are known by their text.
    fn with_remedy(message: String) -> Self {
        let code = message.strip_suffix(')').and_then(|text| text.rsplit_once("(os error "));
        let Some(code) = code.and_then(|(_, code)| code.parse().ok()) else {
            return Self::new(message);
        };
        let message = match remedy(code) {
            Some(remedy) => format!("{message}. {remedy}"),
            None => message,
        };
        Self::new(message).of_kind(Failure::System(code))
    }
}

fn remedy(code: i32) -> Option<&'static str> {
    // The same on every Unix, and without an `ErrorKind`.
    const DEVICE_FAILED: i32 = 5;
    const TOO_MANY_OPEN_FILES: i32 = 24;
    Some(match (io::Error::from_raw_os_error(code).kind(), code) {
        (ErrorKind::StorageFull | ErrorKind::QuotaExceeded, _) => {
            "Free some space on that disk, and try again"
        }
        (ErrorKind::PermissionDenied, _) => "Give this user access to it, or run as one who has",
        (ErrorKind::ReadOnlyFilesystem, _) => "Mount that disk for writing, or choose another",
        (ErrorKind::FileTooLarge, _) => "Raise the limit on a file's size (`ulimit -f`)",
        (_, DEVICE_FAILED) => "Check that disk, or the connection to it, and try again",
        (_, TOO_MANY_OPEN_FILES) => "Raise the limit on open files (`ulimit -n`)",
        _ => return None,
    })
}

impl fmt::Display for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.message)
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
        self.map_err(|cause| Error::with_remedy(format!("{doing}: {cause}")))
    }
}
