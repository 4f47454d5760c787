//! A town and its loads, each in a line of text.
//!
//! `town("red A B C; blue C D")` has two lines of one pattern each. Every hop takes three minutes.
//! Dates are days of March 2024, whose 4th is a Monday, and go on past its end. The bands start at
//! 03:00, 07:00, 10:00, 13:00, 16:00 and 19:00. Every vehicle has room for 100.

use std::ops::RangeInclusive;

use chrono::{Datelike, Days, NaiveDate, NaiveTime, Timelike};
use elbowroom_forecast::{
    Backtest, Digest, ForecastCheck, Forecaster, History, HopLoad, HopSpread, Parameters, PastDay,
    Prediction, Settings, Timetables, check, on_weekday, predict, score,
};
use elbowroom_model::{
    Calendar, CrowdingLevels, DayType, Estimate, Line, LineIx, Network, Pattern, PatternIx,
    PatternStop, Period, Service, ServiceIx, ServiceTime, Stop, StopIx, StopTime, Timetable,
    TimingIx, Trip,
};

const HOP_SECONDS: i32 = 180;

pub(crate) struct Town {
    pub network: Network,
    pub timetable: Option<Timetable>,
    pub calendar: Calendar,
    pub parameters: Parameters,
    pub assumed_occupancy: Option<f64>,
    /// The days on which the service `break` runs in place of `term`.
    pub school_break: RangeInclusive<u32>,
    /// The capacity and the seats of the vehicles on the days that are added next.
    pub vehicle: (f32, Option<f32>),
    /// The first day of the feed, and what earlier feeds ran.
    feeds: (u32, Vec<Timetable>),
    days: Vec<(NaiveDate, Vec<HopLoad>)>,
}

pub(crate) fn march(day: u32) -> NaiveDate {
    NaiveDate::from_ymd_opt(2024, 2, 29).unwrap() + Days::new(day.into())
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
        assumed_occupancy: None,
        school_break: 0..=0,
        vehicle: (100.0, None),
        feeds: (1, Vec::new()),
        days: Vec::new(),
    }
}

impl Town {
    fn pattern(&self, id: &str) -> PatternIx {
        PatternIx::new(self.network.patterns.iter().position(|pattern| pattern.id == id).unwrap())
    }

    /// `"red weekdays 08:00 08:30"`. The services are `weekdays`, `sundays` and `daily` until the end
    /// of September, `term` and `break`, and `autumn`, which is the weekdays of October.
    pub(crate) fn trips(mut self, trips: &str) -> Self {
        let first = self.feeds.0;
        let services = [
            ("weekdays", 0x1f, first, 214),
            ("sundays", 0x40, first, 214),
            ("daily", 0x7f, first, 214),
            ("term", 0x1f, first, 214),
            ("break", 0x1f, first.max(*self.school_break.start()), *self.school_break.end()),
            ("autumn", 0x1f, 215, 245),
        ];
        let mut services = services.map(|(id, weekdays, first, last)| Service {
            id: id.into(),
            weekdays,
            first: march(first),
            last: march(last),
            ..Service::default()
        });
        services[3].removed = self.school_break.clone().map(march).collect();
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
                id: format!("{} {start} {first}", words[1]),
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

    /// Another feed from a day on, with new ids.
    pub(crate) fn new_feed(mut self, first: u32, trips: &str) -> Self {
        let mut old = self.timetable.take().unwrap();
        old.services.iter_mut().for_each(|it| it.last = it.last.min(march(first - 1)));
        self.feeds.0 = first;
        self.feeds.1.push(old);
        self.trips(trips)
    }

    /// `"red 08:00 0.2 0.4"`: a run that was due and left at 08:00, with each hop's load factor on a
    /// vehicle for 100. A `-` is a hop that was not seen.
    pub(crate) fn day(mut self, day: u32, runs: &str) -> Self {
        let mut loads = Vec::new();
        for (run, words) in (0..).zip(items(runs)) {
            for (position, word) in (0..).zip(&words[2..]).filter(|(_, word)| **word != "-") {
                let departure = ServiceTime(seconds(words[1])) + position as i32 * HOP_SECONDS;
                loads.push(HopLoad {
                    run,
                    pattern: self.pattern(words[0]),
                    position,
                    departure,
                    scheduled: Some(departure),
                    load: 100.0 * word.parse::<f32>().unwrap(),
                    capacity: self.vehicle.0,
                    seats: self.vehicle.1,
                });
            }
        }
        self.days.push((march(day), loads));
        self
    }

    /// Each Monday to Friday among some days.
    pub(crate) fn weekdays(
        self,
        days: RangeInclusive<u32>,
        mut runs: impl FnMut(u32) -> String,
    ) -> Self {
        let days = days.filter(|&day| march(day).weekday().number_from_monday() <= 5);
        days.fold(self, |town, day| town.day(day, &runs(day)))
    }

    fn with_history<T>(&self, then: impl FnOnce(&Forecaster, History) -> T) -> T {
        let Self { network, timetable, calendar, parameters, assumed_occupancy, .. } = self;
        let settings = Settings {
            window_days: 28,
            assumed_occupancy: *assumed_occupancy,
            crowding_levels: CrowdingLevels::DEFAULT,
            capacities: vec![100.0; network.lines.len()],
        };
        let forecaster =
            Forecaster::new(network, timetable.as_ref(), calendar, settings, parameters);
        let days = self.days.iter().map(|day| PastDay { date: day.0, runs: day.1.len() as u64 });
        let dates = Vec::from_iter(self.days.iter().map(|day| day.0));
        let feeds = self.feeds.1.iter().chain(timetable);
        let timetables = Vec::from_iter(feeds.map(|feed| Timetables::new(network, feed, &dates)));
        then(&forecaster, History { days: &Vec::from_iter(days), timetables: &timetables })
    }

    fn digest(&self, forecaster: &Forecaster, date: NaiveDate) -> Digest {
        Digest::new(forecaster, date, &self.days.iter().find(|day| day.0 == date).unwrap().1)
    }

    /// With the number of days that were read for it.
    pub(crate) fn predict(&self) -> (Prediction, usize) {
        let mut read = 0;
        let prediction = self.with_history(|forecaster, history| {
            predict(forecaster, history, |dates| {
                read += dates.len();
                Ok(dates.iter().map(|&date| self.digest(forecaster, date)).collect())
            })
        });
        (prediction.unwrap(), read)
    }

    pub(crate) fn profile(&self, pattern: &str, day_type: DayType, time: &str) -> Vec<Estimate> {
        let time: NaiveTime = time.parse().unwrap();
        let band = self.calendar.band(time.num_seconds_from_midnight().into());
        let profiles = self.predict().0.profiles;
        profiles[self.calendar.index(Period { day_type, band })]
            .hops(self.pattern(pattern))
            .to_vec()
    }

    /// As it is published, of the first trip that starts at a time.
    pub(crate) fn forecast(&self, day_type: DayType, start: &str) -> Vec<Estimate> {
        let trips = &self.timetable.as_ref().unwrap().trips;
        let Prediction { outlook, tables, .. } = self.predict().0;
        let table = tables[outlook.coming_season(day_type)][day_type as usize].as_ref().unwrap();
        table.forecast.trips[trips.iter().position(|trip| trip.start == seconds(start)).unwrap()]
            .clone()
    }

    /// Of the first hop of the trip that runs at a time on a day.
    pub(crate) fn on(&self, day: u32, start: &str) -> HopSpread {
        let (date, timetable) = (march(day), self.timetable.as_ref().unwrap());
        let is_it = |trip: &Trip| {
            trip.start == seconds(start) && timetable.services[trip.service].runs_on(date)
        };
        let trip = timetable.trips.iter().position(is_it).unwrap();
        let line = self.network.patterns[timetable.trips[trip].pattern].line;
        let Prediction { outlook, tables, .. } = self.predict().0;
        let (season, day_type) = (outlook.season_of(date).unwrap(), self.calendar.day_type(date));
        let table = tables[season][day_type as usize].as_ref().unwrap();
        let is_working = day_type == DayType::Weekday;
        let factor = if is_working { outlook.factor(season, date.weekday(), line) } else { 1.0 };
        let hop = on_weekday(&table.forecast.trips[trip][0], factor);
        outlook.spread((season, date), &hop, &table.details[trip]).unwrap()
    }

    /// Predicts the last day from the others.
    pub(crate) fn check(&self) -> Option<ForecastCheck> {
        let date = self.days.last().unwrap().0;
        self.with_history(|forecaster, history| {
            let season = history.before(date).season(forecaster, date);
            let earlier = season.dates().into_iter().map(|date| self.digest(forecaster, date));
            let earlier = Vec::from_iter(earlier);
            let found = self.digest(forecaster, date);
            check(forecaster, (&season, &Vec::from_iter(&earlier)), (date, &found))
        })
    }

    /// Forecasts each of the last days from those before it.
    pub(crate) fn backtest(&self, days: usize) -> Backtest {
        self.with_history(|forecaster, history| {
            let digests =
                Vec::from_iter(self.days.iter().map(|day| (day.0, self.digest(forecaster, day.0))));
            let digest_of = |date| &digests.iter().find(|day| day.0 == date).unwrap().1;
            let scores = self.days[self.days.len() - days..].iter().map(|&(date, _)| {
                let history = history.before(date);
                (
                    date,
                    score(
                        forecaster,
                        (history, &history.season(forecaster, date)),
                        date,
                        digest_of,
                    ),
                )
            });
            Backtest::new(scores.collect()).unwrap()
        })
    }
}

#[track_caller]
pub(crate) fn assert_near(found: f64, expected: f64, share: f64) {
    assert!((found - expected).abs() <= share * expected, "{found} is not near {expected}");
}

pub(crate) fn occupancies(hops: &[Estimate]) -> Vec<f64> {
    hops.iter().map(|hop| hop.occupancy).collect()
}
