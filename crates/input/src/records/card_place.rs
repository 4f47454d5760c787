//! Finds rows that have their card id in another field's column, whose values are published.
//!
//! That is so where rows with their columns in another order were appended to a file. The file's
//! first rows show what a card id looks like, and what each other column holds.

use std::collections::BTreeSet;

use super::layout::Layout;
use crate::cells::is_digits;
use crate::table::{Header, Row};

const PUBLISHED: [&str; 7] =
    ["tap_id", "line_id", "direction", "vehicle_id", "stop_id", "alight_stop_id", "trip_id"];
/// Shorter ids of different kinds look too much alike.
const SHORTEST_CARD: usize = 6;
/// Numbers of one kind differ in length by less than this.
const OTHER_LENGTH: usize = 3;
/// From this length on, an id is a card's even where the card's own cell is empty.
const UNMISTAKABLE: usize = 12;

/// A cell's length, and whether it is all digits. `None` for one that no card id could be.
type Form = Option<(usize, bool)>;

fn form_of(cell: &str) -> Form {
    let is_id = !cell.contains(' ') && cell.bytes().any(|byte| byte.is_ascii_digit());
    is_id.then(|| (cell.len(), is_digits(cell)))
}

#[derive(Clone)]
pub(super) struct CardPlace {
    column: usize,
    length: usize,
    is_digits: bool,
    /// The published columns whose own values look otherwise.
    others: Vec<usize>,
    /// The lengths of those values.
    other_lengths: BTreeSet<usize>,
}

impl CardPlace {
    /// `None` if the first rows show no usual form of a card id.
    pub(super) fn new(layout: &Layout, header: &Header) -> Option<Self> {
        let column = layout.column("card_id")?;
        let forms = |column: usize| {
            let cells = header.first_rows.iter().filter_map(move |row| row.get(column));
            cells.filter(|cell| !cell.is_empty()).map(|cell| form_of(cell))
        };
        let share = |column, form| {
            forms(column).filter(|&other| other == form).count() as f64
                / forms(column).count() as f64
        };
        let usual = forms(column).find(|&form| share(column, form) >= 0.5)?;
        let (length, is_digits) = usual.filter(|&(length, _)| length >= SHORTEST_CARD)?;
        let others = PUBLISHED.iter().filter_map(|field| layout.column(field));
        // The column's own first value is its best witness: the appended rows come later.
        let differs = |&other: &usize| {
            forms(other).next() != Some(usual)
                && (forms(other).next().is_none() || share(other, usual) <= 0.5)
        };
        let others: Vec<usize> = others.filter(differs).collect();
        let cells = header
            .first_rows
            .iter()
            .flat_map(|row| others.iter().filter_map(|&other| row.get(other)));
        Some(Self {
            column,
            length,
            is_digits,
            other_lengths: cells.map(String::len).collect(),
            others,
        })
    }

    #[inline]
    pub(super) fn is_wrong_in(&self, row: &Row<'_>) -> bool {
        let lacks_card = match row.cell(self.column).len() {
            0 => self.length >= UNMISTAKABLE,
            length => {
                length.abs_diff(self.length) >= OTHER_LENGTH && self.other_lengths.contains(&length)
            }
        };
        let is_card = |cell: &str| {
            cell.len() == self.length
                && form_of(cell).is_some_and(|(_, digits)| digits || !self.is_digits)
        };
        lacks_card && self.others.iter().any(|&other| is_card(row.cell(other)))
    }
}
