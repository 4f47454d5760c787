//! Reads the Parquet files and the workbooks that a command wrote.

use std::fs;
use std::path::Path;

use calamine::{Data, Reader, Xlsx, open_workbook};
use elbowroom_store::tables::{RowGroups, Rows};

pub(crate) fn parquet(path: impl AsRef<Path>) -> Rows {
    let path = path.as_ref();
    let groups = RowGroups::new(fs::read(path).unwrap().into(), path.to_owned()).unwrap();
    groups.rows(groups.all(), &[]).unwrap()
}

/// A sheet's rows, with its headings first. No sheet that we write has a formula.
pub(crate) fn sheet(path: impl AsRef<Path>, name: &str) -> Vec<Vec<Data>> {
    let mut workbook: Xlsx<_> = open_workbook(path).unwrap();
    assert!(workbook.worksheet_formula(name).unwrap().is_empty());
    workbook.worksheet_range(name).unwrap().rows().map(<[Data]>::to_vec).collect()
}
