//! Schools, the trips that are run for them in term, and the pupils who take those.

use std::cmp::Reverse;
use std::collections::{BTreeMap, BTreeSet};

use elbowroom_model::{HOUR, Network, PatternIx, StopIx, Timetable, Trip, TripIx};

use super::week::{Weekdays, WeeklyTrip, gaps_around};
use crate::day::Day;
use crate::fleet::usual_capacity;
use crate::random::{Random, Stream};
use crate::{MINUTE, Seconds};

const LINES_A_SCHOOL: usize = 3;
const LEAST_SCHOOLS: usize = 2;
const MOST_SCHOOLS: usize = 12;
/// The pupils of each school in turn, as a share of what their vehicle holds.
const ENROLMENT: [f64; 3] = [1.35, 0.7, 1.25];
const ATTENDANCE: f64 = 0.95;
/// The others stay on, or are fetched.
const RIDES_HOME: f64 = 0.88;
const SCHOOL_STARTS: Seconds = 7 * HOUR + 55 * MINUTE;
const SCHOOL_ENDS: Seconds = 15 * HOUR + 30 * MINUTE;
const LONGEST_RIDE: Seconds = 40 * MINUTE;
/// A school trip leaves up to this much off its time, to keep clear of the line's other trips.
const MOST_OFF_TIME: Seconds = 10 * MINUTE;
const WALK_METRES: f64 = 400.0;
/// Past the number of any other rider.
const FIRST_CARD: usize = 1 << 30;
const CARDS_A_SCHOOL: usize = 1 << 16;

pub(super) struct School {
    /// The identities of the trip to school, and of the one home if the line has a way back.
    trips: [Option<usize>; 2],
    pupils: Vec<Pupil>,
}

struct Pupil {
    card: usize,
    /// On each of the school's trips: the positions between which the pupil rides.
    rides: [Option<[usize; 2]>; 2],
}

impl School {
    /// Pupils board their own trip however full it is. `trips` are in the order of the timetable's.
    pub(super) fn add_pupils(&self, day: &mut Day, trips: &[WeeklyTrip], seed: u64) {
        let runs = self.trips.map(|identity| {
            let identity = identity?;
            let is_own = |trip: TripIx| trips[trip.index()].identity == identity;
            day.runs.iter().position(|run| run.trip.is_some_and(is_own))
        });
        for pupil in &self.pupils {
            let mut random = Random::new(seed, Stream::Agenda(day.date), pupil.card);
            for (way, chance) in [ATTENDANCE, RIDES_HOME].into_iter().enumerate() {
                if !random.chance(chance) {
                    break;
                }
                if let Some((run, positions)) = runs[way].zip(pupil.rides[way]) {
                    day.add_ride(run, positions, pupil.card as u32, &mut random);
                }
            }
        }
    }
}

/// Where schools may stand.
pub(super) struct Sites<'a> {
    pub network: &'a Network,
    pub timetable: &'a Timetable,
    pub bus_capacity: u32,
    pub seed: u64,
}

impl Sites<'_> {
    /// Puts a school on each of the busiest bus lines, and adds its trips.
    pub(super) fn add_schools(&self, trips: &mut Vec<WeeklyTrip>, days: Weekdays) -> Vec<School> {
        let mut trips_of_pattern: BTreeMap<PatternIx, usize> = BTreeMap::new();
        for own in trips.iter().filter(|own| own.days & days != 0) {
            *trips_of_pattern.entry(own.trip.pattern).or_default() += 1;
        }
        let mut patterns = Vec::from_iter(trips_of_pattern.keys().copied());
        patterns.sort_by_key(|&one| (self.capacity(one), Reverse(trips_of_pattern[&one])));
        let line = |pattern: PatternIx| self.network.patterns[pattern].line;
        let mut lines = BTreeSet::from_iter(patterns.iter().map(|&pattern| line(pattern)));
        let wanted = (lines.len() / LINES_A_SCHOOL).clamp(LEAST_SCHOOLS, MOST_SCHOOLS);
        let mut schools = Vec::new();
        for &pattern in &patterns {
            if schools.len() < wanted && lines.remove(&line(pattern)) {
                let of_line = patterns.iter().copied().filter(|&own| line(own) == line(pattern));
                schools.extend(self.school(schools.len(), pattern, of_line, trips, days));
            }
        }
        schools
    }

    /// `None` if nobody can ride the start of the pattern.
    fn school(
        &self,
        number: usize,
        pattern: PatternIx,
        of_line: impl Iterator<Item = PatternIx>,
        trips: &mut Vec<WeeklyTrip>,
        days: Weekdays,
    ) -> Option<School> {
        let calls = &self.network.patterns[pattern].stops;
        let times = &self.timetable.timings[model(trips, pattern, days, SCHOOL_STARTS)?.timing];
        let alightings = (1..calls.len()).filter(|&at| calls[at].can_alight);
        let is_in_reach =
            |&at: &usize| 4 * at <= 3 * calls.len() && times[at].arrival <= LONGEST_RIDE;
        let gate = alightings.clone().rfind(is_in_reach).or(alightings.min())?;
        let homes = Vec::from_iter((0..gate).filter(|&at| calls[at].can_board));
        if homes.is_empty() {
            return None;
        }
        let way_home = |back, home: usize| self.ride(back, [gate, home].map(|at| calls[at].stop));
        let served = |back| homes.iter().filter_map(|&home| way_home(back, home)).count();
        let back = of_line.min_by_key(|&back| Reverse(served(back)))?;

        let mut random = Random::new(self.seed, Stream::School, number);
        let enrolled = ENROLMENT[number % ENROLMENT.len()] * f64::from(self.capacity(pattern));
        let pupils = Vec::from_iter((0..enrolled.ceil() as usize).map(|pupil| {
            let home = homes[random.below(homes.len())];
            let card = FIRST_CARD + number * CARDS_A_SCHOOL + pupil;
            Pupil { card, rides: [Some([home, gate]), way_home(back, home)] }
        }));
        let there = self.add_trip(trips, (pattern, days), gate, SCHOOL_STARTS);
        let home = pupils.iter().find_map(|pupil| pupil.rides[1]);
        let home = home.and_then(|[gate, _]| self.add_trip(trips, (back, days), gate, SCHOOL_ENDS));
        Some(School { trips: [there, home], pupils })
    }

    /// Adds a trip that is at a position at about a time, and gives its identity.
    fn add_trip(
        &self,
        trips: &mut Vec<WeeklyTrip>,
        (pattern, days): (PatternIx, Weekdays),
        position: usize,
        time: Seconds,
    ) -> Option<usize> {
        let mut trip = model(trips, pattern, days, time)?.clone();
        let start = time - self.timetable.timings[trip.timing][position].arrival.min(2 * HOUR);
        let [before, after] = gaps_around(&*trips, (pattern, days), start);
        let off_time = ((after - before) / 2).clamp(-MOST_OFF_TIME, MOST_OFF_TIME);
        let identity = trips.len();
        trip.id = format!("school-trip-{identity}");
        trip.start = (start + off_time) / MINUTE * MINUTE;
        trip.block.clear();
        trips.push(WeeklyTrip { identity, trip, days, is_school_trip: true });
        Some(identity)
    }

    /// The positions between which a pattern comes nearest to linking two stops, within a walk of both.
    fn ride(&self, pattern: PatternIx, [from, to]: [StopIx; 2]) -> Option<[usize; 2]> {
        let calls = &self.network.patterns[pattern].stops;
        let nearest = |stop: StopIx, positions: &mut dyn Iterator<Item = usize>| {
            let place = |stop: StopIx| self.network.stops[stop].position;
            let metres = |at: usize| Some(place(calls[at].stop)?.metres_to(place(stop)?));
            let walks = positions.filter_map(|at| Some((metres(at)?, at)));
            let walks = walks.filter(|walk| walk.0 <= WALK_METRES);
            walks.min_by(|one, other| one.0.total_cmp(&other.0)).map(|walk| walk.1)
        };
        let board = nearest(from, &mut (0..calls.len() - 1).filter(|&at| calls[at].can_board))?;
        let alight = nearest(to, &mut (board + 1..calls.len()).filter(|&at| calls[at].can_alight))?;
        Some([board, alight])
    }

    fn capacity(&self, pattern: PatternIx) -> u32 {
        usual_capacity(&self.network.lines[self.network.patterns[pattern].line], self.bus_capacity)
    }
}

/// The pattern's trip that starts nearest to a time, whose running times a school trip takes.
fn model(trips: &[WeeklyTrip], pattern: PatternIx, days: Weekdays, time: Seconds) -> Option<&Trip> {
    let alike = trips.iter().filter(|own| own.trip.pattern == pattern && own.days & days != 0);
    alike.map(|own| &own.trip).min_by_key(|trip| (trip.start - time).abs())
}
