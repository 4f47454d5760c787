//! transfers.txt.

use elbowroom_model::{DAY, LineIx, Result, StopIx, Transfer, TransferRule};

use super::files::Files;
use super::places::Indexes;
use super::trips::Trips;
use crate::cells::{number, whole_number};
use crate::networks::faults::Faults;
use crate::table::Named;

pub(super) fn read(
    files: &mut Files<'_>,
    stops: &Indexes<StopIx>,
    lines: &Indexes<LineIx>,
    trips: &Trips,
) -> Result<Vec<Transfer>> {
    let columns = [
        "from_stop_id",
        "to_stop_id",
        "from_route_id",
        "to_route_id",
        "from_trip_id",
        "to_trip_id",
        "transfer_type",
        "min_transfer_time",
    ];
    /// The outer `None` is an id that the feed does not have; the inner one, no id.
    fn find<Ix: Copy>(indexes: &Indexes<Ix>, id: &str) -> Option<Option<Ix>> {
        if id.is_empty() { Some(None) } else { indexes.get(id).map(|&index| Some(index)) }
    }
    let mut transfers = Vec::new();
    let mut unknown = Faults::default();
    files.read_if_present("transfers.txt", Named::new(&[], &columns), |row| {
        let code = row.parsed(6, "a number from 0 to 5", whole_number)?.unwrap_or(0);
        let seconds = row.parsed(7, "a number of seconds", number)?;
        let trip = |id: &str| Some(find(&trips.indexes, id)?.map(|_| id.to_owned()));
        let transfer = || {
            Some(Transfer {
                from_stop: find(stops, row.text(0))?,
                to_stop: find(stops, row.text(1))?,
                from_line: find(lines, row.text(2))?,
                to_line: find(lines, row.text(3))?,
                from_trip: trip(row.text(4))?,
                to_trip: trip(row.text(5))?,
                rule: TransferRule::from_code(code.try_into().ok()?)?,
                seconds: seconds.map(|seconds| seconds.clamp(0.0, DAY.into()).ceil() as i32),
            })
        };
        match transfer() {
            Some(transfer) => transfers.push(transfer),
            None => unknown.add(|| row.error("its stop, route, trip or type is unknown")),
        }
        Ok(())
    })?;
    files.warnings.extend(unknown.warning("such row", "left out"));
    Ok(transfers)
}
