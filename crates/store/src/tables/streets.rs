//! The `streets` table: a row for each segment.

use rustc_hash::FxHashMap;

use super::Columns;
use crate::schema::{Column, Float, Int, streets};
use crate::{Draft, StoredFiles};
use elbowroom_model::{LatLon, Result, Segment, StreetMap};

/// The node, latitude and longitude of each end of a segment.
const ENDS: [(Column<Int>, Column<Float>, Column<Float>); 2] = [
    (streets::from_node, streets::from_lat, streets::from_lon),
    (streets::to_node, streets::to_lat, streets::to_lon),
];

pub fn write_streets(draft: &Draft, map: &StreetMap) -> Result<()> {
    let mut columns = Columns::default();
    for (end, (node, lat, lon)) in ENDS.into_iter().enumerate() {
        let nodes = || map.segments.iter().map(|segment| segment.ends[end] as usize);
        columns = columns
            .int(node, nodes().map(|node| node as i32))
            .float(lat, nodes().map(|node| map.nodes[node].lat))
            .float(lon, nodes().map(|node| map.nodes[node].lon));
    }
    columns
        .flag(streets::has_steps, map.segments.iter().map(|segment| segment.has_steps))
        .write(draft, &streets::TABLE.whole())
}

pub fn has_streets(stored: &impl StoredFiles) -> Result<bool> {
    let Some(name) = stored.parts(streets::TABLE.name).pop() else { return Ok(false) };
    Ok(!stored.rows(&name, &[streets::has_steps.name])?.is_empty())
}

/// It is empty if the pipeline has no streets.
pub fn read_streets(stored: &impl StoredFiles) -> Result<StreetMap> {
    let mut map = StreetMap::default();
    let mut indexes = FxHashMap::default();
    for name in stored.parts(streets::TABLE.name) {
        stored.row_groups(&name)?.each_batch(&[], |rows| {
            let columns =
                |(node, lat, lon)| Result::Ok((rows.get(node)?, rows.get(lat)?, rows.get(lon)?));
            let ends = [columns(ENDS[0])?, columns(ENDS[1])?];
            let has_steps = rows.get(streets::has_steps)?;
            for row in 0..rows.len() {
                let ends = ends.map(|(node, lat, lon)| {
                    *indexes.entry(node[row]).or_insert_with(|| {
                        map.nodes.push(LatLon { lat: lat[row], lon: lon[row] });
                        map.nodes.len() as u32 - 1
                    })
                });
                map.segments.push(Segment { ends, has_steps: has_steps[row] });
            }
            Ok(())
        })?;
    }
    Ok(map)
}
