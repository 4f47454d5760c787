//! The runs of a few days, in groups that can be scanned together.

use std::ops::Range;
use std::sync::Arc;

use chrono::{DateTime, NaiveDate};
use elbowroom_model::{DAY, Network, TripIx, Walks, gtfs_origin};
use elbowroom_store::Rules;

use super::changes::Changes;
use super::in_seat::continuations;
use super::layout::{Call, Layout, Times, Transit};
use super::nodes::Node;
use super::run::{GroupIx, Run, RunIx};
use crate::shared::jagged::Jagged;

/// Whole days of Unix time. A schedule counts seconds from the start of its span.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Span {
    pub start: i64,
    end: i64,
}

impl Span {
    pub(crate) fn covering(first: i64, last: i64) -> Self {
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

/// Runs that call at the same nodes, in an order that is the same at each of them.
#[derive(Debug, Clone)]
pub(crate) struct RunGroup {
    sequence: u32,
    pub runs: Range<RunIx>,
}

pub(crate) struct Schedule {
    layout: Arc<Layout>,
    pub groups: Vec<RunGroup>,
    pub runs: Vec<Run>,
    /// By node: the groups that can be boarded there, with the position.
    boardings: Jagged<(GroupIx, u32)>,
    /// By run: the runs into which its riders can stay seated.
    onward: Jagged<RunIx>,
}

impl Schedule {
    pub(crate) fn new(
        transit: &Transit,
        network: &Network,
        walks: &Walks,
        rules: &Rules,
        span: Span,
    ) -> Self {
        let mut dated = dated_runs(transit, rules, span);
        let sequence = |run: &Run| transit.sequence_of[run.trip.index()];
        dated.sort_by_key(|run| (sequence(run), run.start));
        let mut groups = Vec::new();
        let mut runs = Vec::with_capacity(dated.len());
        for of_sequence in dated.chunk_by(|a, b| sequence(a) == sequence(b)) {
            let sequence = sequence(&of_sequence[0]);
            for in_order in without_overtaking(&transit.forward, sequence, of_sequence) {
                let group = groups.len() as GroupIx;
                let first = runs.len() as RunIx;
                runs.extend(in_order.into_iter().map(|run| Run { group, ..run }));
                groups.push(RunGroup { sequence, runs: first..runs.len() as RunIx });
            }
        }
        let onward = continuations(network, &transit.timetable, walks, &runs);
        Self::indexed(&transit.forward, groups, runs, onward)
    }

    /// The same runs with time running backward, and numbered from the other end.
    pub(crate) fn mirrored(&self, transit: &Transit) -> Self {
        let count = self.runs.len() as RunIx;
        let groups = self.groups.iter().map(|RunGroup { sequence, runs }| RunGroup {
            sequence: *sequence,
            runs: count - runs.end..count - runs.start,
        });
        let runs = self.runs.iter().rev().map(|run| Run { start: -run.start, ..*run });
        let onward = self.onward.pairs().map(|(a, &b)| (self.mirror_of(b), self.mirror_of(a)));
        Self::indexed(&transit.backward, groups.collect(), runs.collect(), onward.collect())
    }

    fn indexed(
        layout: &Arc<Layout>,
        groups: Vec<RunGroup>,
        runs: Vec<Run>,
        onward: Vec<(RunIx, RunIx)>,
    ) -> Self {
        let boardings = (0..).zip(&groups).flat_map(|(index, group)| {
            let calls = &layout.calls[group.sequence];
            let open = (0..).zip(&calls[..calls.len() - 1]).filter(|(_, call)| call.can_board);
            open.map(move |(position, call)| (call.node, (index, position)))
        });
        Self {
            layout: Arc::clone(layout),
            boardings: Jagged::grouped(layout.changes.nodes(), boardings),
            onward: Jagged::grouped(runs.len(), onward),
            groups,
            runs,
        }
    }

    pub(crate) fn is_mirrored(&self) -> bool {
        self.layout.is_mirrored
    }

    /// A run's number in the schedule of the other direction.
    pub(crate) fn mirror_of(&self, run: RunIx) -> RunIx {
        self.runs.len() as RunIx - 1 - run
    }

    pub(crate) fn nodes(&self) -> usize {
        self.layout.changes.nodes()
    }

    #[inline]
    pub(crate) fn run(&self, run: RunIx) -> &Run {
        &self.runs[run as usize]
    }

    #[inline]
    pub(crate) fn runs_of(&self, group: GroupIx) -> Range<RunIx> {
        self.groups[group as usize].runs.clone()
    }

    #[inline]
    pub(crate) fn calls(&self, group: GroupIx) -> &[Call] {
        &self.layout.calls[self.groups[group as usize].sequence]
    }

    #[inline]
    pub(crate) fn times(&self, run: &Run, position: usize) -> Times {
        let times = self.layout.times.items()[run.times as usize + position];
        Times { arrival: run.start + times.arrival, departure: run.start + times.departure }
    }

    /// A run's times at its first `calls` positions, in seconds from its start.
    #[inline]
    pub(crate) fn timing(&self, run: &Run, calls: usize) -> &[Times] {
        &self.layout.times.items()[run.times as usize..][..calls]
    }

    /// The first of some runs of one group that leaves a position at `time` or later; the end of
    /// the range if none does.
    #[inline]
    pub(crate) fn first_leaving(&self, runs: Range<RunIx>, position: usize, time: i32) -> RunIx {
        let candidates = &self.runs[runs.start as usize..runs.end as usize];
        runs.start
            + candidates.partition_point(|run| self.times(run, position).departure < time) as RunIx
    }

    #[inline]
    pub(crate) fn boardings(&self, node: Node) -> &[(GroupIx, u32)] {
        &self.boardings[node]
    }

    #[inline]
    pub(crate) fn changes(&self) -> &Changes {
        &self.layout.changes
    }

    #[inline]
    pub(crate) fn onward(&self, run: RunIx) -> &[RunIx] {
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
                runs.push(Run { start, times, group: 0, trip: TripIx::new(index), date, day_type });
            }
        }
    }
    runs
}

/// Deals runs, which are sorted by their start, into lists in which none overtakes another.
fn without_overtaking(layout: &Layout, sequence: u32, runs: &[Run]) -> Vec<Vec<Run>> {
    let times =
        |run: &Run| &layout.times.items()[run.times as usize..][..layout.calls[sequence].len()];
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
