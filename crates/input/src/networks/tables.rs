//! A network as two tables: stops and lines.

use std::path::Path;

use elbowroom_model::{Error, Line, LineIx, Mode, Network, Pattern, Result, Stop, StopIx};
use rustc_hash::FxHashMap;

use super::faults::Faults;
use super::geometry::{METRES_PER_MINUTE, last_stop_name, place_stops, straight_hops};
use crate::cells::{as_thousands, is_missing, number, shown};
use crate::table::{Dialect, Named, NamedRow, Origin, entries_of};

pub(super) fn read(folder: &Path, dialect: &Dialect) -> Result<(Network, Vec<String>)> {
    if !folder.is_dir() {
        return Err(Error::in_file(
            folder,
            "`tables` must be the folder of stops.csv and lines.csv",
        ));
    }
    let mut reader = Reader::new(dialect);
    reader.read_stops(&table_in(folder, "stops")?)?;
    reader.read_lines(&table_in(folder, "lines")?)?;
    Ok((reader.network, reader.warnings))
}

/// `stops.csv`, or else the one table with that stem.
fn table_in(folder: &Path, stem: &str) -> Result<Origin> {
    let mut entries = entries_of(folder)?;
    let endings = ["csv", "tsv", "txt", "parquet", "xlsx", "zip", "gz", "zst"];
    entries.retain(|(name, _)| {
        let mut parts = name.split('.');
        parts.next() == Some(stem) && parts.all(|ending| endings.contains(&ending))
    });
    let plain = entries.iter().find(|(name, _)| *name == format!("{stem}.csv"));
    match (plain, entries.as_slice()) {
        (Some((_, path)), _) | (None, [(_, path)]) => Ok(Origin::File(path.clone())),
        (None, []) => Err(Error::in_file(folder, format!("there is no {stem}.csv"))),
        _ => Err(Error::in_file(folder, format!("several files are named {stem}. Keep one"))),
    }
}

struct Reader<'a> {
    dialect: &'a Dialect,
    network: Network,
    stop_indexes: FxHashMap<String, StopIx>,
    line_indexes: FxHashMap<String, LineIx>,
    warnings: Vec<String>,
}

/// A row of the lines table.
#[derive(PartialEq)]
struct Call {
    position: f64,
    stop: StopIx,
    /// With the other reading of `1,234`, if it has one.
    metres: Option<(f64, Option<f64>)>,
    minutes: Option<f64>,
    occupancy: Option<f64>,
}

impl<'a> Reader<'a> {
    fn new(dialect: &'a Dialect) -> Self {
        Self {
            dialect,
            network: Network::default(),
            stop_indexes: FxHashMap::default(),
            line_indexes: FxHashMap::default(),
            warnings: vec![],
        }
    }

    fn read_stops(&mut self, origin: &Origin) -> Result<()> {
        let table = Named::new(&["stop_id", "lat", "lon"], &["stop_name", "stop_code"])
            .or(1, &["stop_lat", "latitude"])
            .or(2, &["stop_lon", "longitude", "lng"])
            .or(3, &["name"]);
        let stops = &mut self.network.stops;
        let mut given = Vec::new();
        self.warnings = table.each_row(origin, self.dialect, |row| {
            let id = row.id(0)?;
            let at = row.decimal(1)?.zip(row.decimal(2)?);
            if let Some(earlier) = self.stop_indexes.get(&id) {
                let cause = format!("stop {} is listed again, at another position", shown(&id));
                return if given[earlier.index()] == at { Ok(()) } else { Err(row.error(cause)) };
            }
            let name = if row.text(3).is_empty() { id.clone() } else { row.text(3).to_owned() };
            self.stop_indexes.insert(id.clone(), StopIx::new(stops.len()));
            stops.push(Stop { id, name, code: row.optional_id(4)?, ..Stop::default() });
            given.push(at);
            Ok(())
        })?;
        if stops.is_empty() {
            return Err(Error::in_file(&origin.label(), "it has no stops"));
        }
        self.warnings.extend(place_stops(&origin.label(), stops, &given)?);
        Ok(())
    }

    fn read_lines(&mut self, origin: &Origin) -> Result<()> {
        let required = ["line_id", "pattern_id", "position", "stop_id"];
        let optional =
            ["direction", "metres", "minutes", "occupancy", "line_name", "headsign", "mode"];
        let table = Named::new(&required, &optional).or(2, &["stop_sequence"]).or(5, &["meters"]);
        let mut patterns: Vec<(Pattern, Vec<(u64, Call)>)> = Vec::new();
        let mut indexes = FxHashMap::default();
        let warnings = table.each_row(origin, self.dialect, |row| {
            let line = self.line_of(row)?;
            // Not normalized: `12.0` and `12.1` are usual names for a line's two patterns.
            let id = row.id(1).map(|_| row.text(1).to_owned())?;
            let index = *indexes.entry(id.clone()).or_insert(patterns.len());
            if index == patterns.len() {
                patterns.push((Pattern { id, line, ..Pattern::default() }, Vec::new()));
            }
            let (pattern, calls) = &mut patterns[index];
            describe_pattern(pattern, line, row)?;
            calls.push((row.number(), self.call_of(row)?));
            Ok(())
        })?;
        self.warnings.extend(warnings);
        let mut too_short = Faults::default();
        for (pattern, mut calls) in patterns {
            calls.sort_by(|a, b| a.1.position.total_cmp(&b.1.position));
            calls.dedup_by(|a, b| a.1 == b.1);
            let label = origin.label();
            let id = shown(&pattern.id);
            if let Some(pair) =
                calls.windows(2).find(|pair| pair[0].1.position == pair[1].1.position)
            {
                let cause = format!("pattern {id} has this position in row {} too", pair[0].0);
                return Err(Error::in_row(&label, pair[1].0, cause));
            }
            match calls.as_slice() {
                [(row, _)] => too_short
                    .add(|| Error::in_row(&label, *row, format!("pattern {id} has one stop"))),
                _ => self.add_pattern(pattern, &calls),
            }
        }
        self.warnings.extend(too_short.warning("such pattern", "left out"));
        Ok(())
    }

    fn line_of(&mut self, row: &NamedRow<'_>) -> Result<LineIx> {
        let lines = &mut self.network.lines;
        let line = *self.line_indexes.entry(row.id(0)?).or_insert_with_key(|id| {
            lines.push(Line { id: id.clone(), name: id.clone(), ..Line::default() });
            LineIx::new(lines.len() - 1)
        });
        if !row.text(8).is_empty() {
            lines[line].name = row.text(8).to_owned();
        }
        let modes = "bus, tram, metro, rail, ferry, cable or other";
        if let Some(mode) = row.parsed(10, modes, Mode::from_name)? {
            let earlier = lines[line].route_type.replace(mode.route_type());
            if earlier.is_some_and(|earlier| earlier != mode.route_type()) {
                return Err(
                    row.error(format!("line {} has another mode above", shown(&lines[line].id)))
                );
            }
        }
        Ok(line)
    }

    fn call_of(&self, row: &NamedRow<'_>) -> Result<Call> {
        let stop = self.stop_indexes.get(&row.id(3)?);
        let length = |cell: &str| number(cell).filter(|length| (0.0..=1e7).contains(length));
        let share = |cell: &str| match cell.strip_suffix('%') {
            Some(percent) => number(percent.trim_end()).map(|percent| percent / 100.0),
            None => number(cell),
        };
        let metres = row.parsed(5, "a number, 0 or more", length)?;
        Ok(Call {
            position: row.needed(2, "a number", number)?,
            stop: *stop.ok_or_else(|| row.wrong(3, "a stop of the stops table"))?,
            metres: metres.map(|metres| (metres, as_thousands(row.text(5)))),
            minutes: row.parsed(6, "a number, 0 or more", length)?,
            occupancy: row.parsed(7, "a share from 0 to 1", |cell| {
                share(cell).filter(|share| (0.0..=1.0).contains(share))
            })?,
        })
    }

    fn add_pattern(&mut self, mut pattern: Pattern, calls: &[(u64, Call)]) {
        let stops: Vec<_> = calls.iter().map(|(_, call)| call.stop).collect();
        pattern.stops = straight_hops(&self.network.stops, &stops);
        for (hop, (_, call)) in pattern.stops.iter_mut().zip(&calls[..calls.len() - 1]) {
            hop.metres = match call.metres {
                // The straight distance tells `1,234` metres from 1.234.
                Some((_, Some(many))) if (0.5..5.0).contains(&(many / hop.metres)) => many,
                Some((metres, _)) => metres,
                None => hop.metres,
            };
            hop.minutes = call.minutes.unwrap_or(hop.metres / METRES_PER_MINUTE);
            hop.occupancy = call.occupancy;
        }
        if pattern.headsign.is_empty() {
            pattern.headsign = last_stop_name(&self.network.stops, &pattern.stops);
        }
        self.network.patterns.push(pattern);
    }
}

/// Takes what a row says of its whole pattern, which the pattern's other rows must not contradict.
fn describe_pattern(pattern: &mut Pattern, line: LineIx, row: &NamedRow<'_>) -> Result<()> {
    let direction = if is_missing(row.text(4)) { String::new() } else { row.optional_id(4)? };
    if pattern.direction.is_empty() {
        pattern.direction.clone_from(&direction);
    }
    if pattern.headsign.is_empty() {
        pattern.headsign = row.text(9).to_owned();
    }
    let other = match () {
        () if pattern.line != line => "line",
        () if !direction.is_empty() && pattern.direction != direction => "direction",
        () => return Ok(()),
    };
    let id = shown(&pattern.id);
    Err(row
        .error(format!("pattern {id} has another {other} above. Give each its own `pattern_id`")))
}
