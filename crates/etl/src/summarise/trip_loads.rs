//! Reads the days that `trip_loads` sums up.

use std::collections::BTreeMap;
use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_infer::{City, in_order};
use elbowroom_model::Result;
use elbowroom_model::lineage::Aliases;
use elbowroom_store::like_days::sound_days;
use elbowroom_store::schema::runs;
use elbowroom_store::tables::Columns;
use elbowroom_store::{DayReport, Rules, StoredFiles};

use crate::ingest::Networks;
use crate::state::State;
use crate::summaries::{Timetables, TripLoads, Version};

/// `trip_loads` and `trip_lineage`, over those of some dates whose runs are sound. They are in order.
pub(crate) fn trip_loads<S: StoredFiles + Sync>(
    stored: &S,
    (networks, state): (&Networks<S>, &State),
    dates: &[NaiveDate],
    aliases: &Aliases,
    rules: &Rules,
) -> Result<[Columns; 2]> {
    let calendar = &rules.calendar;
    let mut alike: BTreeMap<_, Vec<&DayReport>> = BTreeMap::new();
    for day in dates.iter().filter_map(|date| Some(&state.days.get(date)?.report)) {
        alike
            .entry((calendar.day_type(day.date), calendar.season(day.date)))
            .or_default()
            .push(day);
    }
    let mut days = Vec::from_iter(alike.into_values().flat_map(sound_days));
    days.retain(|day| !stored.names(&runs::TABLE.day_part(day.date)).is_empty());
    days.sort_by_key(|day| day.date);

    let cities = cities_of(&days, networks, state)?;
    let mut versions = Vec::new();
    let mut of_day = BTreeMap::new();
    for (at, RanOn { city, dates, in_force }) in cities.iter().enumerate() {
        let Some(timetable) = &city.timetable else { continue };
        of_day.extend(dates.iter().map(|&date| (date, versions.len())));
        let (network, day) = (&city.network, dates.first().copied());
        versions.push(Version { network, timetable, in_force: *in_force, day, is_todays: at == 0 });
    }
    let today = &networks.current.network;
    let timetables = Timetables::new(versions, of_day, today, aliases, calendar);
    let mut trips = TripLoads::new(today, aliases, &timetables, calendar);
    let read = |day: usize| {
        Ok((days[day], stored.rows(&runs::TABLE.day_part(days[day].date), TripLoads::READS)?))
    };
    in_order(days.len(), read, |(day, rows)| trips.add_day(day, &rows))?;
    Ok([trips.columns(rules.standards.max_load_factor), trips.lineage_columns()])
}

/// A network, with those of some days that ran on it.
struct RanOn {
    city: Arc<City>,
    dates: Vec<NaiveDate>,
    in_force: (NaiveDate, NaiveDate),
}

/// Today's comes first, even if none of the days ran on it.
fn cities_of<S: StoredFiles>(
    days: &[&DayReport],
    networks: &Networks<S>,
    state: &State,
) -> Result<Vec<RanOn>> {
    let today = &networks.current;
    let mut by_digest: BTreeMap<&str, Vec<NaiveDate>> = BTreeMap::new();
    for day in days {
        by_digest.entry(&state.days[&day.date].network).or_default().push(day.date);
    }
    let mut todays = Vec::new();
    let mut earlier = Vec::new();
    for (digest, dates) in by_digest {
        let city = networks.get(digest)?;
        if Arc::ptr_eq(&city, today)
            || (&city.network, &city.timetable) == (&today.network, &today.timetable)
        {
            todays.extend(dates);
            continue;
        }
        // It stays in force until the next day that ran on another, or until today's begins.
        let last = state
            .real_days()
            .rfind(|(_, day)| day.network == digest)
            .map_or(dates[0], |(date, _)| date);
        let next = state.real_days().map(|(date, _)| date).find(|&date| date > last);
        let next = next.or_else(|| Some(today.timetable.as_ref()?.date_range()?.0));
        let last = next.and_then(|next| next.pred_opt()).map_or(last, |eve| eve.max(last));
        earlier.push(RanOn { city, in_force: (dates[0], last), dates });
    }
    todays.sort_unstable();
    earlier.sort_by_key(|version| version.in_force);
    let after_the_others = earlier.iter().filter_map(|version| version.in_force.1.succ_opt()).max();
    let first = todays.first().copied().or(after_the_others).unwrap_or(NaiveDate::MIN);
    let todays = RanOn { city: today.clone(), dates: todays, in_force: (first, NaiveDate::MAX) };
    Ok(std::iter::once(todays).chain(earlier).collect())
}
