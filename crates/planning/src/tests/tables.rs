//! A table holds its rows to its columns.

use serde_json::{Value, json};

use crate::{Kind, Table};

fn table(kind: Kind, row: Value) -> elbowroom_model::Result<Table> {
    Table::of(("trips", "Trips"), "", &[("riders", "Riders", kind)], [row])
}

#[test]
fn a_missing_field_or_one_of_another_kind_is_an_error_that_names_it() {
    for (kind, row) in [
        (Kind::Count, json!({ "ridres": 3 })),
        (Kind::Count, json!({ "riders": "3" })),
        (Kind::Text, json!({ "riders": 3 })),
        (Kind::Load, json!({ "riders": 3 })),
    ] {
        assert!(table(kind, row).unwrap_err().to_string().contains("riders"));
    }
    assert_eq!(table(Kind::Count, json!({ "riders": null })).unwrap().total_rows, 1);
}

#[test]
fn loads_and_load_factors_are_set_against_the_standard() {
    let judged = |kind, riders: f64| {
        let table = table(kind, json!({ "riders": riders, "capacity": 40 })).unwrap();
        let cell = table.rows[0].cell(&table.columns[0], 1.25);
        (cell.share_of_standard, cell.is_overloaded())
    };
    assert_eq!(judged(Kind::Load, 50.0), (Some(1.0), false));
    assert_eq!(judged(Kind::Load, 75.0), (Some(1.5), true));
    assert_eq!(judged(Kind::LoadFactor, 2.5), (Some(2.0), true));
    assert_eq!(judged(Kind::Count, 75.0), (None, false));
}
