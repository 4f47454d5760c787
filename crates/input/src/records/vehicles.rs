//! What is known of vehicles: their positions, capacities and seats.

use std::collections::BTreeMap;

use elbowroom_model::Result;

use super::driver::Decode;
use super::fields::{Cells, Refusal};
use super::id_column::IdColumn;
use super::layout::{Layout, POSITIONS, Schema};
use super::{Batch, Position};
use crate::cells::{as_thousands, number, shown, some_of};
use crate::table::{Header, Named, NamedRow, Origin};
use crate::{Source, Vehicles};

const MOST_RIDERS: f64 = 100_000.0;
/// The column of the vehicles' file, as [`each_vehicle`] numbers them.
const SEATS: usize = 4;

pub(super) struct Positions {
    vehicle_id: IdColumn,
    lat: Option<usize>,
    lon: Option<usize>,
}

impl Decode for Positions {
    const SCHEMA: Schema = POSITIONS;

    fn new(layout: &Layout, _: &Header, source: &Source) -> Self {
        Self {
            vehicle_id: IdColumn::new("vehicle_id", layout, &source.reading),
            lat: layout.column("lat"),
            lon: layout.column("lon"),
        }
    }

    fn decode(&mut self, cells: &mut Cells<'_, '_>, batch: &mut impl Batch) -> Result<(), Refusal> {
        let vehicle_id = &self.vehicle_id.id(cells)?;
        if vehicle_id.is_empty() {
            return Err(Refusal::bad_value("the vehicle is missing"));
        }
        let position = cells.position(self.lat, self.lon)?;
        let position = position.ok_or_else(|| Refusal::bad_value("the position is missing"))?;
        batch.position(&Position { row: cells.number, time: cells.time, vehicle_id, position });
        Ok(())
    }
}

/// Capacity by vehicle id, with `[vehicles.ids]` applied; empty if the pipeline names no file.
pub fn read_capacities(vehicles: &Vehicles) -> Result<BTreeMap<String, f64>> {
    let mut capacities = BTreeMap::new();
    let mut blank = Vec::new();
    let mut without_standing = Vec::new();
    let Some(path) = &vehicles.file else { return Ok(capacities) };
    let mut seats = BTreeMap::new();
    let warnings = each_vehicle(vehicles, |id, row, places| {
        // Only the forecasts need the seats, but a slip should be told before any work is done.
        add_seats(&mut seats, &id, row, places)?;
        match places {
            Places::Unknown => blank.push(shown(&id)),
            Places::Seats(seats) => {
                without_standing.push(shown(&id));
                capacities.extend((seats > vehicles.default_capacity).then_some((id, seats)));
            }
            Places::All(capacity) => {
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
    if !without_standing.is_empty() {
        let ids = some_of(without_standing.clone(), 5);
        tracing::warn!(
            "{}: vehicles with no `capacity_standing` take their line's capacity or the default, unless their seats are more than the default; write 0 if nobody may stand: {ids}",
            path.display()
        );
    }
    if !blank.is_empty() {
        let path = path.display();
        let ids = some_of(blank, 5);
        tracing::warn!("{path}: vehicles with no capacity take their line's or the default: {ids}");
    } else if capacities.is_empty() && without_standing.is_empty() {
        tracing::warn!("{}: it has no rows", path.display());
    }
    Ok(capacities)
}

impl Vehicles {
    /// Seats by vehicle id, for those that the file gives them for. [`read_capacities`] has the
    /// file's warnings.
    pub fn read_seats(&self) -> Result<BTreeMap<String, f64>> {
        let mut seats = BTreeMap::new();
        each_vehicle(self, |id, row, places| add_seats(&mut seats, &id, row, places))?;
        Ok(seats)
    }
}

/// Visits each row that has an id. Returns the warnings.
fn each_vehicle(
    vehicles: &Vehicles,
    mut visit: impl FnMut(String, &NamedRow<'_>, Places) -> Result<()>,
) -> Result<Vec<String>> {
    let Some(path) = &vehicles.file else { return Ok(Vec::new()) };
    let source = &vehicles.source;
    let name = |field| source.reading.columns.get(field).and_then(|names| names.first());
    let id_name = name("vehicle_id").map_or("vehicle_id", String::as_str);
    // TIDES gives seats and standing places apart.
    let optional =
        ["capacity_seated", "capacity_standing", name("seats").map_or("seats", String::as_str)];
    let table = match name("capacity") {
        Some(name) => Named::new(&[id_name, name], &optional),
        None => Named::new(&[id_name, "capacity"], &optional).or(1, &["capacity_seated"]),
    };
    let table = table.or(SEATS, &["capacity_seated"]);
    let table =
        table.advising("Give the export's names in [vehicles.columns] of the pipeline file");
    let ids = source.id_maps()?.vehicle_id;
    table.each_row(&Origin::File(path.clone()), &source.dialect, |row| {
        let id = row.id(0)?;
        let id = ids.get(&id).cloned().unwrap_or(id);
        if id.is_empty() {
            return Ok(());
        }
        visit(id, row, capacity_in(row, name("capacity").is_none())?)
    })
}

fn add_seats(
    all: &mut BTreeMap<String, f64>,
    id: &str,
    row: &NamedRow<'_>,
    places: Places,
) -> Result<()> {
    let Some(seats) = riders_in(row, SEATS, 0.0)? else { return Ok(()) };
    if let Places::All(capacity) = places
        && seats > capacity
    {
        return Err(row.error(format!(
            "vehicle {} has {seats} seats, but a capacity of {capacity}. Count the seats in the capacity too",
            shown(id)
        )));
    }
    match all.insert(id.to_owned(), seats).is_some_and(|other| other != seats) {
        true => Err(row.error(format!("vehicle {} has another number of seats above", shown(id)))),
        false => Ok(()),
    }
}

/// What a row tells of a vehicle's room.
#[derive(Clone, Copy)]
enum Places {
    Unknown,
    Seats(f64),
    All(f64),
}

fn riders_in(row: &NamedRow<'_>, column: usize, least: f64) -> Result<Option<f64>> {
    let expected = format!("a number of riders from {least} to {MOST_RIDERS}");
    row.parsed(column, &expected, |cell| {
        // No vehicle holds 1.2 riders, or 90,000.
        let many = as_thousands(cell).filter(|&many| many < 4000.0);
        many.or_else(|| number(cell)).filter(|n| (least..=MOST_RIDERS).contains(n))
    })
}

fn capacity_in(row: &NamedRow<'_>, may_be_split: bool) -> Result<Places> {
    let places = |column, least: f64| riders_in(row, column, least);
    if !(may_be_split && row.is_same_column(1, 2)) {
        return Ok(places(1, 1.0)?.map_or(Places::Unknown, Places::All));
    }
    Ok(match (places(2, 0.0)?, places(3, 0.0)?) {
        (Some(seats), Some(standing)) if seats + standing >= 1.0 => Places::All(seats + standing),
        (Some(seats), None) => Places::Seats(seats),
        _ => Places::Unknown,
    })
}
