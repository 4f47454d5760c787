//! The runs of a few days, grouped into routes.

use std::ops::Range;
use std::sync::Arc;

use chrono::{DateTime, NaiveDate};
use elbowroom_model::{DayType, Network, TripIx, Walks, gtfs_origin};
use elbowroom_store::Rules;

use super::changes::Changes;
use super::jagged::Jagged;
use super::layout::Layout;
use super::seats::continuations;
use super::{Call, Node, Times, Transit};

pub const DAY: i32 = 24 * 3600;

pub type RunIx = u32;
pub type RouteIx = u32;

/// Whole days of Unix time. A schedule counts seconds from the start of its span.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub struct Span {
    pub start: i64,
    end: i64,
}

impl Span {
    pub fn covering(first: i64, last: i64) -> Self {
        let day = i64::from(DAY);
        Self { start: first.div_euclid(day) * day, end: (last.div_euclid(day) + 1) * day }
    }

    /// The GTFS dates whose trips can run in the span, in any time zone.
    fn dates(self, latest_end: i32) -> impl Iterator<Item = NaiveDate> {
        let day = i64::from(DAY);
        let days = (self.start - i64::from(latest_end)).div_euclid(day) - 1..=self.end / day + 1;
        days.filter_map(move |number| Some(DateTime::from_timestamp(number * day, 0)?.date_naive()))
    }
}

/// A trip on one date.
#[derive(Debug, Clone, Copy)]
pub struct Run {
    pub start: i32,
    /// Where its times start in the layout.
    times: u32,
    pub route: RouteIx,
    pub trip: TripIx,
    pub date: NaiveDate,
    pub day_type: DayType,
}

/// Runs that call at the same nodes, in an order that is the same at each of them.
#[derive(Debug, Clone)]
pub struct Route {
    course: u32,
    pub runs: Range<RunIx>,
}

pub struct Schedule {
    layout: Arc<Layout>,
    pub routes: Vec<Route>,
    pub runs: Vec<Run>,
    /// By node: the routes that can be boarded there, with the position.
    boardings: Jagged<(RouteIx, u32)>,
    /// By run: the runs into which its riders can stay seated.
    onward: Jagged<RunIx>,
}

impl Schedule {
    pub fn new(
        transit: &Transit,
        network: &Network,
        walks: &Walks,
        rules: &Rules,
        span: Span,
    ) -> Self {
        let mut dated = dated_runs(transit, rules, span);
        let course = |run: &Run| transit.course_of[run.trip.index()];
        dated.sort_by_key(|run| (course(run), run.start));
        let mut routes = Vec::new();
        let mut runs = Vec::with_capacity(dated.len());
        for of_course in dated.chunk_by(|a, b| course(a) == course(b)) {
            let course = course(&of_course[0]);
            for in_order in without_overtaking(&transit.forward, course, of_course) {
                let route = routes.len() as RouteIx;
                let first = runs.len() as RunIx;
                runs.extend(in_order.into_iter().map(|run| Run { route, ..run }));
                routes.push(Route { course, runs: first..runs.len() as RunIx });
            }
        }
        let onward = continuations(network, &transit.timetable, walks, &runs);
        Self::indexed(&transit.forward, routes, runs, onward)
    }

    /// The same runs with time running backward, and numbered from the other end.
    pub fn mirrored(&self, transit: &Transit) -> Self {
        let count = self.runs.len() as RunIx;
        let routes = self.routes.iter().map(|Route { course, runs }| Route {
            course: *course,
            runs: count - runs.end..count - runs.start,
        });
        let runs = self.runs.iter().rev().map(|run| Run { start: -run.start, ..*run });
        let onward = self.onward.pairs().map(|(a, &b)| (self.mirror_of(b), self.mirror_of(a)));
        Self::indexed(&transit.backward, routes.collect(), runs.collect(), onward.collect())
    }

    fn indexed(
        layout: &Arc<Layout>,
        routes: Vec<Route>,
        runs: Vec<Run>,
        onward: Vec<(RunIx, RunIx)>,
    ) -> Self {
        let boardings = (0..).zip(&routes).flat_map(|(index, route)| {
            let calls = &layout.calls[route.course];
            let open = (0..).zip(&calls[..calls.len() - 1]).filter(|(_, call)| call.can_board);
            open.map(move |(position, call)| (call.node, (index, position)))
        });
        Self {
            layout: Arc::clone(layout),
            boardings: Jagged::grouped(layout.changes.nodes(), boardings),
            onward: Jagged::grouped(runs.len(), onward),
            routes,
            runs,
        }
    }

    pub fn is_mirrored(&self) -> bool {
        self.layout.is_mirrored
    }

    /// A run's number in the schedule of the other direction.
    pub fn mirror_of(&self, run: RunIx) -> RunIx {
        self.runs.len() as RunIx - 1 - run
    }

    pub fn nodes(&self) -> usize {
        self.layout.changes.nodes()
    }

    #[inline]
    pub fn run(&self, run: RunIx) -> &Run {
        &self.runs[run as usize]
    }

    #[inline]
    pub fn runs_of(&self, route: RouteIx) -> Range<RunIx> {
        self.routes[route as usize].runs.clone()
    }

    #[inline]
    pub fn calls(&self, route: RouteIx) -> &[Call] {
        &self.layout.calls[self.routes[route as usize].course]
    }

    #[inline]
    pub fn times(&self, run: &Run, position: usize) -> Times {
        let times = self.layout.times.items()[run.times as usize + position];
        Times { arrival: run.start + times.arrival, departure: run.start + times.departure }
    }

    /// A run's times at its first `calls` positions, in seconds from its start.
    #[inline]
    pub fn timing(&self, run: &Run, calls: usize) -> &[Times] {
        &self.layout.times.items()[run.times as usize..][..calls]
    }

    /// The first of some runs of one route that leaves a position at `time` or later; the end of
    /// the range if none does.
    #[inline]
    pub fn first_leaving(&self, runs: Range<RunIx>, position: usize, time: i32) -> RunIx {
        let candidates = &self.runs[runs.start as usize..runs.end as usize];
        runs.start
            + candidates.partition_point(|run| self.times(run, position).departure < time) as RunIx
    }

    #[inline]
    pub fn boardings(&self, node: Node) -> &[(RouteIx, u32)] {
        &self.boardings[node]
    }

    #[inline]
    pub fn changes(&self) -> &Changes {
        &self.layout.changes
    }

    #[inline]
    pub fn onward(&self, run: RunIx) -> &[RunIx] {
        &self.onward[run]
    }
}

fn dated_runs(transit: &Transit, rules: &Rules, span: Span) -> Vec<Run> {
    let timetable = &transit.timetable;
    let mut runs = Vec::new();
    for date in span.dates(transit.latest_end) {
        let origin = gtfs_origin(date, rules.timezone);
        let day_type = rules.calendar.day_type(date);
        let running: Vec<bool> =
            timetable.services.iter().map(|service| service.runs_on(date)).collect();
        for (index, trip) in timetable.trips.iter().enumerate() {
            let start = origin + i64::from(trip.start);
            if running[trip.service.index()]
                && start <= span.end
                && origin + i64::from(timetable.end(trip)) >= span.start
            {
                let start = (start - span.start) as i32;
                let times = transit.forward.times.start(trip.timing.0);
                runs.push(Run { start, times, route: 0, trip: TripIx::new(index), date, day_type });
            }
        }
    }
    runs
}

/// Deals runs, which are sorted by their start, into lists in which none overtakes another.
fn without_overtaking(layout: &Layout, course: u32, runs: &[Run]) -> Vec<Vec<Run>> {
    let times =
        |run: &Run| &layout.times.items()[run.times as usize..][..layout.calls[course].len()];
    let stays_ahead = |first: &Run, second: &Run| {
        let lead = second.start - first.start;
        let ahead = |(a, b): (&Times, &Times)| {
            a.arrival <= b.arrival + lead && a.departure <= b.departure + lead
        };
        first.times == second.times || times(first).iter().zip(times(second)).all(ahead)
    };
    let mut lists: Vec<Vec<Run>> = Vec::new();
    for run in runs {
        match lists.iter_mut().find(|list| list.last().is_some_and(|last| stays_ahead(last, run))) {
            Some(list) => list.push(*run),
            None => lists.push(vec![*run]),
        }
    }
    lists
}
