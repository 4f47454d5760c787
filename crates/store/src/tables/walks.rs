//! The `d` table.

use super::Columns;
use super::network::indexes;
use crate::layout::whole;
use crate::{Draft, StoredFiles};
use elbowroom_model::{Degree, Network, Result, StopIx, Walk, Walks};

pub fn write_walks(draft: &Draft, network: &Network, walks: &Walks) -> Result<()> {
    let stop_ids = || network.stops.iter().map(|stop| &stop.id);
    let origins =
        walks.stops.iter().enumerate().flat_map(|(from, walks)| walks.iter().map(move |_| from));
    let all = || walks.stops.iter().flatten();
    Columns::default()
        .labels("from_stop_id", stop_ids(), origins)
        .labels("to_stop_id", stop_ids(), all().map(|walk| walk.to.index()))
        .float("metres", all().map(|walk| walk.metres))
        .float("degree", all().map(|walk| walk.degree.value()))
        .write(draft, &whole("", "d"))
}

pub fn read_walks(stored: &impl StoredFiles, network: &Network) -> Result<Walks> {
    let rows = stored.rows(&whole("", "d"), &[])?;
    let stops = |column| indexes(&rows, column, network.stops.iter().map(|stop| &stop.id));
    let from = stops("from_stop_id")?;
    let to = stops("to_stop_id")?;
    let metres = rows.floats("metres")?;
    let degree = rows.floats("degree")?;
    let mut walks = Walks { stops: vec![Vec::new(); network.stops.len()] };
    for row in 0..rows.len() {
        let walk = Walk {
            to: StopIx::new(to[row]),
            metres: metres.value(row),
            degree: Degree::new(degree.value(row)),
        };
        walks.stops[from[row]].push(walk);
    }
    Ok(walks)
}
