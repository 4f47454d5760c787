//! The faults of some days' devices, in words.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_infer::FaultKind;
use elbowroom_model::counted;

use crate::state::DayRecord;

const NAMED_VEHICLES: usize = 8;

/// One for each kind. The vehicles with the fault on most days are named first.
pub(crate) fn warnings(
    days: &[(NaiveDate, &DayRecord)],
    span: impl Fn(&[(NaiveDate, &DayRecord)]) -> String,
) -> Vec<String> {
    let warnings = FaultKind::ALL.iter().filter_map(|&kind| {
        let own: Vec<_> = days
            .iter()
            .copied()
            .filter(|(_, day)| day.report.faults.contains_key(kind.name()))
            .collect();
        let counts = || own.iter().map(|(_, day)| &day.report.faults[kind.name()]);
        // Doors are added up, and there is nothing to mend.
        counts().next().filter(|_| kind != FaultKind::DoorRows)?;
        let mut vehicles: BTreeMap<&str, (usize, usize)> = BTreeMap::new();
        for (rank, vehicle) in counts().flat_map(|count| count.vehicles.iter().enumerate()) {
            let (days, ranks) = vehicles.entry(vehicle).or_default();
            *days += 1;
            *ranks += rank;
        }
        let mut vehicles: Vec<_> = vehicles.into_iter().collect();
        vehicles.sort_by_key(|&(_, (days, ranks))| (std::cmp::Reverse(days), ranks));
        let rows: u64 = counts().map(|count| count.rows).sum();
        let set_aside: u64 = counts().map(|count| count.rows_set_aside).sum();
        let noted: u64 = counts().map(|count| count.rows_noted).sum();
        let outcomes = [
            (rows - set_aside - noted, "repaired"),
            (set_aside, "set aside"),
            (noted, "used unchanged"),
        ];
        let outcomes = outcomes
            .into_iter()
            .filter(|&(rows, _)| rows > 0)
            .map(|(rows, outcome)| format!("{} {outcome}", counted(rows, "row")));
        let outcome = Vec::from_iter(outcomes).join(", ");
        let vehicles: Vec<&str> = vehicles.into_iter().map(|(vehicle, _)| vehicle).collect();
        Some(format!(
            "{}: {} ({outcome}{}): {}",
            span(&own),
            kind.name(),
            named(&vehicles),
            kind.meaning()
        ))
    });
    warnings.collect()
}

fn named(vehicles: &[&str]) -> String {
    match vehicles.split_at_checked(NAMED_VEHICLES) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("; vehicles {} and {} more in `faults`", first.join(", "), rest.len())
        }
        _ if vehicles.is_empty() => String::new(),
        _ => format!(
            "; vehicle{} {}",
            if vehicles.len() > 1 { "s" } else { "" },
            vehicles.join(", ")
        ),
    }
}
