//! A table of an answer, as text.

pub(crate) fn card(
    table: &elbowroom_planning::Table,
    most_rows: usize,
    max_load_factor: f64,
) -> String {
    crate::html::table_card(table, most_rows, max_load_factor).into_string()
}
