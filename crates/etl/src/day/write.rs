//! Works a day out and adds its files to the draft, with an account of every row.

use std::collections::BTreeMap;

use elbowroom_infer::{Inferred, Method, Origin, Reject, in_order};
use elbowroom_model::{Error, RejectReason, Result};
use elbowroom_store::tables::{Piece, day_part, write_stream};
use elbowroom_store::{DayReport, Draft, StoredFiles};

use super::job::{Job, Loaded};
use super::past;
use super::tables::DayTables;
use crate::rejects::{self, RejectRow};
use crate::state::{DayRecord, Input};

const ROWS_A_GROUP: usize = 1 << 16;
const COMMONEST_IDS: usize = 5;

type DraftJob<'a> = Job<'a, Draft<'a>>;

/// The record lacks its fingerprints and network, which the caller knows.
pub(crate) fn write_day(job: &DraftJob) -> Result<DayRecord> {
    let Job { stored: draft, date, .. } = *job;
    let mut loaded = job.load(|_| false)?;
    let mut inferred = past::keep_traces(draft, date, job.city, |keep| job.infer(&loaded, keep))?;
    past::keep_flows(draft, date, job.city, &inferred.lines)?;
    let mut rejects = std::mem::take(&mut loaded.rejects);
    rejects.append(&mut inferred.rejects);
    let mut record = describe(job, &loaded, &inferred);
    let tables = DayTables::new(&loaded.day, date, job.settings, &loaded.vehicles, &inferred.lines);
    write_legs(job, &loaded, &inferred, &tables, &mut record, &mut rejects)?;
    record.report.runs = write_loads(job, &inferred, &tables)?;
    write_rejects(job, rejects, &mut record)?;
    Ok(record)
}

/// Sets every row of a day aside for its date.
pub(crate) fn reject_day(job: &DraftJob) -> Result<DayRecord> {
    let mut rejects = Vec::new();
    for (rank, file) in (0..).zip(&job.files) {
        for name in job.stored.names(&file.rows_prefix(job.date)) {
            let rows = job.stored.rows(&name, &["row"])?;
            let origins = rows
                .longs("row")?
                .values()
                .iter()
                .map(|&row| Origin { file: rank, row: row as u32 });
            rejects
                .extend(origins.map(|origin| Reject { origin, reason: RejectReason::WrongClock }));
        }
    }
    let mut record = DayRecord { is_wrong_clock: true, ..DayRecord::default() };
    write_rejects(job, rejects, &mut record)?;
    Ok(record)
}

/// A part with no rows for each table that grows by the day, so that its columns are always known.
pub(crate) fn write_empty_tables(job: &DraftJob) -> Result<()> {
    let loaded = job.load(|_| false)?;
    let tables = DayTables::new(&loaded.day, job.date, job.settings, &[], &[]);
    tables.legs(&[], &[]).write(job.stored, "legs/empty.parquet")?;
    tables.loads(0..0).0.write(job.stored, "loads/empty.parquet")?;
    rejects::columns(&[], None).write(job.stored, "rejects/empty.parquet")
}

fn describe(job: &DraftJob, loaded: &Loaded, inferred: &Inferred) -> DayRecord {
    let fleet = || loaded.vehicles.iter().zip(&loaded.has_reported).zip(&loaded.day.tracks);
    let vehicles: std::collections::BTreeSet<String> =
        fleet().filter(|((_, reported), _)| **reported).map(|((id, _), _)| id.clone()).collect();
    let silent = fleet().filter(|((_, reported), track)| {
        !**reported && track.has_left_its_depot(&job.settings.parameters.positions)
    });
    let counts =
        inferred.lines.iter().flat_map(|line| &line.runs).map(|run| run.counts.len() as u64).sum();
    DayRecord {
        is_off_timetable: job.city.timetable.is_some() && loaded.day.schedule.is_none(),
        report: DayReport {
            date: job.date,
            vehicles: vehicles.len() as u64,
            counts,
            ..DayReport::default()
        },
        silent_vehicles: silent.map(|((id, _), _)| id.clone()).collect(),
        vehicles,
        unmatched: loaded
            .unmatched
            .iter()
            .map(|(column, ids)| ((*column).to_owned(), commonest(ids)))
            .collect(),
        ..DayRecord::default()
    }
}

fn commonest(ids: &BTreeMap<String, u64>) -> BTreeMap<String, u64> {
    // A row with its cells out of place can have a card id in any column.
    let may_be_card = |id: &str, rows: u64| {
        rows < 20
            && id.len() >= 8
            && !id.contains(' ')
            && id.bytes().filter(u8::is_ascii_digit).count() >= 4
    };
    let mut shown: BTreeMap<String, u64> = BTreeMap::new();
    for (id, &rows) in ids {
        let id = if may_be_card(id, rows) {
            "(long ids, not shown)".to_owned()
        } else {
            id.chars().take(40).collect()
        };
        *shown.entry(id).or_default() += rows;
    }
    let mut shown: Vec<_> = shown.into_iter().collect();
    shown.sort_by_key(|(_, rows)| std::cmp::Reverse(*rows));
    shown.into_iter().take(COMMONEST_IDS).collect()
}

fn write_legs(
    job: &DraftJob,
    loaded: &Loaded,
    inferred: &Inferred,
    tables: &DayTables,
    record: &mut DayRecord,
    rejects: &mut Vec<Reject>,
) -> Result<()> {
    let run_ids = tables.all_run_ids();
    let encode = |bucket| {
        let legs = inferred.take_legs(&loaded.day, bucket)?;
        Ok((Piece::new(tables.legs(&legs.legs, &run_ids))?, legs))
    };
    let mut by_method = [0; Method::ALL.len()];
    write_stream(job.stored, &day_part("legs", job.date), |append| {
        in_order(inferred.buckets(), encode, |(piece, legs)| {
            for leg in &legs.legs {
                by_method[leg.ride.method as usize] += 1;
                record.report.journeys += u64::from(leg.journey_leg == 0);
                record.legs_without_run += u64::from(leg.ride.run.is_none());
            }
            record.report.taps.exits += legs.exits;
            rejects.extend(legs.rejects);
            append(&[&piece])
        })
    })?;
    record.report.taps.legs = by_method.iter().sum();
    let methods = Method::ALL.iter().zip(by_method).filter(|method| method.1 > 0);
    record.report.legs_by_method =
        methods.map(|(method, legs)| (method.name().to_owned(), legs)).collect();
    Ok(())
}

/// Returns the number of runs.
fn write_loads(job: &DraftJob, inferred: &Inferred, tables: &DayTables) -> Result<u64> {
    let mut ends = vec![0];
    let mut rows = 0;
    for (index, line) in inferred.lines.iter().enumerate() {
        rows += line.runs.iter().map(|run| run.times.len()).sum::<usize>();
        if rows >= ROWS_A_GROUP || index + 1 == inferred.lines.len() {
            ends.push(index + 1);
            rows = 0;
        }
    }
    let encode = |group: usize| {
        let (columns, runs) = tables.loads(ends[group]..ends[group + 1]);
        Ok((Piece::new(columns)?, runs))
    };
    let mut all_runs = 0;
    write_stream(job.stored, &day_part("loads", job.date), |append| {
        in_order(ends.len() - 1, encode, |(piece, runs)| {
            all_runs += runs;
            append(&[&piece])
        })
    })?;
    Ok(all_runs)
}

fn write_rejects(job: &DraftJob, mut rejects: Vec<Reject>, record: &mut DayRecord) -> Result<()> {
    rejects.sort_unstable();
    let taps = &mut record.report.taps;
    taps.rows = taps.legs + taps.exits;
    for same in rejects
        .chunk_by(|one, other| (one.origin.file, one.reason) == (other.origin.file, other.reason))
    {
        match job.files[same[0].origin.file as usize].input {
            Input::Taps => taps.reject(same[0].reason.name(), same.len() as u64),
            _ => record.other_rejects += same.len() as u64,
        }
    }
    let read = job.rows(Input::Taps).rows;
    if taps.rows != read {
        return Err(Error::new(format!(
            "{}: {read} rows were read but {} are accounted for; this is a bug in Elbowroom, and nothing was published",
            job.date, taps.rows
        )));
    }
    let encode = |group: usize| {
        let rows = rejects[group * ROWS_A_GROUP..].iter().take(ROWS_A_GROUP).map(
            |&Reject { origin, reason }| {
                let file = job.files[origin.file as usize];
                RejectRow {
                    input: file.input,
                    file: &file.name,
                    row: origin.row.into(),
                    reason,
                    detail: reason.meaning(),
                }
            },
        );
        Piece::new(rejects::columns(
            &rows.collect::<Vec<_>>(),
            (!record.is_wrong_clock).then_some(job.date),
        ))
    };
    if rejects.is_empty() {
        return Ok(());
    }
    write_stream(job.stored, &day_part("rejects", job.date), |append| {
        in_order(rejects.len().div_ceil(ROWS_A_GROUP), encode, |piece| append(&[&piece]))
    })
}
