//! What the reader of each format provides.

use std::borrow::Cow;
use std::path::Path;

use arrow::array::RecordBatch;
use elbowroom_model::Result;
use encoding_rs::Encoding;

use super::dialect::Storage;
use super::header::Head;

/// A plain file, a member of an archive, or a sheet of a workbook.
pub(super) trait Part {
    /// The first rows, read in each way that may be right.
    fn heads(&mut self) -> Result<Vec<Head>>;
    /// The next rows, from the very first on, and the number of the last of them.
    fn next(&mut self, separator: u8) -> Result<Option<(Body, u64)>>;
    fn storage(&self) -> Storage {
        Storage::Text
    }

    fn guessed_encoding(&self) -> Option<&'static Encoding> {
        None
    }
    fn warning(&self) -> Option<String> {
        None
    }
}

/// Is given each part of a file, with its label.
pub(super) type Visit<'a> = dyn FnMut(&Path, &mut dyn Part) -> Result<()> + 'a;

pub(super) type SheetRow = (u64, Vec<Cow<'static, str>>);

/// Rows as their format holds them, not yet split into cells of text.
pub(super) enum Body {
    Text { text: String, first_row: u64 },
    Records { batch: RecordBatch, first_row: u64 },
    Sheet(Vec<SheetRow>),
}
