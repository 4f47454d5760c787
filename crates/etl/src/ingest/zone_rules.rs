//! Keeps stored rows right when the time zone, or the rules of the zone, change.
//!
//! Rows are stored as instants. Those that were read from a local clock must keep their time on
//! that clock, and so move.

use chrono::{DateTime, NaiveDate, NaiveTime, Offset, TimeZone};
use elbowroom_input::Pipeline;
use elbowroom_model::{HOUR, Result, Timezone, instant_of};
use elbowroom_store::Draft;

use super::parts::{EncodedStretch, each_stretch, write_part};
use crate::outcome::date_ranges;
use crate::state::{FileRecord, Offsets, State};

/// Over all the time that the service day can cover in any zone.
pub(crate) fn offsets_on(date: NaiveDate, timezone: Timezone) -> Offsets {
    offsets_by(date, |time| timezone.offset_at(time))
}

fn offsets_by(date: NaiveDate, offset_at: impl Fn(i64) -> i32) -> Offsets {
    let hour = i64::from(HOUR);
    let midnight = date.and_time(NaiveTime::MIN).and_utc().timestamp();
    let quarters = (midnight - 12 * hour..midnight + 40 * hour).step_by(900);
    let mut offsets: Offsets = quarters.map(|time| (time, offset_at(time))).collect();
    offsets.dedup_by_key(|&mut (_, offset)| offset);
    offsets
}

/// The first release noted no rules, and always had those of `chrono-tz` 0.10.4.
fn offsets_of_first_release(date: NaiveDate, timezone: Timezone) -> Offsets {
    let Ok(zone) = timezone.name().parse::<chrono_tz::Tz>() else {
        return offsets_on(date, timezone);
    };
    offsets_by(date, |time| {
        let utc = DateTime::from_timestamp(time, 0).unwrap_or_default().naive_utc();
        zone.offset_from_utc_datetime(&utc).fix().local_minus_utc()
    })
}

/// `before` is the last snapshot's zone. Returns a warning if any stored day is affected.
pub(super) fn follow_zone_rules(
    pipeline: &Pipeline,
    draft: &Draft,
    state: &mut State,
    (before, now): (Timezone, Timezone),
) -> Result<Option<String>> {
    let mut changed = Vec::new();
    for file in &mut state.files {
        let sources = file.input.sources(pipeline);
        let has_own_zone =
            file.source_among(sources).is_some_and(|at| sources[at].timezone().is_some());
        for date in Vec::from_iter(file.days.keys().copied()) {
            let new = offsets_on(date, now);
            let old = file.offsets.insert(date, new.clone());
            let old = old.unwrap_or_else(|| offsets_of_first_release(date, before));
            if old != new {
                changed.push(date);
                file.is_stale = true;
                if !file.has_absolute_times && !has_own_zone {
                    keep_local_times(draft, file, date, &old, now)?;
                }
            }
        }
    }
    changed.sort_unstable();
    changed.dedup();
    Ok((!changed.is_empty()).then(|| format!(
        "the clocks of {now} ({}) differ on {} from those that its rows were read by. Times that were \
         read from a local clock stay the same on it; the files that are put back are read again",
        now.origin(),
        date_ranges(&changed)
    )))
}

fn keep_local_times(
    draft: &Draft,
    file: &FileRecord,
    date: NaiveDate,
    old: &Offsets,
    now: Timezone,
) -> Result<()> {
    let mut stretches = Vec::new();
    each_stretch(draft, file, date, |mut stretch| {
        for row in &mut stretch.rows {
            let offset = old.iter().rfind(|&&(since, _)| since <= row.time).or(old.first());
            let local = offset
                .and_then(|&(_, offset)| DateTime::from_timestamp(row.time + i64::from(offset), 0));
            row.time = local.map_or(row.time, |local| instant_of(local.naive_utc(), now));
        }
        stretches.push(EncodedStretch::new(&stretch, file.input)?);
        Ok(())
    })?;
    draft.remove(&file.rows_prefix(date))?;
    write_part(draft, &format!("{}0", file.rows_prefix(date)), stretches)
}

#[cfg(test)]
mod tests {
    #[test]
    fn the_first_releases_rules_are_still_at_hand() {
        assert_eq!(chrono_tz::IANA_TZDB_VERSION, "2025b");
    }
}
