//! A file of places, as `matrix` takes it: an id for each, and a stop or a position.

use std::path::Path;

use elbowroom_model::{Error, LatLon, Result, counted};
use rustc_hash::FxHashMap;

use crate::cells::{as_thousands, is_missing, shown};
use crate::table::{Dialect, Frame, Named, NamedRow, Origin};

const ID: usize = 0;

#[derive(Debug, Clone, PartialEq)]
pub struct ListedPlace {
    /// As an editor or a spreadsheet numbers it.
    pub row: u64,
    pub id: String,
    /// As the router takes it: a stop's id, or `lat,lon`.
    pub place: String,
    /// One for each column that was asked for.
    pub figures: Vec<f64>,
}

/// `figures` are the columns to read as numbers, such as jobs. An empty cell there counts as 0.
/// With a `frame`, that is read, and `path` only names it in messages.
pub fn read_places(
    path: &Path,
    frame: Option<&Frame>,
    figures: &[&str],
) -> Result<Vec<ListedPlace>> {
    let origin = match frame {
        Some(frame) => Origin::Memory { label: path.to_owned(), frame: frame.clone() },
        None => Origin::File(path.to_owned()),
    };
    let required = [&["id"], figures].concat();
    let [stop, lat, lon] = [0, 1, 2].map(|column| required.len() + column);
    let table = Named::new(&required, &["stop_id", "lat", "lon"])
        .or(lat, &["latitude", "stop_lat"])
        .or(lon, &["longitude", "lng", "long", "stop_lon"]);
    let mut places = Vec::new();
    let mut rows_by_id = FxHashMap::default();
    let mut empty_cells = vec![0; figures.len()];
    let mut warnings = table.each_row(&origin, &Dialect::default(), |row| {
        // It fails for an id whose digits a spreadsheet has lost. Any other stays as it is written.
        row.id(ID)?;
        let id = row.text(ID).to_owned();
        if let Some(first) = rows_by_id.insert(id.clone(), row.number()) {
            return Err(row.error(format!(
                "row {first} has the id {} too. Give each place its own",
                shown(&id)
            )));
        }
        let mut figures = Vec::new();
        for (column, empty) in (ID + 1..).zip(&mut empty_cells) {
            let figure = figure_in(row, column, lat)?;
            *empty += u64::from(figure.is_none());
            figures.push(figure.unwrap_or(0.0));
        }
        places.push(ListedPlace {
            row: row.number(),
            id,
            place: place_in(row, [stop, lat, lon])?,
            figures,
        });
        Ok(())
    })?;
    for (name, empty) in figures.iter().zip(empty_cells).filter(|(_, empty)| *empty > 0) {
        warnings.push(format!(
            "{}: {} is empty in {}, and counts as 0 there",
            path.display(),
            shown(name),
            counted(empty, "row")
        ));
    }
    warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    if places.is_empty() {
        return Err(Error::in_file(
            path,
            "there are no places. Give a row for each, below the header",
        ));
    }
    Ok(places)
}

/// `1,200` and `1.200` are 1200 if the decimal mark is the other one. The latitude shows which that
/// is, or else commas between the cells do.
fn figure_in(row: &NamedRow, column: usize, lat: usize) -> Result<Option<f64>> {
    let cell = row.text(column);
    let Some(many) = as_thousands(cell) else { return row.decimal(column) };
    let of_latitude = row.text(lat).chars().find(|mark| ['.', ','].contains(mark));
    let of_file = matches!(row.separator(), None | Some(b',')).then_some('.');
    match of_latitude.or(of_file) {
        Some(decimal_mark) if cell.contains(decimal_mark) => row.decimal(column),
        Some(_) => Ok(Some(many)),
        None => Err(row.error(format!(
            "{} may be {many}, or a thousandth of that. Write thousands with no mark, and a fraction with other than three decimals",
            shown(cell)
        ))),
    }
}

fn place_in(row: &NamedRow, [stop, lat, lon]: [usize; 3]) -> Result<String> {
    if !is_missing(row.text(stop)) {
        return Ok(row.text(stop).to_owned());
    }
    let Some((lat, lon)) = row.decimal(lat)?.zip(row.decimal(lon)?) else {
        return Err(row.error(
            "the place has neither a `stop_id`, nor `lat` with `lon`. Give one or the other",
        ));
    };
    match LatLon::new(lat, lon) {
        Some(_) => Ok(format!("{lat},{lon}")),
        None => Err(row.error(format!(
            "{lat},{lon} is not a position. Give latitude and longitude in WGS 84 degrees"
        ))),
    }
}
