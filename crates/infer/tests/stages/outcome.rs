//! Runs inference on a town's taps, and puts what comes out in words.

use elbowroom_infer::{
    Budget, CardTrace, City, Day, FlowCell, Leg, LineDay, Overflow, Parameters, Past, Reject, Run,
    Schedule, Spool, TapTexts, VehicleIx, clean_counts, counted_scales, infer, run_loads,
};
use elbowroom_model::{PatternIx, Result, StopIx, rounded};

use crate::rows::{self, FLEET};
use crate::town::{DATE, Town};

pub(crate) struct Outcome {
    city: City,
    parameters: Parameters,
    /// By row.
    cards: Vec<String>,
    /// In the order of their rows.
    pub legs: Vec<Leg>,
    rejects: Vec<Reject>,
    lines: Vec<LineDay>,
    traces: Vec<CardTrace>,
}

impl Town {
    pub(crate) fn taps(&self, taps: &str) -> Outcome {
        let traces = self.earlier_days.iter().map(|taps| self.infer(taps, Vec::new()).traces);
        self.infer(taps, traces.collect())
    }

    fn infer(&self, text: &str, earlier_days: Vec<Vec<CardTrace>>) -> Outcome {
        let city = self.build();
        let mut rejects = Vec::new();
        let mut counts = rows::counts(&city, self.counts);
        clean_counts(&mut counts, &mut rejects);
        let day = Day {
            city: &city,
            parameters: &self.parameters,
            schedule: Schedule::new(&city, DATE, chrono_tz::UTC),
            clock: self.clock,
            texts: TapTexts::default(),
            vehicle_ranks: (0..FLEET).map(VehicleIx).collect(),
            tracks: rows::tracks(self.positions),
            counts,
            cancelled: Vec::new(),
        };
        let budget = Budget::new(1 << 30, NoOverflow);
        let spool = Spool::new(&budget, 1);
        let taps = rows::taps(&city, text);
        spool.deal(&taps, |_| 0).unwrap();
        let mut traces = Vec::new();
        let mut keep = |more: &[CardTrace]| {
            traces.extend_from_slice(more);
            Ok(())
        };
        let past = EarlierDays(earlier_days);
        let inferred = infer(&day, &spool, taps.len() as u64, &past, &budget, &mut keep).unwrap();
        let mut linked = inferred.take_legs(&day, 0).unwrap();
        linked.legs.sort_by_key(|leg| leg.tap.origin.row);
        rejects.extend(inferred.rejects.iter().chain(&linked.rejects));
        rejects.sort_by_key(|reject| reject.origin.row);
        Outcome {
            parameters: self.parameters.clone(),
            cards: rows::items(text).map(|words| words[0].to_owned()).collect(),
            legs: linked.legs,
            rejects,
            lines: inferred.lines,
            traces,
            city,
        }
    }
}

impl Outcome {
    /// `ann A-C next_boarding`
    pub(crate) fn legs(&self) -> Vec<String> {
        let described =
            |leg| format!("{} {} {}", self.card(leg), self.ride(leg), leg.ride.method.name());
        self.legs.iter().map(described).collect()
    }

    /// `ann A`
    pub(crate) fn boardings(&self) -> Vec<String> {
        self.legs
            .iter()
            .map(|leg| format!("{} {}", self.card(leg), self.boarding_stop(leg)))
            .collect()
    }

    /// `ann A-C C-C4`
    pub(crate) fn journeys(&self) -> Vec<String> {
        let journeys = self.legs.iter().filter(|leg| leg.journey_leg == 0).map(|first| {
            let legs = self.legs.iter().filter(|leg| leg.journey == first.journey);
            let rides: Vec<String> = legs.map(|leg| self.ride(leg)).collect();
            format!("{} {}", self.card(first), rides.join(" "))
        });
        journeys.collect()
    }

    /// `row 2 duplicate`, with rows counted from 1.
    pub(crate) fn rejects(&self) -> Vec<String> {
        let described =
            |reject: &Reject| format!("row {} {}", reject.origin.row + 1, reject.reason.name());
        self.rejects.iter().map(described).collect()
    }

    /// `bus1 red A 08:00`: the vehicle, the line, and where and when it starts. Then any trip.
    pub(crate) fn runs(&self) -> Vec<String> {
        let described = |run: &Run| {
            let vehicle = run.vehicle.map_or("gate".into(), |vehicle| format!("bus{}", vehicle.0));
            let pattern = &self.city.network.patterns[run.pattern].id;
            let trip = run.trip.zip(self.city.timetable.as_ref());
            let trip = trip.map(|(due, all)| format!(" trip {}", all.trips[due.trip].id));
            format!("{vehicle} {pattern} {}{}", clock(run.times[0]), trip.unwrap_or_default())
        };
        self.all_runs().into_iter().map(described).collect()
    }

    /// `08:00 08:03`: each run's departures.
    pub(crate) fn times(&self) -> Vec<String> {
        let described = |run: &Run| Vec::from_iter(run.times.iter().copied().map(clock)).join(" ");
        self.all_runs().into_iter().map(described).collect()
    }

    /// `taps 1 1 0`: each run's source, and its riders as it leaves each stop, to one decimal.
    pub(crate) fn loads(&self) -> Vec<String> {
        let limits = &self.parameters.loads;
        let scales = counted_scales(limits, self.lines.iter().map(|line| line.runs.as_slice()));
        let described = |run: &Run| {
            let line = self.city.line_of(run.pattern).index();
            let (source, stops) =
                run_loads(limits, run, scales.as_ref().map_or(1.0, |all| all[line]))?;
            let loads = stops.iter().map(|stop| rounded(stop.load, 1).to_string());
            Some(format!("{} {}", source.name(), Vec::from_iter(loads).join(" ")))
        };
        self.all_runs().into_iter().filter_map(described).collect()
    }

    fn all_runs(&self) -> Vec<&Run> {
        let mut runs: Vec<&Run> = self.lines.iter().flat_map(|line| &line.runs).collect();
        runs.sort_by_key(|run| run.times[0]);
        runs
    }

    fn card(&self, leg: &Leg) -> &str {
        &self.cards[leg.tap.origin.row as usize]
    }

    fn ride(&self, leg: &Leg) -> String {
        format!("{}-{}", self.boarding_stop(leg), self.name(leg.ride.alight_stop))
    }

    fn boarding_stop(&self, leg: &Leg) -> &str {
        self.name(self.city.stop_at(leg.ride.pattern, leg.ride.board_position.into()))
    }

    fn name(&self, stop: StopIx) -> &str {
        &self.city.network.stops[stop].id
    }
}

fn clock(time: i32) -> String {
    format!("{:02}:{:02}", time / 3600, time / 60 % 60)
}

struct EarlierDays(Vec<Vec<CardTrace>>);

impl Past for EarlierDays {
    fn traces(&self, _: usize, _: usize) -> Result<Vec<Vec<CardTrace>>> {
        Ok(self.0.clone())
    }

    fn flows(&self, _: PatternIx) -> Vec<(&[FlowCell], f32)> {
        Vec::new()
    }
}

struct NoOverflow;

impl Overflow for NoOverflow {
    fn write(&self, _: u64, _: &[u8]) -> Result<()> {
        unreachable!("a few taps fit in memory")
    }

    fn read(&self, _: u64, _: &mut [u8]) -> Result<()> {
        unreachable!("nothing was written")
    }
}
