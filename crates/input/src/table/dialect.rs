//! Hints on how a file is written.

use encoding_rs::Encoding;

/// What a user can say about a file where its contents do not settle it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Dialect {
    pub encoding: Option<&'static Encoding>,
    pub separator: Option<u8>,
    pub sheet: Option<String>,
    /// The user has named the zone of the file's times.
    pub has_stated_zone: bool,
}

/// How a format holds its cells.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Storage {
    /// All is text, which a spreadsheet may have rewritten on the way.
    Text,
    /// Text is known from numbers.
    Parquet,
    Workbook {
        counts_from_1904: bool,
    },
}
