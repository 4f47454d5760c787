//! Writes a day's `loads` and the tables that sum them up, a few lines at a time.

use std::ops::Range;

use elbowroom_infer::in_order;
use elbowroom_model::Result;
use elbowroom_store::Draft;
use elbowroom_store::schema::{Table, loads, runs, stop_activity};
use elbowroom_store::tables::{Columns, Piece, Rows, write_stream};

use super::tables::DayTables;
use crate::summaries::{Activity, LoadedRuns, RunsTable};

const ROWS_A_GROUP: usize = 1 << 16;
const TABLES: [&Table; 3] = [loads::TABLE, runs::TABLE, stop_activity::TABLE];

/// `off_runs` are the riders who were on no run. Returns the number of runs.
pub(super) fn write_loads(draft: &Draft, tables: &DayTables, off_runs: &Activity) -> Result<u64> {
    let mut ends = vec![0];
    let mut rows = 0;
    for (index, line) in tables.lines.iter().enumerate() {
        rows += line.runs.iter().map(|run| run.times.len()).sum::<usize>();
        if rows >= ROWS_A_GROUP || index + 1 == tables.lines.len() {
            ends.push(index + 1);
            rows = 0;
        }
    }
    let city = tables.day.city;
    let runs_table =
        RunsTable::new(tables.date, tables.day_type(), &city.network, city.timetable.as_ref());
    let encode = |group: usize| {
        let (columns, runs) =
            of_lines(tables, &runs_table, off_runs, ends[group]..ends[group + 1])?;
        Ok((columns.into_iter().map(Piece::new).collect::<Result<Vec<_>>>()?, runs))
    };
    let [loads, runs, activity] = TABLES.map(|table| table.day_part(tables.date));
    let mut all_runs = 0;
    write_stream(draft, &loads, |append_loads| {
        write_stream(draft, &runs, |append_runs| {
            write_stream(draft, &activity, |append_activity| {
                in_order(ends.len() - 1, encode, |(pieces, runs)| {
                    all_runs += runs;
                    append_loads(&[&pieces[0]])?;
                    append_runs(&[&pieces[1]])?;
                    append_activity(&[&pieces[2]])
                })
            })
        })
    })?;
    Ok(all_runs)
}

/// The rows of each of [`TABLES`], and the number of runs.
fn of_lines(
    tables: &DayTables,
    runs_table: &RunsTable,
    off_runs: &Activity,
    lines: Range<usize>,
) -> Result<([Columns; 3], u64)> {
    let network = &tables.day.city.network;
    let (loads, runs) = tables.loads(lines.clone());
    let rows = Rows::of(&loads)?;
    let loaded = LoadedRuns::new(&rows, network)?;
    let mut activity = Activity::default();
    activity.add_loads(&loaded, network)?;
    activity.add_lines(off_runs, lines);
    Ok(([loads, runs_table.columns(&loaded)?, activity.columns(tables.date, network)], runs))
}
