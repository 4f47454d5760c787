//! Every published table, declared once.
//!
//! Each table is a module with its [`Table`] as `TABLE`, and a typed [`Column`] for each column.
//! Writers and readers name columns by these, so a wrong name or type does not compile:
//!
//! ```
//! use elbowroom_store::schema::loads;
//! use elbowroom_store::tables::{Columns, Rows};
//!
//! let columns = Columns::default().float(loads::load, [12.5, 3.0]);
//! assert_eq!(Rows::of(&columns)?.get(loads::load)?, [12.5, 3.0]);
//! # Ok::<(), elbowroom_model::Error>(())
//! ```
//!
//! A file whose columns are not exactly its table's is never written. A test holds
//! `docs/tables.md`, which gives each column's meaning, to the same declarations.

mod column;
mod declare;
mod network;
mod observed;
mod published;
mod routing;
mod summaries;
mod table;

pub use column::{
    Added, Cell, Column, ColumnName, ColumnType, Date, Field, Flag, Float, Int, Long, Text, Time,
};
pub use network::*;
pub use observed::*;
pub use published::{TABLES, table_named, table_of_file};
pub use routing::*;
pub use summaries::*;
pub use table::{Table, TableKind};
