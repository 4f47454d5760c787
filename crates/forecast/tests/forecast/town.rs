//! A town and its loads, each in a line of text.
//!
//! `town("red A B C; blue C D")` has two lines of one pattern each. Every hop takes three minutes.
//! Dates are days of March 2024, whose 4th is a Monday. The bands start at 03:00, 07:00, 10:00,
//! 13:00, 16:00 and 19:00.

use chrono::{NaiveDate, NaiveTime, Timelike};
use elbowroom_forecast::{Digest, Evidence, ForecastCheck, Forecaster, HopLoad, Parameters, check};
use elbowroom_model::{
    Calendar, DayType, Estimate, Line, LineIx, Network, Pattern, PatternIx, PatternStop, Period,
    Service, ServiceIx, ServiceTime, Stop, StopIx, StopTime, Timetable, TimingIx, Trip,
};

const HOP_SECONDS: i32 = 180;

pub(crate) struct Town {
    pub network: Network,
    pub timetable: Option<Timetable>,
    pub calendar: Calendar,
    pub parameters: Parameters,
    days: Vec<(NaiveDate, Vec<HopLoad>)>,
}

pub(crate) fn march(day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2024, 3, day).unwrap()
}

/// The hours may pass 24.
fn seconds(time: &str) -> i32 {
    let (hours, minutes) = time.split_once(':').unwrap();
    hours.parse::<i32>().unwrap() * 3600 + minutes.parse::<i32>().unwrap() * 60
}

fn items(text: &str) -> impl Iterator<Item = Vec<&str>> {
    text.split(';').map(|item| item.split_whitespace().collect())
}

/// A pattern's id is its first word. `red2` is another pattern of the line `red`.
pub(crate) fn town(patterns: &str) -> Town {
    let mut network = Network::default();
    for words in items(patterns) {
        let name = words[0].trim_end_matches(char::is_numeric);
        let line = network.lines.iter().position(|line| line.id == name).unwrap_or_else(|| {
            network.lines.push(Line { id: name.into(), name: name.into(), ..Line::default() });
            network.lines.len() - 1
        });
        let calls = words[1..].iter().map(|&id| {
            let stop = network.stops.iter().position(|stop| stop.id == id).unwrap_or_else(|| {
                network.stops.push(Stop { id: id.into(), ..Stop::default() });
                network.stops.len() - 1
            });
            PatternStop {
                stop: StopIx::new(stop),
                can_board: true,
                can_alight: true,
                metres: 1000.0,
                minutes: 3.0,
                occupancy: None,
            }
        });
        let (id, line, stops) = (words[0].into(), LineIx::new(line), calls.collect());
        network.patterns.push(Pattern { id, line, stops, ..Pattern::default() });
    }
    Town {
        network,
        timetable: None,
        calendar: Calendar::default(),
        parameters: Parameters::default(),
        days: Vec::new(),
    }
}

impl Town {
    fn pattern(&self, id: &str) -> PatternIx {
        PatternIx::new(self.network.patterns.iter().position(|pattern| pattern.id == id).unwrap())
    }

    /// `"red weekdays 08:00 08:30"`. The services are `weekdays` and `sundays` in March, and
    /// `summer`, which is the weekdays of July.
    pub(crate) fn trips(mut self, trips: &str) -> Self {
        let july = |day| NaiveDate::from_ymd_opt(2024, 7, day).unwrap();
        let services = [
            ("weekdays", 0x1f, march(1), march(31)),
            ("sundays", 0x40, march(1), march(31)),
            ("summer", 0x1f, july(1), july(31)),
        ];
        let services = services.map(|(id, weekdays, first, last)| Service {
            id: id.into(),
            weekdays,
            first,
            last,
            ..Service::default()
        });
        let mut timetable = Timetable { services: services.to_vec(), ..Timetable::default() };
        for words in items(trips) {
            let pattern = self.pattern(words[0]);
            let service = services.iter().position(|service| service.id == words[1]).unwrap();
            let times = (0..self.network.patterns[pattern].stops.len() as i32).map(|at| StopTime {
                arrival: at * HOP_SECONDS,
                departure: at * HOP_SECONDS,
                ..StopTime::default()
            });
            timetable.timings.push(times.collect());
            timetable.trips.extend(words[2..].iter().map(|&start| Trip {
                id: start.into(),
                pattern,
                service: ServiceIx::new(service),
                start: seconds(start),
                timing: TimingIx::new(timetable.timings.len() - 1),
                ..Trip::default()
            }));
        }
        timetable.trips.sort_by_key(|trip| (trip.pattern, trip.start));
        self.timetable = Some(timetable);
        self
    }

    /// `"red 08:00 0.2 0.4"`: a run that was due and left at 08:00, with each hop's load factor.
    /// A `-` is a hop that was not seen.
    pub(crate) fn day(mut self, day: u32, runs: &str) -> Self {
        let mut loads = Vec::new();
        for words in items(runs) {
            for (position, word) in (0..).zip(&words[2..]).filter(|(_, word)| **word != "-") {
                let load_factor: f64 = word.parse().unwrap();
                let departure = ServiceTime(seconds(words[1])) + position as i32 * HOP_SECONDS;
                loads.push(HopLoad {
                    pattern: self.pattern(words[0]),
                    position,
                    departure,
                    scheduled: Some(departure),
                    occupancy: load_factor.min(1.0),
                    load_factor,
                });
            }
        }
        self.days.push((march(day), loads));
        self
    }

    fn with_evidence<T>(&self, days: usize, then: impl FnOnce(&Evidence) -> T) -> T {
        let Self { network, timetable, calendar, parameters, .. } = self;
        let forecaster = Forecaster::new(network, timetable.as_ref(), calendar, 0.5, parameters);
        let mut evidence = Evidence::new(&forecaster);
        for (date, loads) in &self.days[..days] {
            evidence.add(*date, &Digest::new(&forecaster, *date, loads));
        }
        then(&evidence)
    }

    pub(crate) fn profile(&self, pattern: &str, day_type: DayType, time: &str) -> Vec<Estimate> {
        let time: NaiveTime = time.parse().unwrap();
        let band = self.calendar.band(time.num_seconds_from_midnight().into());
        let profiles = self.with_evidence(self.days.len(), |all| all.outlook().into_profiles());
        profiles[self.calendar.index(Period { day_type, band })]
            .hops(self.pattern(pattern))
            .to_vec()
    }

    /// Of the trip that starts at a time.
    pub(crate) fn forecast(&self, day_type: DayType, start: &str) -> Vec<Estimate> {
        let trips = &self.timetable.as_ref().unwrap().trips;
        let forecast = self.with_evidence(self.days.len(), |all| all.outlook().forecast(day_type));
        forecast.trips[trips.iter().position(|trip| trip.id == start).unwrap()].clone()
    }

    /// Predicts the last day from the others.
    pub(crate) fn check(&self) -> Option<ForecastCheck> {
        let last = self.days.len() - 1;
        let loads_on = |date| Ok(self.days.iter().find(|day| day.0 == date).unwrap().1.clone());
        self.with_evidence(last, |earlier| check(earlier, self.days[last].0, loads_on).unwrap())
    }
}

pub(crate) fn occupancies(hops: &[Estimate]) -> Vec<f64> {
    hops.iter().map(|hop| hop.occupancy).collect()
}
