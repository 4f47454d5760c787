//! Runs inference on a town's taps, and puts what comes out in words.

use elbowroom_infer::{
    Budget, CardTrace, City, Day, Fault, FlowCell, Leg, LineDay, LoadSource, Overflow, Past,
    Reject, Rows, Run, Scales, Schedule, Stations, StopLoad, TapTexts, TrainRide, counted_riders,
    infer, run_loads,
};
use elbowroom_model::{PatternIx, Result, StopIx, rounded};

use crate::rows::{self, FLEET};
use crate::town::{DATE, Town};

pub(crate) struct Outcome {
    city: City,
    loads: Vec<(LoadSource, Vec<StopLoad>)>,
    /// Each with its tap's row.
    train_rides: Vec<(u32, TrainRide)>,
    faults: Vec<Fault>,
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
        let day = Day {
            city: &city,
            parameters: &self.parameters,
            schedule: Schedule::new(&city, DATE, elbowroom_model::Timezone::utc()),
            stations: Stations::new(&city, &self.parameters),
            clock: self.clock,
            texts: TapTexts::default(),
            cancelled: Vec::new(),
        };
        let budget = Budget::new(1 << 30, NoOverflow);
        let rows = Rows::new(&budget, 1, FLEET);
        rows.add_taps(&rows::taps(&city, text)).unwrap();
        rows.add_counts(&rows::counts(&city, &self.counts)).unwrap();
        rows.add_fixes(&rows::fixes(&self.positions)).unwrap();
        let mut traces = Vec::new();
        let mut keep = |more: &[CardTrace]| {
            traces.extend_from_slice(more);
            Ok(())
        };
        let past = EarlierDays(earlier_days);
        let inferred = infer(&day, &rows, &past, &budget, &mut keep).unwrap();
        let mut linked = inferred.take_legs(&day, 0).unwrap();
        let cards: Vec<String> = rows::items(text).map(|words| words[0].to_owned()).collect();
        let rides =
            linked.train_rides.iter().map(|&(leg, ride)| (linked.legs[leg].tap.origin.row, ride));
        let mut train_rides: Vec<_> = rides.collect();
        train_rides.sort_by_key(|&(row, _)| row);
        linked.legs.sort_by_key(|leg| leg.tap.origin.row);
        let mut rejects = [inferred.rejects.as_slice(), &linked.rejects].concat();
        rejects.sort_by_key(|reject| reject.origin.row);
        Outcome {
            loads: loads(&day, &inferred.lines),
            cards,
            train_rides,
            faults: inferred.faults,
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
        let described = |(source, stops): &(LoadSource, Vec<StopLoad>)| {
            format!("{} {}", source.name(), figures(stops, |stop| stop.load))
        };
        self.loads.iter().map(described).collect()
    }

    /// `2 1 0 / 0 1 2`: each run's boardings and alightings.
    pub(crate) fn turnover(&self) -> Vec<String> {
        let described = |(_, stops): &(LoadSource, Vec<StopLoad>)| {
            let [on, off] =
                [figures(stops, |stop| stop.boardings), figures(stops, |stop| stop.alightings)];
            format!("{on} / {off}")
        };
        self.loads.iter().map(described).collect()
    }

    /// `A C`: the stops at which each run was seen.
    pub(crate) fn seen(&self) -> Vec<String> {
        let described = |run: &Run| {
            let seen = (0..run.times.len()).filter(|&position| run.is_seen_at(position));
            Vec::from_iter(seen.map(|at| self.name(self.city.stop_at(run.pattern, at)))).join(" ")
        };
        self.all_runs().into_iter().map(described).collect()
    }

    /// `ann red A-C 1`: each train that a rider may have taken, and its share.
    pub(crate) fn rides(&self) -> Vec<String> {
        let described = |(row, ride): &(u32, TrainRide)| {
            let line = &self.city.network.lines[self.city.line_of(ride.pattern)].id;
            let [from, to] = [ride.board_position, ride.alight_position]
                .map(|at| self.name(self.city.stop_at(ride.pattern, at.into())));
            format!(
                "{} {line} {from}-{to} {}",
                self.cards[*row as usize],
                f64::from(ride.share_thousandths) / 1000.0
            )
        };
        self.train_rides.iter().map(described).collect()
    }

    /// `red B 2`: the riders from a stop, on lines whose trains are not known.
    pub(crate) fn flows(&self) -> Vec<String> {
        let flows = self.lines.iter().flat_map(|line| &line.band_flows).map(|flow| {
            let line = &self.city.network.lines[self.city.line_of(flow.pattern)].id;
            format!(
                "{line} {} {}",
                self.name(self.city.stop_at(flow.pattern, flow.position)),
                flow.riders
            )
        });
        flows.collect()
    }

    /// `bus1 stuck_stop 3 repaired`, with its rows, and `all` for a whole export.
    pub(crate) fn faults(&self) -> Vec<String> {
        let described = |fault: &Fault| {
            let vehicle = fault.vehicle.map_or("all".into(), |vehicle| format!("bus{}", vehicle.0));
            format!("{vehicle} {} {} {}", fault.kind.name(), fault.rows, fault.action.name())
        };
        self.faults.iter().map(described).collect()
    }

    fn all_runs(&self) -> Vec<&Run> {
        in_order_of_time(&self.lines)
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

fn in_order_of_time(lines: &[LineDay]) -> Vec<&Run> {
    let mut runs: Vec<&Run> = lines.iter().flat_map(|line| &line.runs).collect();
    runs.sort_by_key(|run| run.times[0]);
    runs
}

fn loads(day: &Day, lines: &[LineDay]) -> Vec<(LoadSource, Vec<StopLoad>)> {
    let scales = Scales::new(day, &counted_riders(day, lines), &[]);
    let of_run = |run: &Run| {
        let scale = scales.of(day.city.line_of(run.pattern), run.times[0]).unwrap_or(1.0);
        run_loads(&day.parameters.loads, run, scale)
    };
    in_order_of_time(lines).into_iter().filter_map(of_run).collect()
}

fn figures(stops: &[StopLoad], figure: fn(&StopLoad) -> f64) -> String {
    Vec::from_iter(stops.iter().map(|stop| rounded(figure(stop), 1).to_string())).join(" ")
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
