//! The `streets` table: a row for each segment.

use rustc_hash::FxHashMap;

use super::Columns;
use crate::{Draft, StoredFiles};
use elbowroom_model::{LatLon, Result, Segment, StreetMap};

pub const STREETS: &str = "streets/streets.parquet";

const ENDS: [[&str; 3]; 2] =
    [["from_node", "from_lat", "from_lon"], ["to_node", "to_lat", "to_lon"]];

pub fn write_streets(draft: &Draft, map: &StreetMap) -> Result<()> {
    let mut columns = Columns::default();
    for (end, [node, lat, lon]) in ENDS.into_iter().enumerate() {
        let nodes = || map.segments.iter().map(|segment| segment.ends[end] as usize);
        columns = columns
            .int(node, nodes().map(|node| node as i32))
            .float(lat, nodes().map(|node| map.nodes[node].lat))
            .float(lon, nodes().map(|node| map.nodes[node].lon));
    }
    columns
        .flag("has_steps", map.segments.iter().map(|segment| segment.has_steps))
        .write(draft, STREETS)
}

pub fn has_streets(stored: &impl StoredFiles) -> Result<bool> {
    let Some(name) = stored.names(STREETS).pop() else { return Ok(false) };
    Ok(!stored.rows(&name, &["has_steps"])?.is_empty())
}

/// It is empty if the pipeline has no streets.
pub fn read_streets(stored: &impl StoredFiles) -> Result<StreetMap> {
    let mut map = StreetMap::default();
    let mut indexes = FxHashMap::default();
    for name in stored.names(STREETS) {
        stored.row_groups(&name)?.each_batch(&[], |rows| {
            let columns = |[node, lat, lon]: [&str; 3]| {
                Result::Ok((rows.ints(node)?, rows.floats(lat)?, rows.floats(lon)?))
            };
            let ends = [columns(ENDS[0])?, columns(ENDS[1])?];
            let has_steps = rows.flags("has_steps")?;
            for row in 0..rows.len() {
                let ends = ends.map(|(node, lat, lon)| {
                    *indexes.entry(node.value(row)).or_insert_with(|| {
                        map.nodes.push(LatLon { lat: lat.value(row), lon: lon.value(row) });
                        map.nodes.len() as u32 - 1
                    })
                });
                map.segments.push(Segment { ends, has_steps: has_steps.value(row) });
            }
            Ok(())
        })?;
    }
    Ok(map)
}
