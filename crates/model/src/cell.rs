//! Users' text in a spreadsheet's cell.

use std::borrow::Cow;

/// Text that no spreadsheet runs as a formula: an apostrophe goes before whatever could start one.
pub fn inert(text: &str) -> Cow<'_, str> {
    const STARTS: [char; 8] = ['=', '+', '-', '@', '＝', '＋', '－', '＠'];
    let is_formula = |text: &str| text.trim_start().trim_start_matches('"').starts_with(STARTS);
    // Where the list separator is a semicolon or a tab, a spreadsheet starts a cell after each.
    let pieces = || text.split_inclusive([';', '\t', '\r', '\n']);
    if !pieces().any(is_formula) {
        return text.into();
    }
    pieces().flat_map(|piece| [if is_formula(piece) { "'" } else { "" }, piece]).collect()
}
