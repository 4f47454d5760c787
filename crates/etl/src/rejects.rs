//! The `rejects` table.

use chrono::NaiveDate;
use elbowroom_model::RejectReason;
use elbowroom_store::schema::rejects;
use elbowroom_store::tables::Columns;

use crate::state::Input;

pub(crate) struct RejectRow<'a> {
    pub input: Input,
    pub file: &'a str,
    pub row: u64,
    pub reason: RejectReason,
    pub detail: &'a str,
}

/// `date` is `None` for rows that belong to no day.
pub(crate) fn columns(rows: &[RejectRow], date: Option<NaiveDate>) -> Columns {
    Columns::default()
        .text(rejects::file, rows.iter().map(|row| row.file))
        .long(rejects::row, rows.iter().map(|row| row.row as i64))
        .text(rejects::reason, rows.iter().map(|row| row.reason.name()))
        .text(rejects::detail, rows.iter().map(|row| row.detail))
        .text(rejects::input, rows.iter().map(|row| row.input.name()))
        .date(rejects::service_date, rows.iter().map(|_| date))
}
