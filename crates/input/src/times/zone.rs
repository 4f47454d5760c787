//! Local times to Unix time, with each day's offset looked up once.

use chrono::{DateTime, MappedLocalTime, NaiveDateTime, TimeZone};
use elbowroom_model::Timezone;
use elbowroom_model::{DAY, instant_of};

use super::spelling::Zone;

const CACHED_DAYS: usize = 64;

#[derive(Clone, Copy)]
struct CachedDay {
    day: i64,
    /// `None` if the clocks change on it.
    offset: Option<i64>,
}

pub(super) struct Zones {
    pub timezone: Timezone,
    days: [Option<CachedDay>; CACHED_DAYS],
    pub repeated: u64,
    pub skipped: u64,
}

fn naive(local: i64) -> Option<NaiveDateTime> {
    DateTime::from_timestamp(local, 0).map(|time| time.naive_utc())
}

impl Zones {
    pub(super) fn new(timezone: Timezone) -> Self {
        Self { timezone, days: [None; CACHED_DAYS], repeated: 0, skipped: 0 }
    }

    /// `local` is in seconds since 1970 on the clock of `zone`.
    #[inline]
    pub(super) fn instant(&mut self, local: i64, zone: Zone<'_>) -> Option<i64> {
        match zone {
            Zone::Offset(offset) => Some(local - offset),
            Zone::Abbreviation(name) => self.named(local, name),
            Zone::Local => {
                let day = local.div_euclid(DAY.into());
                let slot = day as usize % CACHED_DAYS;
                let cached = match self.days[slot] {
                    Some(cached) if cached.day == day => cached,
                    _ => {
                        let offset = self.steady_offset(day);
                        *self.days[slot].insert(CachedDay { day, offset })
                    }
                };
                cached.offset.map(|offset| local - offset).or_else(|| self.near_change(local))
            }
        }
    }

    fn steady_offset(&self, day: i64) -> Option<i64> {
        let offset = |local: i64| {
            Some(local - self.timezone.from_local_datetime(&naive(local)?).single()?.timestamp())
        };
        offset(day * i64::from(DAY))
            .filter(|&first| offset((day + 1) * i64::from(DAY) - 1) == Some(first))
    }

    fn near_change(&mut self, local: i64) -> Option<i64> {
        let local = naive(local)?;
        match self.timezone.from_local_datetime(&local) {
            MappedLocalTime::Single(time) => return Some(time.timestamp()),
            MappedLocalTime::Ambiguous(..) => self.repeated += 1,
            MappedLocalTime::None => self.skipped += 1,
        }
        Some(instant_of(local, self.timezone))
    }

    /// Abbreviations are not unique in the world, so only those of the pipeline's zone count.
    fn named(&self, local: i64, name: &str) -> Option<i64> {
        let times = self.timezone.from_local_datetime(&naive(local)?);
        let is_named = |time: &DateTime<Timezone>| {
            name == self.timezone.name()
                || self.timezone.abbreviation_at(time.timestamp()).eq_ignore_ascii_case(name)
        };
        let time = [times.earliest(), times.latest()].into_iter().flatten().find(is_named)?;
        Some(time.timestamp())
    }
}
