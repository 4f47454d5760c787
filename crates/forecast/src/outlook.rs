//! What turns the tables of the seasons into the forecast of one date.

use std::collections::BTreeMap;

use chrono::{NaiveDate, Weekday};
use elbowroom_model::{DayType, Estimate, LineIx, Source};
use serde::{Deserialize, Serialize};

use crate::fit::Fit;
use crate::forecaster::Forecaster;
use crate::seasons::{History, Season};
use crate::spread::{HopSpread, Spread, TripDetail};

/// Seasons are known by their numbers. Snapshots store it as JSON.
///
/// The default is for tables that come with none: every date is of season 0, and has no spread.
#[derive(Debug, Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Outlook {
    /// By day type: the season of its next date.
    pub(crate) coming: [usize; 3],
    pub(crate) dates: BTreeMap<NaiveDate, DateOutlook>,
    pub(crate) seasons: Vec<SeasonOutlook>,
}

#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
pub(crate) struct DateOutlook {
    pub season: usize,
    pub doubt: f64,
}

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub(crate) struct SeasonOutlook {
    /// By line, then day of the week from Monday: the factor of a working day.
    weekdays: Vec<[f64; 7]>,
    spread: Option<Spread>,
}

impl Outlook {
    pub fn seasons(&self) -> usize {
        self.seasons.len().max(1)
    }

    /// The season of a day type's next date. The published tables are of that one.
    pub fn coming_season(&self, day_type: DayType) -> usize {
        self.coming[day_type as usize]
    }

    /// `None` for a date that is long past or very far ahead, which takes the coming season.
    pub fn season_of(&self, date: NaiveDate) -> Option<usize> {
        self.dates.get(&date).map(|date| date.season)
    }

    /// What a line's loads are multiplied by on a working day.
    pub fn factor(&self, season: usize, weekday: Weekday, line: LineIx) -> f64 {
        self.seasons.get(season).map_or(1.0, |season| season.factor(weekday, line))
    }

    /// Whether a working day differs from the season's tables on any line.
    pub fn has_factors(&self, season: usize, weekday: Weekday) -> bool {
        let lines = self.seasons.get(season).map_or(0, |season| season.weekdays.len());
        (0..lines).any(|line| self.factor(season, weekday, LineIx::new(line)) != 1.0)
    }

    /// For another network, whose lines are these of ours. Every date takes the coming season.
    pub(crate) fn carried(&self, lines: &[Option<LineIx>], doubt: f64) -> Self {
        let seasons = self.seasons.iter().map(|season| {
            let own = lines.iter().map(|&line| season.weekdays.get(line?.index()).copied());
            let weekdays = own.map(|factors| factors.unwrap_or([1.0; 7])).collect();
            SeasonOutlook { weekdays, spread: season.spread.clone() }
        });
        // A date has the doubt of the last one before it that is listed.
        let dates = [(NaiveDate::MIN, DateOutlook { season: self.coming[0], doubt })].into();
        Self { coming: self.coming, dates, seasons: seasons.collect() }
    }

    /// Of a hop's estimate for a date. `None` if no load was ever seen.
    pub fn spread(
        &self,
        (season, date): (usize, NaiveDate),
        hop: &Estimate,
        trip: &TripDetail,
    ) -> Option<HopSpread> {
        let doubt = self.dates.range(..=date).next_back().map_or(0.0, |(_, date)| date.doubt);
        self.seasons.get(season)?.spread(hop, trip, doubt)
    }
}

impl SeasonOutlook {
    pub(crate) fn of(fit: &Fit) -> Self {
        Self { weekdays: fit.weekdays.clone(), spread: fit.spread.clone() }
    }

    pub(crate) fn factor(&self, weekday: Weekday, line: LineIx) -> f64 {
        let factors = self.weekdays.get(line.index());
        factors.map_or(1.0, |factors| factors[weekday.num_days_from_monday() as usize])
    }

    pub(crate) fn spread(
        &self,
        hop: &Estimate,
        trip: &TripDetail,
        doubt: f64,
    ) -> Option<HopSpread> {
        Some(self.spread.as_ref()?.of(hop, trip, doubt))
    }
}

/// A hop of a season's table, on a working day with this factor. What the user has assumed stays.
#[inline]
pub fn on_weekday(hop: &Estimate, factor: f64) -> Estimate {
    match factor == 1.0 || hop.source == Source::Assumed {
        true => *hop,
        false => Estimate::of(hop.load_factor() * factor, hop.runs, hop.source),
    }
}

/// How much less a date is like its season's days than tomorrow usually is, as a share of the load.
pub(crate) fn doubt(
    forecaster: &Forecaster,
    history: History,
    season: &Season,
    date: NaiveDate,
) -> f64 {
    let Forecaster { calendar, parameters, .. } = forecaster;
    let limits = &parameters.spread;
    let ahead = season.newest().map_or(0, |newest| (date - newest).num_days() - 1);
    let ahead = ahead.clamp(0, parameters.seasons.most_days.into());
    let is_holiday = calendar.day_type(date) != calendar.week.day_type(date);
    let is_unseen = !history.has_seen(forecaster, calendar.season(date));
    let variance = limits.each_day_ahead.powi(2) * ahead as f64
        + f64::from(is_holiday) * limits.holiday.powi(2)
        + f64::from(is_unseen) * limits.unseen_season.powi(2);
    variance.sqrt()
}
