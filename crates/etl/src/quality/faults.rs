//! The faults of some days' devices, added up by kind.

use std::cmp::Reverse;
use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_infer::FaultKind;
use elbowroom_store::FaultCount;

use super::finding::DeviceFault;
use crate::state::DayRecord;

pub(super) fn device_faults(days: &[(NaiveDate, &DayRecord)]) -> Vec<DeviceFault> {
    // Doors are added up, and there is nothing to mend.
    let kinds = FaultKind::ALL.iter().filter(|&&kind| kind != FaultKind::DoorRows);
    let faults = kinds.map(|&kind| {
        let own = days
            .iter()
            .filter_map(|(date, day)| Some((*date, day.report.faults.get(kind.name())?)));
        let (dates, counts): (Vec<_>, Vec<_>) = own.unzip();
        let sum = |rows: fn(&FaultCount) -> u64| counts.iter().map(|count| rows(count)).sum();
        DeviceFault {
            kind,
            dates,
            rows_repaired: sum(|count| count.rows - count.rows_set_aside - count.rows_noted),
            rows_set_aside: sum(|count| count.rows_set_aside),
            rows_unchanged: sum(|count| count.rows_noted),
            vehicles: worst_first(&counts),
        }
    });
    faults.filter(|fault| !fault.dates.is_empty()).collect()
}

/// By their days with the fault, and then by their ranks on those days.
fn worst_first(counts: &[&FaultCount]) -> Vec<String> {
    let mut vehicles: BTreeMap<&String, (usize, usize)> = BTreeMap::new();
    for (rank, vehicle) in counts.iter().flat_map(|count| count.vehicles.iter().enumerate()) {
        let (days, ranks) = vehicles.entry(vehicle).or_default();
        *days += 1;
        *ranks += rank;
    }
    let mut vehicles = Vec::from_iter(vehicles);
    vehicles.sort_by_key(|&(_, (days, ranks))| (Reverse(days), ranks));
    vehicles.into_iter().map(|(vehicle, _)| vehicle.clone()).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::state::example::{history, march};

    #[test]
    fn a_kind_is_one_fault_over_its_days_with_the_most_frequent_vehicle_first() {
        let mut state = history("4:100 5:100 6:100");
        let kind = FaultKind::CardSample;
        for (day, vehicles) in [(4, ["c", "b"]), (6, ["a", "b"])] {
            let vehicles = vehicles.map(String::from).to_vec();
            let count = FaultCount { rows: 10, rows_set_aside: 3, rows_noted: 2, vehicles };
            let faults =
                [kind, FaultKind::DoorRows].map(|kind| (kind.name().into(), count.clone()));
            state.day(day).report.faults = faults.into();
        }
        let expected = DeviceFault {
            kind,
            dates: vec![march(4), march(6)],
            rows_repaired: 10,
            rows_set_aside: 6,
            rows_unchanged: 4,
            vehicles: ["b", "a", "c"].map(String::from).to_vec(),
        };
        assert_eq!(device_faults(&Vec::from_iter(state.real_days())), [expected]);
    }
}
