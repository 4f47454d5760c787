//! What is known of vehicles: their positions, their counts and their capacities.

use std::collections::BTreeMap;

use elbowroom_model::Result;

use super::driver::Decode;
use super::fields::{Cells, Refusal};
use super::layout::{COUNTS, Layout, POSITIONS, Schema};
use super::{Batch, Count, Position};
use crate::cells::{as_thousands, number, shown, some_of};
use crate::table::{Header, Named, NamedRow, Origin};
use crate::{Source, Vehicles};

const MOST_RIDERS: f64 = 100_000.0;

pub(super) struct Positions([Option<usize>; 3]);

impl Decode for Positions {
    const SCHEMA: Schema = POSITIONS;

    fn new(layout: &Layout, _: &Header, _: &Source) -> Self {
        Self(["vehicle_id", "lat", "lon"].map(|field| layout.column(field)))
    }

    fn decode(&mut self, cells: &mut Cells<'_>, batch: &mut impl Batch) -> Result<(), Refusal> {
        let [vehicle_id, lat, lon] = self.0;
        let vehicle_id = &cells.id(vehicle_id)?;
        if vehicle_id.is_empty() {
            return Err(Refusal::bad_value("the vehicle is missing"));
        }
        let position = cells.position(lat, lon)?;
        let position = position.ok_or_else(|| Refusal::bad_value("the position is missing"))?;
        batch.position(&Position { row: cells.number, time: cells.time, vehicle_id, position });
        Ok(())
    }
}

pub(super) struct Counts {
    ids: [Option<usize>; 4],
    figures: [Option<usize>; 3],
}

impl Decode for Counts {
    const SCHEMA: Schema = COUNTS;

    fn new(layout: &Layout, _: &Header, _: &Source) -> Self {
        Self {
            ids: ["line_id", "stop_id", "vehicle_id", "direction"]
                .map(|field| layout.column(field)),
            figures: ["load", "boardings", "alightings"].map(|field| layout.column(field)),
        }
    }

    fn decode(&mut self, cells: &mut Cells<'_>, batch: &mut impl Batch) -> Result<(), Refusal> {
        let [line_id, stop_id, vehicle_id, direction] = self.ids;
        let [load, on, off] = self.figures;
        let line_id = &cells.network_id(line_id)?;
        let stop_id = &cells.network_id(stop_id)?;
        if line_id.is_empty() || stop_id.is_empty() {
            return Err(Refusal::bad_value("the line or the stop is missing"));
        }
        let figure = |column, field, least| match cells.riders(column, field)? {
            Some(count) if !(least..=MOST_RIDERS).contains(&count) => {
                Err(Refusal::bad_value(format!("`{field}` is not a possible number of riders")))
            }
            count => Ok(count.map(|count| count as f32)),
        };
        // A counter's running load can drift below zero, which balancing mends.
        let load = figure(load, "load", -MOST_RIDERS)?;
        let moves = figure(on, "boardings", 0.0)?.zip(figure(off, "alightings", 0.0)?);
        if load.is_none() && moves.is_none() {
            return Err(Refusal::bad_value("it has no `load`, nor `boardings` with `alightings`"));
        }
        let (boardings, alightings) = moves.unzip();
        batch.count(&Count {
            row: cells.number,
            time: cells.time,
            line_id,
            stop_id,
            vehicle_id: &cells.id(vehicle_id)?,
            direction: &cells.id(direction)?,
            load,
            boardings,
            alightings,
        });
        Ok(())
    }
}

/// Capacity by vehicle id, with `[vehicles.ids]` applied; empty if the pipeline names no file.
pub fn read_capacities(vehicles: &Vehicles) -> Result<BTreeMap<String, f64>> {
    let mut capacities = BTreeMap::new();
    let mut blank = Vec::new();
    let Some(path) = &vehicles.file else { return Ok(capacities) };
    let source = &vehicles.source;
    let name = |field| source.reading.columns.get(field).and_then(|names| names.first());
    let id_name = name("vehicle_id").map_or("vehicle_id", String::as_str);
    // TIDES gives seats and standing places apart.
    let table = match name("capacity") {
        Some(name) => Named::new(&[id_name, name], &["capacity_seated", "capacity_standing"]),
        None => Named::new(&[id_name, "capacity"], &["capacity_seated", "capacity_standing"])
            .or(1, &["capacity_seated"]),
    };
    let table =
        table.advising("Give the export's names in [vehicles.columns] of the pipeline file");
    let ids = source.id_maps()?.vehicle_id;
    let warnings = table.each_row(&Origin::File(path.clone()), &source.dialect, |row| {
        let id = row.id(0)?;
        let id = ids.get(&id).cloned().unwrap_or(id);
        match capacity_in(row, name("capacity").is_none())? {
            None => blank.push(shown(&id)),
            Some(capacity) => {
                if capacities.insert(id.clone(), capacity).is_some_and(|other| other != capacity) {
                    return Err(
                        row.error(format!("vehicle {} has another capacity above", shown(&id)))
                    );
                }
            }
        }
        Ok(())
    })?;
    warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    if !blank.is_empty() {
        let path = path.display();
        let ids = some_of(blank, 5);
        tracing::warn!("{path}: vehicles with no capacity take their line's or the default: {ids}");
    } else if capacities.is_empty() {
        tracing::warn!("{}: it has no rows", path.display());
    }
    Ok(capacities)
}

fn capacity_in(row: &NamedRow<'_>, may_be_split: bool) -> Result<Option<f64>> {
    let places = |column, least: f64| {
        let expected = format!("a number of riders from {least} to {MOST_RIDERS}");
        row.parsed(column, &expected, |cell| {
            // No vehicle holds 1.2 riders, or 90,000.
            let many = as_thousands(cell).filter(|&many| many < 4000.0);
            many.or_else(|| number(cell)).filter(|n| (least..=MOST_RIDERS).contains(n))
        })
    };
    if !(may_be_split && row.is_same_column(1, 2)) {
        return places(1, 1.0);
    }
    let total = places(2, 0.0)?.unwrap_or(0.0) + places(3, 0.0)?.unwrap_or(0.0);
    Ok((total >= 1.0).then_some(total))
}
