//! Runs for the rows that a vehicle's day could not order: no vehicle, or times to the hour.

use elbowroom_model::PatternIx;
use rustc_hash::FxHashMap;

use super::map::Candidate;
use super::records::{Boarding, Count, NONE, Reject};
use super::run::Run;
use super::schedule::{Departure, Schedule, UNSCHEDULED_COST, delay_cost};
use super::{Clock, Day};

/// Counts with no vehicle are on one run if their times differ from the usual by less than this.
const SAME_RUN_SECONDS: f32 = 600.0;
/// Its multiples spread evenly over a range, however many are taken.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;
/// GTFS route types whose riders tap at a gate or on the platform, and then wait.
const GATED_ROUTE_TYPES: [i32; 4] = [1, 2, 4, 12];

/// The scheduled trip that a party with no vehicle most likely took, and how well it fits.
pub fn likeliest_trip(
    day: &Day,
    schedule: &Schedule,
    time: i32,
    pattern: PatternIx,
    position: usize,
) -> Option<(f32, Departure)> {
    let route_type = day.map.network.lines[day.map.network.patterns[pattern].line].route_type;
    let is_gated = route_type.is_some_and(|code| GATED_ROUTE_TYPES.contains(&code));
    let fits = schedule.around(pattern, position, time).iter().map(|&trip| {
        let late = time - schedule.due(trip, position);
        (
            if is_gated {
                (-late as f32 / 900.0).max(late as f32 / 30.0)
            } else {
                delay_cost(late)
            },
            trip,
        )
    });
    fits.filter(|fit| fit.0 < UNSCHEDULED_COST).min_by(|one, other| one.0.total_cmp(&other.0))
}

/// A party whose pattern is chosen, but not its run.
pub struct Loose {
    /// An index into the line's boardings.
    pub boarding: usize,
    pub pattern: PatternIx,
    pub position: usize,
    pub run: Option<usize>,
}

/// Gives each party a run where one can be told, adding to `runs`.
pub fn gather(day: &Day, boardings: &[&Boarding], parties: &mut [Loose], runs: &mut Vec<Run>) {
    let start_of = |party: &Loose| {
        boardings[party.boarding].time + day.clock.seconds() / 2
            - day.map.shape(party.pattern).seconds[party.position] as i32
    };
    let key = |party: &Loose| (boardings[party.boarding].vehicle, party.pattern);
    parties.sort_by_key(|party| (key(party), start_of(party)));
    let mut on_trip: FxHashMap<Departure, usize> = FxHashMap::default();
    for same in parties.chunk_by_mut(|one, other| key(one) == key(other)) {
        let (vehicle, pattern) = key(&same[0]);
        let mut add_run = |start, trip| {
            runs.push(Run {
                anchors: vec![(0, start)],
                trip,
                has_validator: true,
                number: NONE,
                ..Run::new(vehicle, pattern)
            });
            runs.len() - 1
        };
        if vehicle == NONE {
            for (index, party) in same.iter_mut().enumerate() {
                // On a coarse clock, spread the riders over the hour rather than crowd one trip.
                let later = (index as f64 * GOLDEN_RATIO).fract() * f64::from(day.clock.seconds());
                let time = boardings[party.boarding].time + later as i32;
                let fit = day.schedule.as_ref().and_then(|schedule| {
                    likeliest_trip(day, schedule, time, pattern, party.position)
                });
                party.run = fit.map(|(_, trip)| {
                    *on_trip.entry(trip).or_insert_with(|| add_run(trip.start, Some(trip)))
                });
            }
            continue;
        }
        // The starts that one run's taps imply lie within an hour of each other.
        let reach = Clock::Hours.seconds() - 1;
        let mut rest = same;
        while let Some(first) = rest.first().map(start_of) {
            let (together, later) =
                rest.split_at_mut(rest.partition_point(|party| start_of(party) <= first + reach));
            let run = add_run(start_of(&together[together.len() / 2]), None);
            together.iter_mut().for_each(|party| party.run = Some(run));
            rest = later;
        }
    }
}

/// Chains counts that name no vehicle into runs. `counts` are in order of time.
pub fn chain_counts(day: &Day, counts: &[Count], rejects: &mut Vec<Reject>) -> Vec<Run> {
    let (mut runs, mut candidates) = (Vec::<Run>::new(), Vec::new());
    let mut under_way: FxHashMap<PatternIx, Vec<usize>> = FxHashMap::default();
    for count in counts {
        candidates.clear();
        if let Err(reason) = day.map.candidates(&count.at, &mut candidates) {
            rejects.push(Reject { origin: count.origin, reason });
            continue;
        }
        let mut options: Vec<(f32, Candidate, Option<usize>)> = Vec::new();
        for &call in &candidates {
            let shape = day.map.shape(call.pattern);
            options.push((call.cost + 3.0 + call.position as f32 / shape.len() as f32, call, None));
            let open = under_way.entry(call.pattern).or_default();
            open.retain(|&run| {
                runs[run].anchors.last().is_some_and(|last| {
                    (count.time - last.1) as f32 <= 2.0 * shape.duration() + SAME_RUN_SECONDS
                })
            });
            for &run in open.iter() {
                let Some(&(position, time)) =
                    runs[run].anchors.last().filter(|last| last.0 < call.position)
                else {
                    continue;
                };
                let usual = shape.seconds[call.position] - shape.seconds[position];
                let misfit =
                    ((count.time - time) as f32 - usual).abs() / (SAME_RUN_SECONDS + usual);
                options.push((
                    call.cost + 3.0 * misfit + 0.05 * (call.position - position) as f32,
                    call,
                    Some(run),
                ));
            }
        }
        let Some(&(_, call, run)) = options.iter().min_by(|one, other| one.0.total_cmp(&other.0))
        else {
            continue;
        };
        let run = run.unwrap_or_else(|| {
            under_way.entry(call.pattern).or_default().push(runs.len());
            runs.push(Run { number: NONE, ..Run::new(NONE, call.pattern) });
            runs.len() - 1
        });
        runs[run].sighted(call.position, count.time);
        runs[run].counts.push((call.position, *count));
    }
    runs
}

/// Moves counts that taps did not come with onto the tapped run that passed at their time.
pub fn merge_counted(runs: &mut [Run], clock: Clock) {
    for counted in 0..runs.len() {
        let source = &runs[counted];
        let Some(&(position, count)) = source.counts.first().filter(|_| !source.has_validator)
        else {
            continue;
        };
        let may_be_one = |run: &Run| {
            run.vehicle == source.vehicle || run.vehicle == NONE || source.vehicle == NONE
        };
        let tapped = runs.iter().enumerate().filter(|(_, run)| {
            run.pattern == source.pattern
                && run.has_validator
                && run.counts.is_empty()
                && may_be_one(run)
        });
        let nearest =
            tapped.map(|(index, run)| ((run.times[position] - count.time).abs(), index)).min();
        if let Some((_, index)) = nearest.filter(|nearest| nearest.0 <= 300 + clock.seconds() / 2) {
            runs[index].counts = std::mem::take(&mut runs[counted].counts);
        }
    }
}
