//! Hints on how a file is written.

use chrono_tz::Tz;
use encoding_rs::Encoding;

/// What a user can say about a file where its contents do not settle it.
#[derive(Debug, Clone, Default)]
pub(crate) struct Dialect {
    pub encoding: Option<&'static Encoding>,
    pub separator: Option<u8>,
    pub sheet: Option<String>,
    /// Words that the file should hold, which tell one code page from another.
    pub expected_words: Vec<String>,
    /// Where the file comes from, which makes some code pages likelier.
    pub timezone: Option<Tz>,
}
