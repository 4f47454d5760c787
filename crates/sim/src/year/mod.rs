//! What a year brings to a network: new feeds, holidays, a school break, a trend, and nights whose
//! file is lost or cut short.
//!
//! | Module | Gives |
//! |---|---|
//! | `week` | The trips of the timetable's usual week, which the year repeats |
//! | `almanac` | What falls on which date, and how many people are about |
//! | `schools` | Trips that run on school days only, and their pupils |
//! | `edits`, `ids` | How the trips and the ids of one feed differ from those of the feed before |
//! | `versions` | Each feed's network and timetable |
//! | `gtfs`, `truth` | The feeds as files, and the tables that tell what happened |
//!
//! A stop, a line or a pattern has the same index in every version, whatever its id. So the riders'
//! homes and ways are found once, and hold for the whole year.

mod almanac;
mod edits;
mod gtfs;
mod ids;
mod schools;
mod truth;
mod versions;
mod week;

use chrono::NaiveDate;
use elbowroom_model::{Error, Result};

use crate::day::Day;
use crate::world::World;
use crate::{Folder, Settings, dates};
pub(crate) use almanac::Almanac;
use schools::School;
pub(crate) use truth::YearTruth;
use versions::Version;

const DEFAULT_DAYS: usize = 182;

pub struct Year<'a> {
    /// The network that it is made from.
    source: World<'a>,
    seed: u64,
    pub(crate) almanac: Almanac,
    schools: Vec<School>,
    /// In order of their first days.
    versions: Vec<Version>,
}

impl<'a> Year<'a> {
    /// The name of the season of the school breaks.
    pub const BREAK_SEASON: &'static str = almanac::BREAK_SEASON;
    pub const DEFAULT_TREND: f64 = 0.01;

    /// `trend` is the share by which the riders grow in four weeks. The days need not lie within
    /// the timetable.
    pub fn new(source: World<'a>, settings: Settings, trend: f64) -> Result<Self> {
        let Settings { start, days, seed, bus_capacity, .. } = settings;
        let timetable = source.timetable.ok_or_else(|| {
            Error::new("--year needs a timetable to make versions of; give a GTFS feed with times")
        })?;
        let first_full_day = dates::choose(Some(timetable), None, Some(1))?[0];
        let mut trips = week::usual_trips(timetable);
        let days_with_service = trips.iter().fold(0, |days, trip| days | trip.days);
        let dates = start.unwrap_or(first_full_day).iter_days().take(days.unwrap_or(DEFAULT_DAYS));
        let almanac = Almanac::new(dates.collect(), source.calendar, days_with_service, trend)?;
        let sites = schools::Sites { network: source.network, timetable, bus_capacity, seed };
        let schools = sites.add_schools(&mut trips, almanac.school_days);
        let versions = versions::make(source.network, timetable, trips, &almanac, seed);
        Ok(Self { source, seed, almanac, schools, versions })
    }

    /// The first and last date of each school break.
    pub fn breaks(&self) -> &[(NaiveDate, NaiveDate)] {
        &self.almanac.breaks
    }

    pub fn feeds(&self) -> usize {
        self.versions.len()
    }

    /// With the feed that serves a date. The almanac, and not its calendar, tells the day's type.
    pub(crate) fn world(&self, date: NaiveDate) -> World<'_> {
        let version = versions::serving(&self.versions, date);
        World { network: &version.network, timetable: Some(&version.timetable), ..self.source }
    }

    /// Puts the pupils on the school trips, if any run.
    pub(crate) fn add_pupils(&self, day: &mut Day) {
        let trips = &versions::serving(&self.versions, day.date).trips;
        self.schools.iter().for_each(|school| school.add_pupils(day, trips, self.seed));
    }

    /// Writes the feeds, and starts the year's own tables of the truth.
    pub(crate) fn write(&self, folder: &Folder) -> Result<YearTruth<'_>> {
        let feeds = folder.subfolder_for_feeds()?;
        for version in &self.versions {
            gtfs::write(&feeds.join(version.name()), version, self.source.timezone)?;
        }
        YearTruth::new(&folder.subfolder("truth")?, &self.almanac, &self.versions)
    }
}
