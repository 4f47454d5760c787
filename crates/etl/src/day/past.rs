//! What a day leaves for the following ones: its cards' footprints and its patterns' flows.
//!
//! Both rest on the day's own rows alone, never on what it saw of earlier days. That is what
//! bounds the days that a late file can change. Both are plain little-endian records.

use std::fs::File;
use std::hash::{Hash, Hasher};
use std::os::unix::fs::FileExt;
use std::path::PathBuf;

use bytemuck::{Pod, Zeroable};
use chrono::NaiveDate;
use elbowroom_model::{Context, PatternIx, Result};
use elbowroom_store::Draft;
use elbowroom_store::StoredFiles;
use rayon::prelude::*;

use crate::infer::{self, FlowCell, Footprint, LineDay, Map, Projection, bucket_of};
use crate::lists::{join_lists, split_lists};
use crate::state::{flows_name, footprints_name};

/// The projection's origin, padded to the size of a record.
type Header = [i32; 4];

/// An earlier day's flows count this much against today's.
const SAME_DAY_TYPE_WEIGHT: f32 = 0.7;
const OTHER_DAY_TYPE_WEIGHT: f32 = 0.2;

pub struct EarlierDays<'a> {
    map: &'a Map,
    days: Vec<EarlierDay>,
}

struct EarlierDay {
    footprints: File,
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
    /// `dates` come with whether they are of today's day type. Those with nothing stored are skipped.
    pub fn open(
        stored: &(impl StoredFiles + Sync),
        map: &'a Map,
        dates: &[(NaiveDate, bool)],
    ) -> Result<Self> {
        let kept =
            dates.par_iter().filter(|(date, _)| !stored.names(&footprints_name(*date)).is_empty());
        let days = kept.map(|&(date, is_alike)| {
            stored.verify(&footprints_name(date))?;
            let path = stored.path(&footprints_name(date));
            let (footprints, mut header) = (File::open(&path).in_file(&path)?, Header::zeroed());
            footprints.read_exact_at(bytemuck::bytes_of_mut(&mut header), 0).in_file(&path)?;
            let records =
                footprints.metadata().in_file(&path)?.len() / size_of::<Footprint>() as u64 - 1;
            let (patterns, flows) = split_lists(&stored.read(&flows_name(date))?)
                .ok_or("it is cut short")
                .in_file(&path)?;
            let weight = if is_alike { SAME_DAY_TYPE_WEIGHT } else { OTHER_DAY_TYPE_WEIGHT };
            Ok(EarlierDay {
                footprints,
                path,
                records,
                projection: Projection::about([header[0], header[1]]),
                flows,
                patterns,
                weight,
            })
        });
        Ok(Self { map, days: days.collect::<Result<_>>()? })
    }
}

impl EarlierDay {
    fn read(&self, first: u64, count: u64) -> Result<Vec<Footprint>> {
        let mut records = bytemuck::zeroed_vec(count as usize);
        let offset = (first + 1) * size_of::<Footprint>() as u64;
        self.footprints
            .read_exact_at(bytemuck::cast_slice_mut(&mut records), offset)
            .in_file(&self.path)?;
        Ok(records)
    }

    /// The first record of a bucket, by bisection in the file.
    fn start_of(&self, bucket: usize, buckets: usize) -> Result<u64> {
        let (mut low, mut high) = (0, self.records);
        while low < high {
            let middle = low.midpoint(high);
            if bucket_of(self.read(middle, 1)?[0].card, buckets) < bucket {
                low = middle + 1
            } else {
                high = middle
            }
        }
        Ok(low)
    }
}

impl infer::Past for EarlierDays<'_> {
    fn footprints(&self, bucket: usize, buckets: usize) -> Result<Vec<Vec<Footprint>>> {
        let today = self.map.projection;
        let days = self.days.iter().map(|day| {
            let first = day.start_of(bucket, buckets)?;
            let records = day.read(first, day.start_of(bucket + 1, buckets)? - first)?;
            if day.projection == today {
                return Ok(records);
            }
            Ok(records
                .iter()
                .filter_map(|print| {
                    print.moved_to(today.point(day.projection.position(print.point())))
                })
                .collect())
        });
        days.collect()
    }

    fn flows(&self, pattern: PatternIx) -> Vec<(&[FlowCell], f32)> {
        let key = pattern_key(self.map, pattern);
        let days = self.days.iter().filter_map(|day| {
            let found =
                day.patterns[day.patterns.binary_search_by_key(&key, |flows| flows.key).ok()?];
            Some((day.flows.get(found.first as usize..)?.get(..found.cells as usize)?, day.weight))
        });
        days.collect()
    }
}

/// The same for the same line's name and stops in any feed.
fn pattern_key(map: &Map, pattern: PatternIx) -> u64 {
    let (network, mut hasher) = (&map.network, siphasher::sip::SipHasher13::new());
    let pattern = &network.patterns[pattern];
    let stops = pattern.stops.iter().map(|call| &network.stops[call.stop].id);
    for text in std::iter::once(&network.lines[pattern.line].name).chain(stops) {
        hasher.write(text.as_bytes());
        0xff_u8.hash(&mut hasher);
    }
    hasher.finish()
}

/// Stores the footprints that `infer` hands out.
pub fn keep_footprints<T>(
    draft: &Draft,
    date: NaiveDate,
    map: &Map,
    infer: impl FnOnce(&mut dyn FnMut(&[Footprint]) -> Result<()>) -> Result<T>,
) -> Result<T> {
    let name = footprints_name(date);
    draft.write_with(&name, |file| {
        let mut write = |bytes: &[u8]| file.write_all(bytes).in_file(&draft.path(&name));
        let header: Header = [map.projection.origin[0], map.projection.origin[1], 0, 0];
        write(bytemuck::bytes_of(&header))?;
        infer(&mut |footprints| write(bytemuck::cast_slice(footprints)))
    })
}

pub fn keep_flows(draft: &Draft, date: NaiveDate, map: &Map, lines: &[LineDay]) -> Result<()> {
    let (mut patterns, mut cells) = (Vec::new(), Vec::new());
    for (pattern, flows) in lines.iter().flat_map(|line| &line.flows) {
        patterns.push(PatternFlows {
            key: pattern_key(map, *pattern),
            first: cells.len() as u32,
            cells: flows.len() as u32,
        });
        cells.extend_from_slice(flows);
    }
    patterns.sort_by_key(|flows| flows.key);
    draft.write(&flows_name(date), &join_lists(&patterns, &cells))
}
