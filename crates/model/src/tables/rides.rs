//! The `m` table.

use rustc_hash::FxHashMap;

use super::{Columns, Rows, Shelf, period_part};
use crate::store::Draft;
use crate::{Calendar, Degree, Network, PatternRides, Period, Result, Ride, Rides, Source};

/// Writes M, one period at a time.
pub struct RidesWriter<'a> {
    network: &'a Network,
    calendar: &'a Calendar,
}

impl<'a> RidesWriter<'a> {
    pub fn new(network: &'a Network, calendar: &'a Calendar) -> Self {
        Self { network, calendar }
    }

    /// Returns the number of rides.
    pub fn write(&self, draft: &Draft, period: Period, rides: &Rides) -> Result<usize> {
        let Network { stops, lines, patterns } = self.network;
        let mut cells = Vec::new();
        for (index, (pattern, rides)) in patterns.iter().zip(&rides.patterns).enumerate() {
            let Some(rides) = rides else { continue };
            for from in 0..pattern.stops.len() {
                let allowed =
                    (from..pattern.stops.len()).filter(|&to| pattern.allows_ride(from, to));
                cells.extend(allowed.map(|to| (index, from, to, rides.get(from, to))));
            }
        }
        let stop_ids = || stops.iter().map(|stop| &stop.id);
        Columns::default()
            .repeated("day_type", period.day_type.name(), cells.len())
            .repeated("band", &self.calendar.band_name(period.band), cells.len())
            .labels(
                "pattern_id",
                patterns.iter().map(|pattern| &pattern.id),
                cells.iter().map(|cell| cell.0),
            )
            .labels(
                "line_id",
                lines.iter().map(|line| &line.id),
                cells.iter().map(|cell| patterns[cell.0].line.index()),
            )
            .labels(
                "from_stop_id",
                stop_ids(),
                cells.iter().map(|cell| patterns[cell.0].stops[cell.1].stop.index()),
            )
            .labels(
                "to_stop_id",
                stop_ids(),
                cells.iter().map(|cell| patterns[cell.0].stops[cell.2].stop.index()),
            )
            .int("from_position", cells.iter().map(|cell| cell.1 as i32))
            .int("to_position", cells.iter().map(|cell| cell.2 as i32))
            .int("stops", cells.iter().map(|cell| (cell.2 - cell.1) as i32))
            .float("density", cells.iter().map(|cell| cell.3.density))
            .float("degree", cells.iter().map(|cell| cell.3.degree.value()))
            .labels(
                "source",
                Source::ALL.map(Source::name),
                cells.iter().map(|cell| cell.3.source as usize),
            )
            .write(draft, &period_part("m", self.calendar, period))?;
        Ok(cells.len())
    }
}

/// Reads one period of M, and no other.
pub fn read_rides(
    shelf: &impl Shelf,
    network: &Network,
    calendar: &Calendar,
    period: Period,
) -> Result<Rides> {
    let columns = ["pattern_id", "from_position", "to_position", "density", "degree", "source"];
    let patterns = network.patterns.iter().zip(0..);
    let by_id =
        patterns.map(|(pattern, index)| (&*pattern.id, (index, pattern.stops.len()))).collect();
    let mut rides = Rides { patterns: vec![None; network.patterns.len()] };
    let file = shelf.row_groups(&period_part("m", calendar, period))?;
    file.each_batch(&columns, |rows| add_rides(rows, &by_id, &mut rides))?;
    Ok(rides)
}

/// `by_id` gives a pattern's index and its number of stops.
fn add_rides(
    rows: &Rows,
    by_id: &FxHashMap<&str, (usize, usize)>,
    rides: &mut Rides,
) -> Result<()> {
    let (id, sources) = (rows.text("pattern_id")?, rows.text("source")?);
    let (from, to) = (rows.ints("from_position")?.values(), rows.ints("to_position")?.values());
    let (density, degree) = (rows.floats("density")?.values(), rows.floats("degree")?.values());
    let (mut index, mut stops) = (0, 0);
    for (row, source) in sources.map(Source::from_name).enumerate() {
        if row == 0 || !id.is_same(row, row - 1) {
            let pattern = by_id.get(id.get(row));
            (index, stops) =
                *pattern.ok_or_else(|| rows.fault("a pattern_id is not in the network"))?;
        }
        let (from, to) = (from[row] as usize, to[row] as usize);
        if from >= to || to >= stops {
            return Err(rows.fault("a ride does not fit its pattern"));
        }
        let (degree, source) = (Degree::new(degree[row]), source.unwrap_or_default());
        let pattern = rides.patterns[index].get_or_insert_with(|| PatternRides::impossible(stops));
        pattern.set(from, to, Ride { degree, density: density[row], source });
    }
    Ok(())
}
