//! The days that a user asks about: one day, a range or a season.

use chrono::NaiveDate;
use elbowroom_model::Calendar;
use elbowroom_store::Report;

use crate::words::listed;

/// With nothing chosen, it stands for the latest days.
#[derive(Debug, Clone, Default, PartialEq)]
pub struct Selection {
    pub since: Option<NaiveDate>,
    pub until: Option<NaiveDate>,
    pub season: Option<String>,
}

impl Selection {
    pub fn has(&self, date: NaiveDate, calendar: &Calendar) -> bool {
        self.since.is_none_or(|since| since <= date)
            && self.until.is_none_or(|until| date <= until)
            && self.season.as_deref().is_none_or(|season| calendar.season(date) == Some(season))
    }

    /// The option that is wrong whatever days are stored, and why.
    pub fn mistake(&self, calendar: &Calendar) -> Option<(&'static str, String)> {
        if let Some((since, until)) = self.since.zip(self.until).filter(|(a, z)| a > z) {
            return Some((
                "since",
                format!("the period starts on {since}, after its end on {until}"),
            ));
        }
        let season = self.season.as_ref().filter(|name| !calendar.seasons.contains_key(*name))?;
        let advice = match Vec::from_iter(calendar.seasons.keys().cloned()).as_slice() {
            [] => "name it under [calendar.seasons] in the pipeline file, and run that".to_owned(),
            names => format!("give one of {}", listed(names)),
        };
        Some(("season", format!("there is no season {season:?}; {advice}")))
    }

    /// The stored days that a study covers, in order. With no start and no season, they go back for
    /// as long as the profiles' window.
    pub fn dates(&self, report: &Report, calendar: &Calendar) -> Vec<NaiveDate> {
        let stored = report.days.iter().map(|day| day.date);
        let mut dates = Vec::from_iter(stored.filter(|&date| self.has(date, calendar)));
        if let (Some(&last), None, None) = (dates.last(), self.since, &self.season) {
            let (start, end) = report.window.unwrap_or((last, last));
            dates.retain(|&date| last.min(end) - date <= end - start);
        }
        dates
    }
}
