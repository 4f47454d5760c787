//! The list of all published tables.

use std::sync::LazyLock;

use super::table::Table;
use super::{network, observed, routing, summaries};

/// Each is a folder of at least one part, in every snapshot since the table was added.
pub static TABLES: LazyLock<Vec<&Table>> = LazyLock::new(|| {
    [network::DECLARED, routing::DECLARED, summaries::DECLARED, observed::DECLARED].concat()
});

pub fn table_named(name: &str) -> Option<&'static Table> {
    TABLES.iter().copied().find(|table| table.name == name)
}

/// The table of which a snapshot's file is a part.
pub fn table_of_file(file: &str) -> Option<&'static Table> {
    table_named(file.split_once('/')?.0)
}
