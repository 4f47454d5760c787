//! From one service day's taps, positions and counts to its legs and runs. It reads no files.
//!
//! The taps pass through three groupings, each one bucket at a time:
//!
//! 1. by card: [`clean`], [`parties`] and [`chain`] find each party and the clues to its goal;
//! 2. by vehicle: [`vehicles`] and [`path`] find the runs;
//! 3. by line: [`lines`] and [`alight`] find where each party got off.
//!
//! The results return to their cards in [`journeys`]. Sums are always taken in an order that the
//! rows' contents fix, so neither the card key nor the threads can change a result.

mod alight;
mod chain;
mod choices;
mod clean;
mod flows;
mod habits;
mod journeys;
mod lanes;
mod learn;
mod lines;
mod loads;
mod loose;
mod map;
mod parties;
mod path;
mod plane;
mod records;
mod run;
mod schedule;
mod tap_id;
mod timing;
mod track;
mod tracked;
mod vehicles;

use std::sync::Mutex;

use elbowroom_model::{PatternIx, Result};

pub use clean::clean_counts;
pub use flows::FlowCell;
pub use habits::Footprint;
pub use journeys::{Leg, Legs};
pub use lines::LineDay;
pub use loads::{LoadSource, StopLoad, counted_scales, run_loads};
pub use map::Map;
pub use plane::{Point, Projection};
pub use records::{
    ANY_DIRECTION, Count, Method, NO_CARD, NONE, Origin, Placed, Reject, Tap, UNKNOWN_LINE,
    Whereabouts, hash_text, scramble,
};
pub use run::Run;
pub use schedule::Schedule;
pub use tap_id::{TapId, TapTexts, TextPage};
pub use track::{Fix, Track};

use crate::spool::{Budget, Spool, in_order, locked};
use flows::Bustle;
use learn::{Example, Model};
use records::{Boarding, ClueKind, Member};
use vehicles::Driven;

/// About this many parties teach the model.
const EXAMPLES: u64 = 30_000;

/// How finely the day's times are given.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Clock {
    Seconds,
    Minutes,
    Hours,
}

impl Clock {
    pub fn seconds(self) -> i32 {
        [1, 60, 3600][self as usize]
    }
}

/// The kinds of evidence that may be used.
#[derive(Debug, Clone, Copy)]
pub struct Evidence {
    pub next_boarding: bool,
    pub first_boarding: bool,
    pub habit: bool,
    pub similar_riders: bool,
}

impl Evidence {
    fn uses(self, kind: ClueKind) -> bool {
        match kind {
            ClueKind::Transfer | ClueKind::Next => self.next_boarding,
            ClueKind::First => self.first_boarding,
            ClueKind::SameDay => self.next_boarding && self.first_boarding,
            ClueKind::Habit | ClueKind::Haunt => self.habit,
        }
    }
}

/// All that is known of a day besides its taps.
pub struct Day<'a> {
    pub map: &'a Map,
    pub schedule: Option<Schedule<'a>>,
    pub clock: Clock,
    pub texts: TapTexts,
    /// From a tap's vehicle to its number in the order of their ids, which all else uses.
    pub vehicle_ranks: Vec<u32>,
    /// By vehicle.
    pub tracks: Vec<Track>,
    /// In order of vehicle and time; those with no vehicle come last.
    pub counts: Vec<Count>,
    pub evidence: Evidence,
    pub transfer_seconds: i32,
}

impl Day<'_> {
    /// Gives a tap its vehicle's final number and, if it names no place, the vehicle's position.
    fn complete(&self, tap: &mut Tap) {
        let Some(&vehicle) = self.vehicle_ranks.get(tap.vehicle as usize) else { return };
        tap.vehicle = vehicle;
        if !tap.at.is_located() && self.clock != Clock::Hours {
            let position = self.tracks[vehicle as usize].at(tap.time + self.clock.seconds() / 2);
            tap.at.point = position.unwrap_or(Point::NOWHERE);
        }
    }
}

/// What earlier days left for this one.
pub trait Past: Sync {
    /// Each earlier day's footprints of the cards in a bucket.
    fn footprints(&self, bucket: usize, buckets: usize) -> Result<Vec<Vec<Footprint>>>;
    /// Each earlier day's flows on a pattern, and their weight.
    fn flows(&self, pattern: PatternIx) -> Vec<(&[FlowCell], f32)>;
}

/// A card's bucket. Buckets are ranges of cards, whatever their number.
pub fn bucket_of(card: u64, buckets: usize) -> usize {
    ((u128::from(card) * buckets as u128) >> 64) as usize
}

pub struct Inferred<'a> {
    /// By line.
    pub lines: Vec<LineDay>,
    /// Those so far; the legs bring more.
    pub rejects: Vec<Reject>,
    members: Spool<'a, Member>,
    placed: Spool<'a, Placed>,
}

impl Inferred<'_> {
    pub fn buckets(&self) -> usize {
        self.members.buckets()
    }

    /// The legs of one bucket of cards. Each bucket can be taken once.
    pub fn take_legs(&self, day: &Day, bucket: usize) -> Result<Legs> {
        Ok(journeys::link(day, &self.members.take(bucket)?, self.placed.take(bucket)?))
    }
}

/// `taps` are in the buckets of their cards. `keep` gets the day's footprints in order of card.
pub fn infer<'a>(
    day: &Day,
    taps: &Spool<Tap>,
    rows: u64,
    past: &dyn Past,
    budget: &'a Budget,
    keep: &mut dyn FnMut(&[Footprint]) -> Result<()>,
) -> Result<Inferred<'a>> {
    let buckets = taps.buckets();
    let mut inferred = Inferred {
        lines: Vec::new(),
        rejects: Vec::new(),
        members: Spool::new(budget, buckets),
        placed: Spool::new(budget, buckets),
    };
    let (by_vehicle, by_line) =
        (Spool::new(budget, buckets), Spool::new(budget, day.map.network.lines.len()));
    by_card(day, taps, past, &by_vehicle, &mut inferred, keep)?;
    let (runs, mut examples, bustle) =
        drive(day, &by_vehicle, rows / EXAMPLES + 1, &by_line, &mut inferred)?;
    examples.sort_by_cached_key(|example| (example.boarding.luck(), example.boarding.order));
    let knowledge =
        lines::Knowledge { model: &Model::learn(day, &examples), bustle: &bustle, past };
    inferred.lines = by_line.map(|line, boardings| {
        let runs = std::mem::take(&mut *locked(&runs[line]));
        if boardings.is_empty() && runs.is_empty() {
            return Ok(LineDay::default());
        }
        let (line_day, placed) = lines::infer_line(day, &knowledge, line as u32, &boardings, runs);
        inferred.placed.deal(&placed, |ride| ride.bucket.into())?;
        Ok(line_day)
    })?;
    Ok(inferred)
}

fn by_card(
    day: &Day,
    taps: &Spool<Tap>,
    past: &dyn Past,
    by_vehicle: &Spool<Boarding>,
    inferred: &mut Inferred,
    keep: &mut dyn FnMut(&[Footprint]) -> Result<()>,
) -> Result<()> {
    let buckets = taps.buckets();
    let chain_bucket = |bucket| {
        let (mut taps, mut rejects) = (taps.take(bucket)?, Vec::new());
        taps.iter_mut().for_each(|tap| day.complete(tap));
        clean::clean(&mut taps, &day.texts, day.clock, &mut rejects);
        let chained =
            chain::chain(day, bucket, &taps, &past.footprints(bucket, buckets)?, &mut rejects);
        by_vehicle.deal(&chained.boardings, |boarding| {
            if boarding.vehicle == NONE { bucket } else { boarding.vehicle as usize % buckets }
        })?;
        inferred.members.put(bucket, chained.members.iter())?;
        Ok((chained.footprints, rejects))
    };
    in_order(buckets, chain_bucket, |(footprints, rejects)| {
        inferred.rejects.extend(rejects);
        keep(&footprints)
    })
}

type RunsByLine = Vec<Mutex<Vec<Run>>>;

/// The pass by vehicle. Returns each line's runs, one party in every `sampling`, and the bustle.
fn drive(
    day: &Day,
    by_vehicle: &Spool<Boarding>,
    sampling: u64,
    by_line: &Spool<Boarding>,
    inferred: &mut Inferred,
) -> Result<(RunsByLine, Vec<Example>, Bustle)> {
    let bustle = Mutex::new(Bustle::default());
    let buckets = by_vehicle.map(|bucket, boardings| {
        let driven = Driven::of_bucket(day, bucket, by_vehicle.buckets(), boardings);
        let mut own_bustle = Bustle::default();
        driven.boardings.iter().for_each(|boarding| own_bustle.add(boarding.at.point));
        locked(&bustle).merge(&own_bustle);
        by_line.deal(&driven.boardings, |boarding| boarding.at.line as usize)?;
        inferred.placed.deal(&driven.rejected, |ride| ride.bucket.into())?;
        Ok((Example::sample(day, &driven, sampling), driven.runs, driven.rejected_counts))
    })?;
    let runs: RunsByLine = (0..by_line.buckets()).map(|_| Mutex::default()).collect();
    let add = |found: Vec<Run>| {
        found
            .into_iter()
            .for_each(|run| locked(&runs[day.map.line_of(run.pattern) as usize]).push(run))
    };
    let mut examples = Vec::new();
    for (sampled, found, rejects) in buckets {
        examples.extend(sampled);
        inferred.rejects.extend(rejects);
        add(found);
    }
    let without_vehicle = &day.counts[day.counts.partition_point(|count| count.vehicle != NONE)..];
    add(loose::chain_counts(day, without_vehicle, &mut inferred.rejects));
    Ok((runs, examples, std::mem::take(&mut *locked(&bustle))))
}
