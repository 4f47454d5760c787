//! A day's rows of `faults`.

use elbowroom_infer::{Fault, VehicleIx};
use elbowroom_store::tables::Columns;

use super::common::DayTables;

impl DayTables<'_> {
    pub(in crate::infer::day) fn faults(&self, faults: &[Fault]) -> Columns {
        let faults = || faults.iter();
        Columns::default()
            .date("service_date", faults().map(|_| self.date))
            .labels(
                "vehicle_id",
                self.vehicles,
                faults().map(|fault| fault.vehicle.map(VehicleIx::index)),
            )
            .text("kind", faults().map(|fault| fault.kind.name()))
            .time("from_time", faults().map(|fault| self.local(fault.from_time)))
            .time("to_time", faults().map(|fault| self.local(fault.to_time)))
            .long("rows", faults().map(|fault| i64::from(fault.rows)))
            .text("action", faults().map(|fault| fault.action.name()))
            .int("size", faults().map(|fault| fault.size))
    }
}
