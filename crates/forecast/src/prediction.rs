//! The forecasts of the dates that are to come, season by season, and the profiles of the next days.

use chrono::{Days, NaiveDate};
use elbowroom_model::{
    DAY, DayType, Estimate, Period, Profile, Result, SERVICE_DAY_START, Source, Timetable, rounded,
};
use rustc_hash::FxHashMap;

use crate::digest::Digest;
use crate::fit::{Fit, TripTable};
use crate::forecaster::Forecaster;
use crate::outlook::{DateOutlook, Outlook, SeasonOutlook, doubt};
use crate::seasons::{History, Season, own_timetables, working_days};
use crate::service::only_running;

/// The profiles are those of the trips that run in so many coming days.
const DAYS_OF_PROFILES: usize = 7;

pub struct Prediction {
    pub outlook: Outlook,
    /// By season, then day type; `None` where the season has no such date. The table of a day type's
    /// coming season has every trip that is meant for it. Any other has those that run in it.
    pub tables: Vec<[Option<TripTable>; 3]>,
    /// The occupancies of M: one for each period, with the patterns that run in it.
    pub profiles: Vec<Profile>,
}

/// `digests_of` gives the digests of some dates. It is asked once for each season.
pub fn predict(
    forecaster: &Forecaster,
    history: History,
    mut digests_of: impl FnMut(&[NaiveDate]) -> Result<Vec<Digest>>,
) -> Result<Prediction> {
    let Forecaster { timetable, calendar, .. } = *forecaster;
    let (coming, past) = dates(forecaster, history);
    let (seasons, dates) = assign(forecaster, history, &coming, &past);
    let first_of = |day_type: DayType| {
        let mut coming = dates[..coming.len()].iter();
        coming
            .find(|(date, _)| calendar.day_type(*date) == day_type)
            .map_or(0, |date| date.1.season)
    };
    let mut outlook = Outlook {
        coming: DayType::ALL.map(first_of),
        dates: dates.iter().copied().collect(),
        seasons: Vec::new(),
    };

    let mut profiles = vec![Profile::default(); calendar.periods().count()];
    let mut tables = Vec::new();
    for (number, season) in seasons.iter().enumerate() {
        let digests = digests_of(&season.dates())?;
        let fit = Fit::new(forecaster, season, &Vec::from_iter(&digests));
        outlook.seasons.push(SeasonOutlook::of(&fit));
        for (period, profile) in calendar.periods().zip(fit.profiles) {
            if outlook.coming_season(period.day_type) == number {
                profiles[calendar.index(period)] = profile;
            }
        }
        tables.push(fit.tables.map(Some));
    }
    if let Some(timetable) = timetable {
        for day_type in DayType::ALL {
            let own = outlook.coming_season(day_type);
            let of_type = |date: &&(NaiveDate, DateOutlook)| calendar.day_type(date.0) == day_type;
            let next = dates[..coming.len()].iter().take(DAYS_OF_PROFILES).filter(of_type);
            let next = next.filter(|date| date.1.season == own).map(|date| date.0);
            if let Some(table) = &tables[own][day_type as usize] {
                follow_trips(forecaster, (day_type, table), &Vec::from_iter(next), &mut profiles);
            }
            let dates = dates.iter().filter(of_type).map(|(date, it)| (*date, it.season));
            share_out(timetable, (day_type, own), dates, &mut tables);
        }
        profiles = only_running(profiles, timetable, calendar);
    }
    Ok(Prediction { outlook, tables, profiles })
}

/// The dates whose season is worked out: those that the timetable has after the newest day, and
/// those of the window, newest first. What comes next goes by the data, and never by the clock.
fn dates(forecaster: &Forecaster, history: History) -> (Vec<NaiveDate>, Vec<NaiveDate>) {
    let limits = &forecaster.parameters.seasons;
    let Some(newest) = history.days.last().map(|day| day.date) else { return Default::default() };
    let after = newest.iter_days().skip(1);
    let range = forecaster.timetable.and_then(Timetable::date_range);
    let coming = match range.filter(|&(_, last)| last > newest) {
        Some((first, last)) => {
            let first = first.max(forecaster.first_date);
            let dates = after.skip_while(|&date| date < first).take_while(|&date| date <= last);
            dates.take(limits.dates_ahead).collect()
        }
        None => after.take(DAYS_OF_PROFILES).collect(),
    };
    let window = forecaster.settings.window_days.min(limits.most_days);
    let past = (0..window).filter_map(|days| newest.checked_sub_days(Days::new(days.into())));
    let past = past.filter(|date| range.is_some_and(|(first, last)| (first..=last).contains(date)));
    (coming, past.collect())
}

/// The seasons of the coming dates, of which there is one at least, and each date with its own. None
/// is fitted for a past date alone, nor past the most that a night fits: such a date takes the first.
fn assign(
    forecaster: &Forecaster,
    history: History,
    coming: &[NaiveDate],
    past: &[NaiveDate],
) -> (Vec<Season>, Vec<(NaiveDate, DateOutlook)>) {
    let dates = [coming, past].concat();
    let timetables = own_timetables(forecaster, &dates);
    let mut seasons: Vec<Season> = Vec::new();
    let mut known = FxHashMap::default();
    let mut assigned = Vec::new();
    for (index, &date) in dates.iter().enumerate() {
        let name = forecaster.calendar.season(date);
        let timetable = working_days(forecaster, date).find_map(|day| timetables.on(day));
        let season = *known.entry((name, timetable.map(|it| it.trips))).or_insert_with(|| {
            let season = history.season_of(forecaster, name, timetable);
            match seasons.iter().position(|known| *known == season) {
                Some(number) => number,
                None if index >= coming.len() => 0,
                None if seasons.len() == forecaster.parameters.seasons.most_seasons => 0,
                None => {
                    seasons.push(season);
                    seasons.len() - 1
                }
            }
        });
        let doubt = rounded(doubt(forecaster, history, &seasons[season], date), 3);
        assigned.push((date, DateOutlook { season, doubt }));
    }
    seasons.resize(seasons.len().max(1), Season::default());
    (seasons, assigned)
}

/// Leaves each other season's table of a day type with the trips that run in it. A trip that runs
/// only in other seasons is published as the first of those forecasts it. `dates` have their seasons.
fn share_out(
    timetable: &Timetable,
    (day_type, coming): (DayType, usize),
    dates: impl Iterator<Item = (NaiveDate, usize)>,
    tables: &mut [[Option<TripTable>; 3]],
) {
    let mut is_running = vec![vec![false; timetable.services.len()]; tables.len()];
    for (date, season) in dates {
        let services = is_running[season].iter_mut().zip(&timetable.services);
        services
            .for_each(|(is_running, service)| *is_running = *is_running || service.runs_on(date));
    }
    let Some(mut published) = tables[coming][day_type as usize].take() else { return };
    for (season, tables) in tables.iter_mut().enumerate().rev() {
        let slot = &mut tables[day_type as usize];
        *slot = slot.take().filter(|_| is_running[season].contains(&true));
        let Some(table) = slot else { continue };
        for (index, trip) in timetable.trips.iter().enumerate() {
            if !is_running[season][trip.service.index()] {
                table.forecast.trips[index] = Vec::new();
            } else if !is_running[coming][trip.service.index()] {
                published.forecast.trips[index].clone_from(&table.forecast.trips[index]);
                published.details[index] = table.details[index];
            }
        }
    }
    tables[coming][day_type as usize] = Some(published);
}

/// The trips that are due on one hop in one band.
#[derive(Clone, Copy, Default)]
struct DueTrips {
    count: f64,
    occupancy: f64,
    excess: f64,
    runs: u32,
}

/// Makes a profile the mean of the forecasts of the trips that run on the next dates of a day type,
/// wherever one of them was seen. So M follows a timetable that has just changed.
fn follow_trips(
    forecaster: &Forecaster,
    (day_type, table): (DayType, &TripTable),
    dates: &[NaiveDate],
    profiles: &mut [Profile],
) {
    let Forecaster { network, timetable, calendar, hops, .. } = forecaster;
    let services = timetable.iter().flat_map(|timetable| &timetable.services);
    let days = services.map(|service| dates.iter().filter(|&&date| service.runs_on(date)).count());
    let days = Vec::from_iter(days);
    let own_day = SERVICE_DAY_START..SERVICE_DAY_START + i64::from(DAY);
    let mut bands = vec![vec![DueTrips::default(); hops.count()]; calendar.bands.len()];
    for (trip, estimates) in forecaster.trips().iter().zip(&table.forecast.trips) {
        let days = days[trip.service.index()] as f64;
        for (position, hop) in estimates.iter().enumerate().filter(|_| days > 0.0) {
            let due = i64::from(forecaster.due(trip, position));
            if own_day.contains(&due) {
                let sums = &mut bands[calendar.band(due)][hops.of(trip.pattern).start + position];
                sums.count += days;
                sums.occupancy += days * hop.occupancy;
                sums.excess += days * f64::from(hop.excess_thousandths);
                sums.runs += hop.runs;
            }
        }
    }
    for (band, sums) in bands.iter().enumerate() {
        let profile = &mut profiles[calendar.index(Period { day_type, band })];
        for (pattern, estimates) in network.pattern_indexes().zip(&mut profile.patterns) {
            let hops = estimates.iter_mut().zip(&sums[hops.of(pattern)]);
            for (hop, due) in hops.filter(|(_, due)| due.runs > 0) {
                *hop = Estimate {
                    occupancy: rounded(due.occupancy / due.count, 4),
                    excess_thousandths: (due.excess / due.count).round() as u16,
                    runs: if hop.runs > 0 { hop.runs } else { due.runs },
                    source: Source::Observed,
                };
            }
        }
    }
}
