//! Runs for the parties that no vehicle's day could put in order: no vehicle, or times to the hour.

use elbowroom_model::{PatternIx, TripIx};
use rustc_hash::{FxHashMap, FxHashSet};

use super::run::{Run, Sighting};
use crate::calls::likeliest_trip;
use crate::city::Departure;
use crate::day::{Clock, Day};
use crate::records::{VehicleIx, fleet_order};

/// Its multiples spread evenly over a range, however many are taken.
const GOLDEN_RATIO: f64 = 1.618_033_988_749_895;

/// A party whose pattern is chosen, but not its run.
pub(crate) struct UnorderedParty {
    /// Its number on its line.
    pub number: usize,
    pub time: i32,
    pub vehicle: Option<VehicleIx>,
    pub pattern: PatternIx,
    pub position: usize,
    /// The trip that its tap names.
    pub trip: Option<TripIx>,
    /// Among the runs that [`find_runs`] returns.
    pub run: Option<usize>,
}

impl UnorderedParty {
    /// When its run must have left the first stop.
    fn implied_start(&self, day: &Day) -> i32 {
        day.clock.middle(self.time) - day.city.sequence(self.pattern).seconds[self.position] as i32
    }
}

/// Gives each party a run where one can be told, and returns those runs.
pub(crate) fn find_runs(day: &Day, parties: &mut [UnorderedParty]) -> Vec<Run> {
    let key = |party: &UnorderedParty| (fleet_order(party.vehicle), party.pattern);
    parties.sort_by_key(|party| (key(party), party.implied_start(day)));
    let mut runs = Vec::new();
    for same in parties.chunk_by_mut(|one, other| key(one) == key(other)) {
        match same[0].vehicle {
            Some(_) => by_the_hour(day, same, &mut runs),
            None => by_the_timetable(day, same, &mut runs),
        }
    }
    runs
}

/// With no vehicle, each party takes the trip that was due.
fn by_the_timetable(day: &Day, parties: &mut [UnorderedParty], runs: &mut Vec<Run>) {
    let mut run_of_trip: FxHashMap<Departure, usize> = FxHashMap::default();
    for (index, party) in parties.iter_mut().enumerate() {
        // On a coarse clock, spread the riders over the hour rather than crowd one trip.
        let later = (index as f64 * GOLDEN_RATIO).fract() * f64::from(day.clock.seconds());
        let time = party.time + later as i32;
        let stated = party.trip.filter(|&trip| day.city.pattern_of(trip) == Some(party.pattern));
        let stated = stated.zip(day.schedule.as_ref()).and_then(|(trip, schedule)| {
            schedule.departure_of(trip, party.position, time, day.parameters.timing.stated_trip)
        });
        let likeliest =
            || likeliest_trip(day, party.pattern, party.position, time).map(|(_, trip)| trip);
        let Some(trip) = stated.or_else(likeliest) else { continue };
        let run = *run_of_trip.entry(trip).or_insert_with(|| {
            runs.push(Run { trip: Some(trip), ..run_for(party, trip.start.0) });
            runs.len() - 1
        });
        party.run = Some(run);
    }
}

/// On a line whose riders all took their trips by the timetable, the trips in between ran empty.
/// Leaving them out would make the line look fuller than it is.
pub(crate) fn add_empty_trips(day: &Day, patterns: &[PatternIx], runs: &mut Vec<Run>) {
    let Some(schedule) = &day.schedule else { return };
    let tapped = || runs.iter().filter(|run| run.has_validator);
    let ridden: FxHashSet<Departure> = tapped().filter_map(|run| run.trip).collect();
    let starts = ridden.iter().map(|trip| trip.start.0);
    let Some((first, last)) = starts.clone().min().zip(starts.max()) else { return };
    if tapped().any(|run| run.vehicle.is_some()) {
        return;
    }
    for &pattern in patterns {
        for &trip in
            schedule.starting(pattern, first, last).iter().filter(|trip| !ridden.contains(trip))
        {
            let times = (0..day.city.sequence(pattern).stops())
                .map(|position| schedule.due(trip, position));
            runs.push(Run::timed(pattern, Some(trip), times.collect()));
        }
    }
}

/// The starts that one run's taps imply lie within an hour of each other.
fn by_the_hour(day: &Day, mut parties: &mut [UnorderedParty], runs: &mut Vec<Run>) {
    while let Some(first) = parties.first() {
        let too_late = first.implied_start(day) + Clock::Hours.seconds();
        let riders = parties.partition_point(|party| party.implied_start(day) < too_late);
        let (together, later) = parties.split_at_mut(riders);
        let middle = &together[riders / 2];
        runs.push(run_for(middle, middle.implied_start(day)));
        together.iter_mut().for_each(|party| party.run = Some(runs.len() - 1));
        parties = later;
    }
}

fn run_for(party: &UnorderedParty, start: i32) -> Run {
    Run {
        sightings: vec![Sighting::assumed(0, start)],
        has_validator: true,
        ..Run::new(party.vehicle, party.pattern)
    }
}
