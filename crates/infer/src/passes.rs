//! Runs the stages. The records are regrouped between them: by card, by vehicle, by line, and by
//! card again. Each stage takes one bucket at a time, on all cores.

use std::sync::Mutex;

use elbowroom_model::{LineIx, PatternIx, Result, locked};

use crate::alighting::{BoardingDensity, Example, FlowCell, Knowledge, LineDay, fit, infer_line};
use crate::cards::{CardTrace, chain};
use crate::day::Day;
use crate::journeys::{Legs, link};
use crate::records::{Boarding, Member, Outcome, Party, Reject, Tap};
use crate::runs::{Run, assign, chain_counts};
use crate::spool::{Budget, Spool, in_order};

/// What earlier days left for this one.
pub trait Past: Sync {
    /// Each earlier day's traces of the cards in a bucket.
    fn traces(&self, bucket: usize, buckets: usize) -> Result<Vec<Vec<CardTrace>>>;
    /// Each earlier day's flows on a pattern, and their weight.
    fn flows(&self, pattern: PatternIx) -> Vec<(&[FlowCell], f32)>;
}

pub struct Inferred<'a> {
    /// By line.
    pub lines: Vec<LineDay>,
    /// Those so far; the legs bring more.
    pub rejects: Vec<Reject>,
    members: Spool<'a, Member>,
    outcomes: Spool<'a, Outcome>,
}

/// `taps` are in the buckets that [`Tap::bucket`] names, and came from so many `rows`. `keep` gets
/// the day's traces, in order of card.
pub fn infer<'a>(
    day: &Day,
    taps: &Spool<Tap>,
    rows: u64,
    past: &dyn Past,
    budget: &'a Budget,
    keep: &mut dyn FnMut(&[CardTrace]) -> Result<()>,
) -> Result<Inferred<'a>> {
    let mut inferred = Inferred {
        lines: Vec::new(),
        rejects: Vec::new(),
        members: Spool::new(budget, taps.buckets()),
        outcomes: Spool::new(budget, taps.buckets()),
    };
    let parties = Spool::new(budget, taps.buckets());
    let boardings = Spool::new(budget, day.city.network.lines.len());
    inferred.by_card(day, taps, past, &parties, keep)?;
    let fleet = inferred.by_vehicle(day, &parties, rows, &boardings)?;
    inferred.by_line(day, &boardings, fleet, past)?;
    Ok(inferred)
}

/// What the stage by vehicle leaves, besides the boardings.
struct Fleet {
    runs: Vec<Run>,
    examples: Vec<Example>,
    density: BoardingDensity,
}

impl Inferred<'_> {
    pub fn buckets(&self) -> usize {
        self.members.buckets()
    }

    /// The legs of one bucket of cards. Each bucket can be taken once.
    pub fn take_legs(&self, day: &Day, bucket: usize) -> Result<Legs> {
        Ok(link(day, &self.members.take(bucket)?, self.outcomes.take(bucket)?))
    }

    fn by_card(
        &mut self,
        day: &Day,
        taps: &Spool<Tap>,
        past: &dyn Past,
        parties: &Spool<Party>,
        keep: &mut dyn FnMut(&[CardTrace]) -> Result<()>,
    ) -> Result<()> {
        let buckets = taps.buckets();
        let chain_bucket = |bucket| {
            let chained = chain(day, bucket, taps.take(bucket)?, &past.traces(bucket, buckets)?);
            parties.deal(&chained.parties, |party| {
                party.vehicle.map_or(bucket, |vehicle| vehicle.index() % buckets)
            })?;
            self.members.put(bucket, chained.members.iter())?;
            Ok((chained.traces, chained.rejects))
        };
        in_order(buckets, chain_bucket, |(traces, rejects)| {
            self.rejects.extend(rejects);
            keep(&traces)
        })
    }

    fn by_vehicle(
        &mut self,
        day: &Day,
        parties: &Spool<Party>,
        rows: u64,
        boardings: &Spool<Boarding>,
    ) -> Result<Fleet> {
        let no_boardings = || BoardingDensity::new(&day.parameters.flows);
        let density = Mutex::new(no_boardings());
        let buckets = parties.map(|bucket, own| {
            let assigned = assign(day, bucket, parties.buckets(), own);
            let mut own_density = no_boardings();
            let points =
                assigned.boardings.iter().filter_map(|boarding| boarding.party.place.point);
            points.for_each(|point| own_density.add(point));
            locked(&density).merge(&own_density);
            boardings.deal(&assigned.boardings, |boarding| boarding.line.index())?;
            self.return_to_cards(&assigned.rejected)?;
            Ok((Example::sample(day, &assigned, rows), assigned.runs, assigned.rejected_counts))
        })?;
        let density = std::mem::replace(&mut *locked(&density), no_boardings());
        let mut fleet = Fleet { runs: Vec::new(), examples: Vec::new(), density };
        for (examples, runs, rejects) in buckets {
            fleet.examples.extend(examples);
            fleet.runs.extend(runs);
            self.rejects.extend(rejects);
        }
        fleet.runs.extend(chain_counts(day, &mut self.rejects));
        Ok(fleet)
    }

    fn by_line(
        &mut self,
        day: &Day,
        boardings: &Spool<Boarding>,
        fleet: Fleet,
        past: &dyn Past,
    ) -> Result<()> {
        let runs: Vec<Mutex<Vec<Run>>> =
            (0..boardings.buckets()).map(|_| Mutex::default()).collect();
        for run in fleet.runs {
            locked(&runs[day.city.line_of(run.pattern).index()]).push(run);
        }
        let knowledge = Knowledge { model: fit(day, fleet.examples), density: fleet.density };
        self.lines = boardings.map(|line, boardings| {
            let runs = std::mem::take(&mut *locked(&runs[line]));
            if boardings.is_empty() && runs.is_empty() {
                return Ok(LineDay::default());
            }
            let (line_day, outcomes) = infer_line(
                day,
                &knowledge,
                |pattern| past.flows(pattern),
                LineIx::new(line),
                &boardings,
                runs,
            );
            self.return_to_cards(&outcomes)?;
            Ok(line_day)
        })?;
        Ok(())
    }

    fn return_to_cards(&self, outcomes: &[Outcome]) -> Result<()> {
        self.outcomes.deal(outcomes, |outcome| outcome.party.bucket.into())
    }
}
