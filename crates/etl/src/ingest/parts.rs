//! Writes one file's rows of one day, and reads them back.

use chrono::NaiveDate;
use elbowroom_model::Result;
use elbowroom_store::tables::{Piece, write_pieces};
use elbowroom_store::{Draft, StoredFiles};

use super::rows::Stretch;
use crate::state::{FileRecord, Input};

pub(super) struct EncodedStretch {
    piece: Piece,
    is_wide: bool,
}

impl EncodedStretch {
    pub(super) fn new(stretch: &Stretch, input: Input) -> Result<Self> {
        Ok(Self { piece: Piece::new(stretch.columns(input))?, is_wide: stretch.is_wide })
    }

    pub(super) fn bytes(&self) -> usize {
        self.piece.bytes()
    }
}

/// A Parquet file has one set of columns, so wide stretches get a file of their own.
pub(super) fn write_part(draft: &Draft, stem: &str, stretches: Vec<EncodedStretch>) -> Result<()> {
    let (wide, narrow): (Vec<_>, Vec<_>) =
        stretches.into_iter().partition(|stretch| stretch.is_wide);
    for (stretches, ending) in [(narrow, ".parquet"), (wide, "-wide.parquet")] {
        let pieces: Vec<Piece> = stretches.into_iter().map(|stretch| stretch.piece).collect();
        if !pieces.is_empty() {
            write_pieces(draft, &format!("{stem}{ending}"), &pieces)?;
        }
    }
    Ok(())
}

pub(super) fn each_stretch(
    draft: &Draft,
    file: &FileRecord,
    date: NaiveDate,
    mut take: impl FnMut(Stretch) -> Result<()>,
) -> Result<()> {
    for name in draft.names(&file.rows_prefix(date)) {
        let groups = draft.row_groups(&name)?;
        for group in groups.all() {
            take(Stretch::decode(&groups.rows(group..group + 1, &[])?, file.input)?)?;
        }
    }
    Ok(())
}
