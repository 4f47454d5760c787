//! What a day leaves for the following ones: its cards' traces and its patterns' flows.
//!
//! Both rest on the day's own rows alone, never on what it saw of earlier days. That is what
//! bounds the days that a late file can change. Both are plain little-endian records.

use std::fs::File;
use std::hash::{Hash, Hasher};
use std::path::PathBuf;

use bytemuck::{Pod, Zeroable};
use chrono::NaiveDate;
use elbowroom_infer::{CardTrace, City, FlowCell, LineDay, Past, Projection};
use elbowroom_model::{Context, PatternIx, Result};
use elbowroom_store::system::read_at;
use elbowroom_store::{Draft, StoredFiles};
use rayon::prelude::*;

use super::settings::Settings;
use crate::state::{flows_name, join_lists, split_lists, traces_name};

/// The projection's origin, padded to the size of a record.
type Header = [i32; 4];

pub(super) struct EarlierDays<'a> {
    city: &'a City,
    days: Vec<EarlierDay>,
}

struct EarlierDay {
    traces: File,
    path: PathBuf,
    records: u64,
    projection: Projection,
    flows: Vec<FlowCell>,
    /// Sorted by key.
    patterns: Vec<PatternFlows>,
    weight: f32,
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
struct PatternFlows {
    key: u64,
    first: u32,
    cells: u32,
}

impl<'a> EarlierDays<'a> {
    /// Those that `date` sees. Days with nothing stored are skipped.
    pub(super) fn open(
        stored: &(impl StoredFiles + Sync),
        city: &'a City,
        settings: &Settings,
        date: NaiveDate,
    ) -> Result<Self> {
        let dates = settings.earlier_dates(date);
        let weights = &settings.parameters.flows;
        let kept =
            dates.par_iter().filter(|(date, _)| !stored.names(&traces_name(*date)).is_empty());
        let days = kept.map(|&(date, is_alike)| {
            stored.verify(&traces_name(date))?;
            let path = stored.path(&traces_name(date));
            let traces = File::open(&path).in_file(&path)?;
            let mut header = Header::zeroed();
            read_at(&traces, 0, bytemuck::bytes_of_mut(&mut header)).in_file(&path)?;
            let records =
                traces.metadata().in_file(&path)?.len() / size_of::<CardTrace>() as u64 - 1;
            let (patterns, flows) = split_lists(&stored.read(&flows_name(date))?)
                .ok_or("it is cut short")
                .in_file(&path)?;
            let weight = if is_alike { weights.same_day_type } else { weights.other_day_type };
            Ok(EarlierDay {
                traces,
                path,
                records,
                projection: Projection::about([header[0], header[1]]),
                flows,
                patterns,
                weight,
            })
        });
        Ok(Self { city, days: days.collect::<Result<_>>()? })
    }
}

impl EarlierDay {
    fn read(&self, first: u64, count: u64) -> Result<Vec<CardTrace>> {
        let mut records = bytemuck::zeroed_vec(count as usize);
        let offset = (first + 1) * size_of::<CardTrace>() as u64;
        read_at(&self.traces, offset, bytemuck::cast_slice_mut(&mut records))
            .in_file(&self.path)?;
        Ok(records)
    }

    /// The first record of a bucket, by bisection in the file.
    fn start_of(&self, bucket: usize, buckets: usize) -> Result<u64> {
        let mut low = 0;
        let mut high = self.records;
        while low < high {
            let middle = low.midpoint(high);
            if self.read(middle, 1)?[0].bucket(buckets) < bucket {
                low = middle + 1
            } else {
                high = middle
            }
        }
        Ok(low)
    }
}

impl Past for EarlierDays<'_> {
    fn traces(&self, bucket: usize, buckets: usize) -> Result<Vec<Vec<CardTrace>>> {
        let today = self.city.projection;
        let days = self.days.iter().map(|day| {
            let first = day.start_of(bucket, buckets)?;
            let records = day.read(first, day.start_of(bucket + 1, buckets)? - first)?;
            if day.projection == today {
                return Ok(records);
            }
            Ok(records
                .iter()
                .filter_map(|trace| {
                    trace.moved_to(today.point(day.projection.position(trace.point())))
                })
                .collect())
        });
        days.collect()
    }

    fn flows(&self, pattern: PatternIx) -> Vec<(&[FlowCell], f32)> {
        let key = pattern_key(self.city, pattern);
        let days = self.days.iter().filter_map(|day| {
            let found =
                day.patterns[day.patterns.binary_search_by_key(&key, |flows| flows.key).ok()?];
            Some((day.flows.get(found.first as usize..)?.get(..found.cells as usize)?, day.weight))
        });
        days.collect()
    }
}

/// The same for the same line's name and stops in any feed.
fn pattern_key(city: &City, pattern: PatternIx) -> u64 {
    let network = &city.network;
    let mut hasher = siphasher::sip::SipHasher13::new();
    let pattern = &network.patterns[pattern];
    let stops = pattern.stops.iter().map(|call| network.stops[call.stop].bare_id());
    for text in std::iter::once(network.lines[pattern.line].name.as_str()).chain(stops) {
        hasher.write(text.as_bytes());
        0xff_u8.hash(&mut hasher);
    }
    hasher.finish()
}

/// Stores the traces that `infer` hands out.
pub(super) fn keep_traces<T>(
    draft: &Draft,
    date: NaiveDate,
    city: &City,
    infer: impl FnOnce(&mut dyn FnMut(&[CardTrace]) -> Result<()>) -> Result<T>,
) -> Result<T> {
    let name = traces_name(date);
    draft.write_with(&name, |file| {
        let mut write = |bytes: &[u8]| file.write_all(bytes).in_file(&draft.path(&name));
        let header: Header = [city.projection.origin[0], city.projection.origin[1], 0, 0];
        write(bytemuck::bytes_of(&header))?;
        infer(&mut |traces| write(bytemuck::cast_slice(traces)))
    })
}

pub(super) fn keep_flows(
    draft: &Draft,
    date: NaiveDate,
    city: &City,
    lines: &[LineDay],
) -> Result<()> {
    let mut patterns = Vec::new();
    let mut cells = Vec::new();
    for (pattern, flows) in lines.iter().flat_map(|line| &line.flows) {
        patterns.push(PatternFlows {
            key: pattern_key(city, *pattern),
            first: cells.len() as u32,
            cells: flows.len() as u32,
        });
        cells.extend_from_slice(flows);
    }
    patterns.sort_by_key(|flows| flows.key);
    draft.write(&flows_name(date), &join_lists(&patterns, &cells))
}
