//! The likeliest way through one vehicle's day, by the Viterbi algorithm.
//!
//! Each visit can be any of a few calls. Going from one call to the next either continues a run,
//! which fits if the time between them is the usual one, or starts a new run, which fits if there
//! was time to finish the old one. Costs are negative log likelihoods.

use std::ops::Range;

use super::Day;
use super::map::Candidate;

const NEW_RUN_COST: f32 = 3.0;
/// Added when the new run does not start where the old one ended.
const EMPTY_DRIVE_COST: f32 = 2.5;
const LINE_CHANGE_COST: f32 = 1.0;
/// A tap that names a stop which the vehicle has already left.
const LATE_TAP_COST: f32 = 3.5;
/// A visit that fits nowhere is passed over at this cost.
const STRAY_COST: f32 = 7.0;
const MOST_STRAYS_IN_A_ROW: usize = 2;
const TURNING_SECONDS: f32 = 45.0;
/// Two visits further apart than this may be on different laps.
const LONGEST_PACED_SECONDS: f32 = 900.0;
const EMPTY_METRES_PER_SECOND: f32 = 14.0;
/// Riders get on during the layover at the first stop.
const LAYOVER_SECONDS: f32 = 900.0;

/// Taps at one stop in quick succession, or one count.
pub struct Visit {
    pub first_time: i32,
    pub last_time: i32,
    /// Into the vehicle's boardings; empty for a count.
    pub boardings: Range<usize>,
    pub count: Option<usize>,
    /// Into the vehicle's candidates. Never empty.
    pub candidates: Range<usize>,
}

pub enum Step {
    Starts(Candidate),
    Continues(Candidate),
    Stray,
}

#[derive(Clone, Copy)]
struct Cell {
    cost: f32,
    /// The visit and the candidate before this one.
    from: Option<(usize, usize)>,
    continues: bool,
}

/// One step for each visit. The first is never a stray.
pub fn likeliest(day: &Day, visits: &[Visit], candidates: &[Candidate]) -> Vec<Step> {
    let moves = Moves { day, pace: pace(day, visits, candidates) };
    let mut cells: Vec<Cell> = Vec::with_capacity(candidates.len());
    for (index, visit) in visits.iter().enumerate() {
        for to in &candidates[visit.candidates.clone()] {
            let surprise = day.schedule.as_ref().map_or(0.0, |schedule| {
                schedule.surprise(to.pattern, to.position, visit.last_time)
            });
            let mut best = Cell {
                cost: if index == 0 { surprise } else { f32::MAX },
                from: None,
                continues: false,
            };
            let mut passed_over = 0.0;
            for earlier in (0..index).rev().take(1 + MOST_STRAYS_IN_A_ROW) {
                let before = &visits[earlier];
                let seconds = (visit.last_time - before.last_time) as f32;
                let is_recount = visit.count.is_some() && before.count.is_some();
                for cell in before.candidates.clone() {
                    let (from, so_far) = (&candidates[cell], cells[cell].cost + passed_over);
                    let mut consider = |cost: f32, continues| {
                        if so_far + cost < best.cost {
                            best = Cell {
                                cost: so_far + cost,
                                from: Some((earlier, cell)),
                                continues,
                            };
                        }
                        best.cost
                    };
                    let to_beat = consider(moves.same_run(from, to, seconds, is_recount), true);
                    if so_far + NEW_RUN_COST + surprise < to_beat {
                        consider(moves.new_run(from, to, seconds) + surprise, false);
                    }
                }
                passed_over += STRAY_COST + 0.5 * before.boardings.len() as f32;
            }
            // The timetable is one fact about a run, so it counts in full only where the run starts.
            cells.push(Cell { cost: best.cost + to.cost + 0.1 * surprise, ..best });
        }
    }
    let mut steps: Vec<Step> = visits.iter().map(|_| Step::Stray).collect();
    let mut at = visits.last().and_then(|last| {
        let cell = last
            .candidates
            .clone()
            .min_by(|&one, &other| cells[one].cost.total_cmp(&cells[other].cost))?;
        Some((visits.len() - 1, cell))
    });
    while let Some((visit, cell)) = at {
        steps[visit] =
            if cells[cell].continues { Step::Continues } else { Step::Starts }(candidates[cell]);
        at = cells[cell].from;
    }
    steps
}

/// The vehicle's time between nearby stops over the usual time: a network with no timetable only
/// guesses its speeds.
fn pace(day: &Day, visits: &[Visit], candidates: &[Candidate]) -> f32 {
    let ratio = |pair: &[Visit]| {
        let seconds = (pair[1].last_time - pair[0].last_time) as f32;
        candidates[pair[0].candidates.clone()].iter().find_map(|from| {
            let is_ahead = |to: &&Candidate| {
                to.pattern == from.pattern
                    && (from.position + 1..from.position + 6).contains(&to.position)
            };
            let to = candidates[pair[1].candidates.clone()].iter().find(is_ahead)?;
            let usual = &day.map.shape(from.pattern).seconds;
            let ratio = (seconds + 15.0) / (usual[to.position] - usual[from.position] + 15.0);
            (seconds <= LONGEST_PACED_SECONDS).then_some(ratio)
        })
    };
    let mut ratios: Vec<f32> = visits.windows(2).filter_map(ratio).chain([1.0]).collect();
    let middle = (ratios.len() - 1) / 2;
    ratios.select_nth_unstable_by(middle, f32::total_cmp).1.clamp(0.4, 8.0)
}

struct Moves<'a> {
    day: &'a Day<'a>,
    pace: f32,
}

impl Moves<'_> {
    fn same_run(&self, from: &Candidate, to: &Candidate, seconds: f32, is_recount: bool) -> f32 {
        if from.pattern != to.pattern {
            return f32::INFINITY;
        }
        let usual = &self.day.map.shape(to.pattern).seconds;
        let expected = self.pace * (usual[to.position] - usual[from.position]);
        // A late tap has no driving time to keep.
        let mut excess = seconds - expected.max(0.0);
        if from.position == 0 && excess > 0.0 {
            excess = (excess - LAYOVER_SECONDS).max(0.2 * excess);
        }
        let blur = self.day.clock.seconds() as f32;
        let spread = 75.0 + blur + 0.3 * expected.max(0.0);
        let out_of_order = match to.position.cmp(&from.position) {
            std::cmp::Ordering::Less if seconds < blur => 0.5,
            std::cmp::Ordering::Less => LATE_TAP_COST + 0.3 * (from.position - to.position) as f32,
            std::cmp::Ordering::Equal if is_recount => LATE_TAP_COST,
            _ => 0.0,
        };
        // Heavy tails, for jams and for drivers who wait; but not so heavy that two laps are one.
        out_of_order + 1.5 * (excess / spread).powi(2).ln_1p() + (excess - 1200.0).max(0.0) / 300.0
    }

    fn new_run(&self, from: &Candidate, to: &Candidate, seconds: f32) -> f32 {
        let map = self.day.map;
        let (old, new) = (map.shape(from.pattern), map.shape(to.pattern));
        let empty_metres = old.points[old.len() - 1].metres_to(new.points[0]).min(50_000.0);
        let driving = old.duration() - old.seconds[from.position] + new.seconds[to.position];
        let needed =
            0.7 * self.pace * driving + TURNING_SECONDS + empty_metres / EMPTY_METRES_PER_SECOND;
        let shortfall = (needed - seconds - self.day.clock.seconds() as f32).max(0.0);
        let line_change = if map.line_of(from.pattern) == map.line_of(to.pattern) {
            0.0
        } else {
            LINE_CHANGE_COST
        };
        // A vehicle that turns short breaks the timing, so the cost of a shortfall is bounded.
        NEW_RUN_COST
            + line_change
            + EMPTY_DRIVE_COST * (empty_metres / 1000.0).min(1.0)
            + 3.0 * (shortfall / 120.0).ln_1p()
    }
}
