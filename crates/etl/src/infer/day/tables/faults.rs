//! A day's rows of `faults`.

use elbowroom_infer::{Fault, VehicleIx};
use elbowroom_store::schema::faults;
use elbowroom_store::tables::Columns;

use super::common::DayTables;

impl DayTables<'_> {
    pub(in crate::infer::day) fn faults(&self, faults: &[Fault]) -> Columns {
        let faults = || faults.iter();
        Columns::default()
            .date(faults::service_date, faults().map(|_| self.date))
            .labels(
                faults::vehicle_id,
                self.vehicles,
                faults().map(|fault| fault.vehicle.map(VehicleIx::index)),
            )
            .text(faults::kind, faults().map(|fault| fault.kind.name()))
            .time(faults::from_time, faults().map(|fault| self.local(fault.from_time)))
            .time(faults::to_time, faults().map(|fault| self.local(fault.to_time)))
            .long(faults::rows, faults().map(|fault| i64::from(fault.rows)))
            .text(faults::action, faults().map(|fault| fault.action.name()))
            .int(faults::size, faults().map(|fault| fault.size))
    }
}
