//! `docs/tables.md` lists every published table and column, with its type, and nothing else.
//!
//! A table's section starts at a heading that is its name in backticks. Its columns are the rows
//! of the Markdown table under [`HEADER`], where one row may name several columns of one type.

use std::collections::BTreeSet;

use elbowroom_store::schema::TABLES;

const PAGE: &str = concat!(env!("CARGO_MANIFEST_DIR"), "/../../docs/tables.md");
const HEADER: &str = "| Column | Type | Meaning |";

/// Each column as `table.column: type`.
fn declared() -> BTreeSet<String> {
    let columns = TABLES.iter().flat_map(|table| {
        table.fields.iter().map(|field| {
            let or_null = if field.is_nullable { " or null" } else { "" };
            format!("{}.{}: {}{or_null}", table.name, field.name, field.column_type.name())
        })
    });
    columns.collect()
}

fn documented(page: &str) -> BTreeSet<String> {
    let mut columns = BTreeSet::new();
    let mut heading = "";
    let mut lines = page.lines().peekable();
    while let Some(line) = lines.next() {
        if line.starts_with('#') {
            heading = line.trim_start_matches('#').trim();
        }
        if line != HEADER {
            continue;
        }
        let table = unquoted(heading);
        // The first row is the rule under the header.
        for row in std::iter::from_fn(|| lines.next_if(|row| row.starts_with('|'))).skip(1) {
            let cells = Vec::from_iter(row.split('|').map(str::trim));
            assert!(cells.len() >= 5 && !cells[3].is_empty(), "{table}: no meaning in {row}");
            for name in cells[1].split(", ").map(unquoted) {
                let is_new = columns.insert(format!("{table}.{name}: {}", cells[2]));
                assert!(is_new, "{table}.{name} is listed twice");
            }
        }
    }
    columns
}

fn unquoted(name: &str) -> &str {
    let inner = name.strip_prefix('`').and_then(|name| name.strip_suffix('`'));
    inner.unwrap_or_else(|| panic!("{name:?} is not a name in backticks"))
}

#[test]
fn the_manual_has_exactly_the_declared_columns() {
    let documented = documented(&std::fs::read_to_string(PAGE).unwrap());
    let declared = declared();
    let missing = Vec::from_iter(declared.difference(&documented));
    let undeclared = Vec::from_iter(documented.difference(&declared));
    assert!(
        missing.is_empty() && undeclared.is_empty(),
        "docs/tables.md lacks {missing:#?}\nand should not have {undeclared:#?}"
    );
}
