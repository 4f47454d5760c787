//! What a truth's file holds. Some of its columns are optional.

use elbowroom_sql::Database;

pub(super) fn has_column(database: &Database, table: &str, column: &str) -> bool {
    database.query(&format!("SELECT {column} FROM {table} LIMIT 0"), &[]).is_ok()
}
