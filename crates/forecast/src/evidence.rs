//! What some days show together, and what to expect from that.

use chrono::NaiveDate;
use elbowroom_model::{DayType, Forecast, Profile};

use crate::digest::Digest;
use crate::forecaster::Forecaster;
use crate::profile::BandEvidence;
use crate::service::only_running;
use crate::trips::TripEvidence;

/// The sum of some days' digests.
pub struct Evidence<'a> {
    pub(crate) forecaster: &'a Forecaster<'a>,
    pub(crate) dates: Vec<NaiveDate>,
    pub(crate) bands: BandEvidence<'a>,
    trips: Option<TripEvidence<'a>>,
}

/// The occupancy to expect of every hop.
pub struct Outlook<'a> {
    evidence: &'a Evidence<'a>,
    /// By period, with every pattern, whether or not it runs then.
    pub(crate) profiles: Vec<Profile>,
}

impl<'a> Evidence<'a> {
    /// Of no days.
    pub fn new(forecaster: &'a Forecaster) -> Self {
        Self {
            forecaster,
            dates: Vec::new(),
            bands: BandEvidence::new(forecaster),
            trips: TripEvidence::new(forecaster),
        }
    }

    /// Add the days in order of date, so that the sums always round alike.
    pub fn add(&mut self, date: NaiveDate, digest: &Digest) {
        self.dates.push(date);
        self.bands.add(self.forecaster.calendar.day_type(date), &digest.bands);
        if let Some(trips) = &mut self.trips {
            trips.add(&digest.trips);
        }
    }

    pub fn outlook(&self) -> Outlook<'_> {
        Outlook { evidence: self, profiles: self.bands.profiles() }
    }
}

impl Outlook<'_> {
    /// It has no trips if there is no timetable.
    pub fn forecast(&self, day_type: DayType) -> Forecast {
        let trips = self.evidence.trips.as_ref();
        trips.map_or_else(Forecast::default, |trips| trips.forecast(day_type, &self.profiles))
    }

    /// The occupancies of M: a profile for each period, with the patterns that run in it.
    pub fn into_profiles(self) -> Vec<Profile> {
        let Forecaster { timetable, calendar, .. } = self.evidence.forecaster;
        match timetable {
            Some(timetable) => only_running(self.profiles, timetable, calendar),
            None => self.profiles,
        }
    }
}
