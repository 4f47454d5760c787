//! The macro that turns a list of tables into a module for each.

macro_rules! tables {
    ($($(#[$doc:meta])* $table:ident: $kind:ident { $($column:ident: $cell:ty,)* })*) => {
        pub(super) const DECLARED: &[&super::table::Table] = &[$($table::TABLE),*];

        $(
            $(#[$doc])*
            #[expect(non_upper_case_globals, reason = "a column is spelt as it is in SQL")]
            pub mod $table {
                use $crate::schema::column::*;
                use $crate::schema::table::{Table, TableKind};

                pub const TABLE: &Table = &Table {
                    name: stringify!($table),
                    kind: TableKind::$kind,
                    fields: &[$($column.field()),*],
                };
                $(pub const $column: Column<$cell> = Column::new(stringify!($column));)*
            }
        )*
    };
}

pub(super) use tables;
