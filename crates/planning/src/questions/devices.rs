//! Which devices need mending?

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use crate::answer::Kind::{Count, Key, Text};
use crate::answer::{Answer, Row, Table};
use crate::error::Result;
use crate::study::Study;
use crate::words::{count, counted, span};

/// Each kind of fault that somebody can mend, with its device and what is wrong. The other kinds
/// only tell what sort of export it is.
const MENDABLE: [(&str, &str, &str); 13] = [
    ("wrong_line", "Validator", "Set to the wrong line"),
    ("stuck_stop", "Validator", "Stuck on one stop"),
    ("lost_stop", "Validator", "Does not know its stop"),
    ("wrong_clock", "Validator", "Its clock is wrong"),
    ("shared_number", "Validator", "Shares its number with another vehicle"),
    ("wild_positions", "Receiver", "Gives impossible positions"),
    ("stale_positions", "Receiver", "Repeats an old position"),
    ("counter_overflow", "Counter", "Gives impossible counts"),
    ("dead_counter", "Counter", "Counts nobody, or far too few"),
    ("taps_zone", "Export of taps", "Whole hours off"),
    ("positions_zone", "Export of positions", "Whole hours off"),
    ("taps_datum", "Export of taps", "All coordinates are shifted"),
    ("positions_datum", "Export of positions", "All coordinates are shifted"),
];

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let mut answer = Answer { is_of_all_days: true, ..Answer::new("Which devices need mending?") };
    let Some(period) = study.period() else { return Ok(answer.saying("There is no data yet.")) };
    let faults = faults(study)?;
    let silent = silent(study);
    let vehicles = |rows: &mut dyn Iterator<Item = &Row>| {
        let ids: BTreeSet<&str> =
            rows.map(|row| row.text("vehicle_id")).filter(|id| !id.is_empty()).collect();
        counted(ids.len() as f64, "vehicle")
    };
    answer.findings.extend(faults.rows.first().map(|worst| {
        format!(
            "Faults were found on {}, and on {} they came on more than one day. First on the list is {} ({}), on {}.",
            vehicles(&mut faults.rows.iter()),
            vehicles(&mut faults.rows.iter().filter(|fault| fault.number("days") > 1.0)),
            match worst.text("vehicle_id") {
                "" => "the whole export".to_owned(),
                id => format!("vehicle {id}"),
            },
            worst.text("fault").to_lowercase(),
            counted(worst.number("days"), "day"),
        )
    }));
    answer.findings.extend(silent.rows.first().map(|worst| {
        format!(
            "{} gave no tap for a whole day. First on the list is vehicle {}, on {} of {}.",
            vehicles(&mut silent.rows.iter()),
            worst.text("vehicle_id"),
            count(worst.number("days")),
            counted(study.all_days.len() as f64, "day"),
        )
    }));
    if faults.rows.is_empty() {
        let other = if silent.rows.is_empty() { "" } else { " other" };
        answer.findings.push(format!("No{other} fault of a device was found ({}).", span(period)));
    }
    answer.tables = vec![faults, silent];
    Ok(answer)
}

fn faults(study: &Study) -> Result<Table> {
    study.add_days(
        "faults",
        "faults",
        &Vec::from_iter(study.all_days.iter().map(|day| day.date)),
    )?;
    let query = r#"SELECT vehicle_id, coalesce(vehicle_id, 'All vehicles') AS vehicle, kind, count(DISTINCT service_date) AS days,
                          max(service_date) AS last_day, sum("rows") AS records
                   FROM faults GROUP BY 1, 2, 3 ORDER BY days DESC, last_day DESC, records DESC, vehicle, kind"#;
    let described = study.rows(query, &[])?.into_iter().filter_map(|row| {
        let (_, device, fault) =
            MENDABLE.into_iter().find(|(kind, ..)| *kind == row.text("kind"))?;
        Some(row.with("device", device).with("fault", fault))
    });
    Ok(Table::new(
        ("faults", "Faults"),
        "Those that came on most days first. A fault that came once may be a driver's slip.",
        &[
            ("vehicle", "Vehicle", Text),
            ("fault", "Fault", Text),
            ("days", "Days", Count),
            ("device", "Device", Text),
            ("last_day", "Last seen", Text),
            ("records", "Records", Count),
            ("kind", "kind", Key),
        ],
        described.collect(),
    ))
}

fn silent(study: &Study) -> Table {
    let mut by_vehicle: BTreeMap<&str, (usize, NaiveDate)> = BTreeMap::new();
    for day in &study.all_days {
        for vehicle in &day.silent_vehicles {
            let (days, last) = by_vehicle.entry(vehicle).or_default();
            *days += 1;
            *last = day.date;
        }
    }
    let mut vehicles = Vec::from_iter(by_vehicle);
    vehicles.sort_by_key(|&(_, days_and_last)| std::cmp::Reverse(days_and_last));
    let rows = vehicles.into_iter().map(|(id, (days, last))| {
        Row::default().with("vehicle_id", id).with("days", days).with("last_day", last.to_string())
    });
    Table::new(
        ("silent", "Silent validators"),
        "Vehicles that moved, or that usually work, but gave no tap all day. Some may have been off duty.",
        &[("vehicle_id", "Vehicle", Text), ("days", "Days", Count), ("last_day", "Last day", Text)],
        rows.collect(),
    )
}
