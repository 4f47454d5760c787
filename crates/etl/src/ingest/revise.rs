//! What becomes of a file's stored rows when the file changes.
//!
//! A file may grow, be corrected, or be overwritten by the next night's. So a stored row goes if
//! the new version repeats it. If the new version repeats most of a day, it is a fresh export of
//! that day, and the day's other rows go too, but for those that a rolling export has left behind.
//! All else stays.

use chrono::{NaiveDate, TimeZone};
use elbowroom_model::Result;
use elbowroom_model::Timezone;
use elbowroom_store::Draft;

use super::parts::{EncodedStretch, each_stretch, write_part};

use crate::state::{DayRows, FileRecord};

/// Removes from `old` the rows that `new` replaces. Returns whether a day was exported afresh.
pub(super) fn revise(
    draft: &Draft,
    old: &mut FileRecord,
    new: &FileRecord,
    timezone: Timezone,
    deleted: &mut Vec<String>,
) -> Result<bool> {
    let mut is_fresh_export = false;
    let has_later_day = new.days.keys().last() > old.days.keys().last();
    // Of rows that are lost, it cannot be told whether the new version repeats them.
    for &date in new.days.keys().filter(|date| !old.lost_days.contains(date)) {
        let Some(before) = old.days.remove(&date) else { continue };
        let newer = Newer::read(draft, new, date)?;
        let mut repeats = newer.matcher();
        let mut repeated = 0;
        let mut last = i64::MIN;
        each_stretch(draft, old, date, |stretch| {
            repeated +=
                stretch.rows.iter().filter(|row| repeats(stretch.identity(row))).count() as u64;
            last = stretch.rows.iter().map(|row| row.time).fold(last, i64::max);
            Ok(())
        })?;
        let replaces_day = 2 * repeated > before.rows;
        is_fresh_export |= replaces_day;
        let is_left_behind = |time| time < newer.first && (has_later_day || newer.last > last);
        let mut repeats = newer.matcher();
        let mut pieces = Vec::new();
        let mut left = DayRows::default();
        each_stretch(draft, old, date, |mut stretch| {
            let mut rows = std::mem::take(&mut stretch.rows);
            rows.retain(|row| {
                !repeats(stretch.identity(row)) && (!replaces_day || is_left_behind(row.time))
            });
            for local in rows.iter().filter_map(|row| timezone.timestamp_opt(row.time, 0).single())
            {
                left.add(DayRows::one(local.naive_local().and_utc().timestamp()));
            }
            stretch.rows = rows;
            left.validator_bits |= stretch.validator_bits();
            if !stretch.rows.is_empty() {
                pieces.push(EncodedStretch::new(&stretch, old.input)?);
            }
            Ok(())
        })?;
        let dropped = before.rows.saturating_sub(repeated + left.rows);
        deleted.extend((dropped > 0).then(|| {
            format!("{dropped} rows of {date} that the new version of {} no longer has", old.name)
        }));
        draft.remove(&old.rows_prefix(date))?;
        if left.rows > 0 {
            write_part(draft, &format!("{}0", old.rows_prefix(date)), pieces)?;
            old.days.insert(date, left);
        }
    }
    Ok(is_fresh_export)
}

/// The new version's rows of one day.
struct Newer {
    /// Sorted.
    identities: Vec<u64>,
    first: i64,
    last: i64,
}

impl Newer {
    fn read(draft: &Draft, file: &FileRecord, date: NaiveDate) -> Result<Self> {
        let mut newer = Self { identities: Vec::new(), first: i64::MAX, last: i64::MIN };
        each_stretch(draft, file, date, |stretch| {
            for row in &stretch.rows {
                newer.identities.push(stretch.identity(row));
                newer.first = newer.first.min(row.time);
                newer.last = newer.last.max(row.time);
            }
            Ok(())
        })?;
        newer.identities.sort_unstable();
        Ok(newer)
    }

    /// Tells whether an old row is repeated. Each new row stands for one old one.
    fn matcher(&self) -> impl FnMut(u64) -> bool {
        let mut used = vec![0_u32; self.identities.len() + 1];
        move |identity| {
            let first = self.identities.partition_point(|&other| other < identity);
            let is_repeated = self.identities.get(first + used[first] as usize) == Some(&identity);
            used[first] += u32::from(is_repeated);
            is_repeated
        }
    }
}
