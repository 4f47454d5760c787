//! A column's declaration: its name, its type, and what may be absent.

use std::marker::PhantomData;

use arrow::datatypes::{DataType, TimeUnit};

/// A column whose cells are `T`: one of [`Text`], [`Int`], [`Long`], [`Float`], [`Flag`], [`Date`]
/// and [`Time`], in an `Option` if it may be null, and in [`Added`] if older outputs lack it.
pub struct Column<T> {
    pub name: &'static str,
    cells: PhantomData<T>,
}

impl<T: Cell> Column<T> {
    pub(super) const fn new(name: &'static str) -> Self {
        Self { name, cells: PhantomData }
    }

    pub(super) const fn field(self) -> Field {
        Field {
            name: self.name,
            column_type: T::TYPE,
            is_nullable: T::IS_NULLABLE,
            is_added: T::IS_ADDED,
        }
    }
}

impl<T> Clone for Column<T> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<T> Copy for Column<T> {}

/// A [`Column`] as plain data, for lists of them.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Field {
    pub name: &'static str,
    pub column_type: ColumnType,
    /// Whether a cell may be null. Parquet is told that any may, so that all parts have one schema.
    pub is_nullable: bool,
    /// Whether a file of an earlier release may lack the column.
    pub is_added: bool,
}

/// The type of a column's cells.
pub trait Cell {
    /// The type without its `Option` or [`Added`].
    type Plain;
    const TYPE: ColumnType;
    const IS_NULLABLE: bool = false;
    const IS_ADDED: bool = false;
}

impl<T: Cell> Cell for Option<T> {
    type Plain = T::Plain;
    const TYPE: ColumnType = T::TYPE;
    const IS_NULLABLE: bool = true;
}

/// A column that was added to its table after the table's first release.
pub struct Added<T>(PhantomData<T>);

impl<T: Cell> Cell for Added<T> {
    type Plain = T::Plain;
    const TYPE: ColumnType = T::TYPE;
    const IS_NULLABLE: bool = T::IS_NULLABLE;
    const IS_ADDED: bool = true;
}

macro_rules! column_types {
    ($($(#[$doc:meta])* $kind:ident = $name:literal, $arrow:expr;)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq)]
        pub enum ColumnType {
            $($kind,)*
        }

        impl ColumnType {
            /// As SQL and the manual call it.
            pub fn name(self) -> &'static str {
                match self {
                    $(Self::$kind => $name,)*
                }
            }

            pub fn arrow_type(self) -> DataType {
                match self {
                    $(Self::$kind => $arrow,)*
                }
            }
        }

        $(
            $(#[$doc])*
            pub enum $kind {}

            impl Cell for $kind {
                type Plain = Self;
                const TYPE: ColumnType = ColumnType::$kind;
            }
        )*
    };
}

column_types! {
    Text = "text", DataType::Utf8;
    Int = "integer", DataType::Int32;
    Long = "bigint", DataType::Int64;
    Float = "double", DataType::Float64;
    Flag = "boolean", DataType::Boolean;
    Date = "date", DataType::Date32;
    /// A local time without a zone. Code gives and takes it as seconds since 1970 on that clock.
    Time = "timestamp", DataType::Timestamp(TimeUnit::Millisecond, None);
}

impl ColumnType {
    /// Text in memory may be indexes into labels, and is stored as plain text all the same.
    pub(super) fn is_stored_from(self, in_memory: &DataType) -> bool {
        match in_memory {
            DataType::Dictionary(_, labels) => **labels == self.arrow_type(),
            plain => *plain == self.arrow_type(),
        }
    }
}

/// What names a column of `T` to a writer: a declared [`Column`] of that type, or, for a table that
/// is not published, any text.
pub trait ColumnName<T> {
    fn name(&self) -> &str;
}

impl<T: Cell> ColumnName<T::Plain> for Column<T> {
    fn name(&self) -> &str {
        self.name
    }
}

impl<T, S: AsRef<str> + ?Sized> ColumnName<T> for &S {
    fn name(&self) -> &str {
        self.as_ref()
    }
}
