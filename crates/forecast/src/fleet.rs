//! The vehicles that drive each trip.
//!
//! Forty riders all sit on a long bus, and do not on a short one. So a trip keeps two kinds of
//! vehicle, the smaller and the larger of its pattern's, and the chance of each.

use elbowroom_model::{Crowding, CrowdingLevels, LineIx, PatternIx};

use crate::digest::RunCell;
use crate::forecaster::Forecaster;
use crate::levels::Day;
use crate::seasons::Likeness;

/// The room in one kind of vehicle, in riders.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub struct Room {
    /// The chance that the trip gets this kind.
    pub share: f64,
    pub seats: f64,
    /// The load from which it is full.
    pub full: f64,
}

/// The vehicles of one trip.
#[derive(Clone, Copy)]
pub(crate) struct Fleet {
    /// The load over this is the load factor to expect.
    pub capacity: f64,
    pub rooms: [Room; 2],
}

/// Some runs' vehicles, added up.
#[derive(Clone, Copy, Default)]
struct Vehicles {
    runs: f64,
    seats: f64,
    /// Of one over the capacity.
    inverses: f64,
}

impl Vehicles {
    fn of(run: &RunCell, levels: CrowdingLevels) -> Self {
        Self { runs: 1.0, seats: run.seats(levels), inverses: 1.0 / run.capacity() }
    }

    fn add(&mut self, other: Self, weight: f64) {
        self.runs += weight * other.runs;
        self.seats += weight * other.seats;
        self.inverses += weight * other.inverses;
    }
}

/// By day type, then trip of the pattern. `patterns` are all those of its line.
pub(crate) fn fleets(
    forecaster: &Forecaster,
    days: &[Day],
    pattern: PatternIx,
    patterns: &[PatternIx],
) -> [Vec<Fleet>; 3] {
    let levels = forecaster.settings.crowding_levels;
    let trips = forecaster.trips_of(pattern);
    let runs_of = |patterns: &[PatternIx], only_same: bool| {
        let days = days.iter().filter(|day| !only_same || day.likeness == Likeness::Same);
        Vec::from_iter(days.flat_map(|day| patterns.iter().flat_map(|&it| day.digest.runs_of(it))))
    };
    let choices = [(&[pattern][..], true), (&[pattern][..], false), (patterns, false)];
    let mut choices = choices.into_iter().map(|(patterns, same)| runs_of(patterns, same));
    let Some(runs) = choices.find(|runs| !runs.is_empty()) else {
        let line = forecaster.network.patterns[pattern].line;
        return std::array::from_fn(|_| vec![unseen(forecaster, line); trips.len()]);
    };

    let middle = runs.iter().map(|run| run.seats(levels)).sum::<f64>() / runs.len() as f64;
    let mut all = [Vehicles::default(); 2];
    let mut own: [_; 3] = std::array::from_fn(|_| vec![[Vehicles::default(); 2]; trips.len()]);
    for run in runs {
        let vehicle = Vehicles::of(run, levels);
        let kind = usize::from(vehicle.seats > middle);
        all[kind].add(vehicle, 1.0);
        if let Some((day_type, trip)) = run.trip().filter(|_| run.pattern() == pattern) {
            own[day_type as usize][trip.index() - trips.start][kind].add(vehicle, 1.0);
        }
    }
    let weight = prior_weight(forecaster, all, own.iter().flatten());
    let fleet = |mut kinds: [Vehicles; 2]| {
        let weight = if runs_in(kinds) > 0.0 { weight } else { 1.0 };
        kinds.iter_mut().zip(all).for_each(|(own, of_all)| own.add(of_all, weight / runs_in(all)));
        let room = |kind: Vehicles| match kind.runs > 0.0 {
            true => Room {
                share: kind.runs / runs_in(kinds),
                seats: kind.seats / kind.runs,
                full: levels.start_of(Crowding::Full) * kind.runs / kind.inverses,
            },
            false => Room::default(),
        };
        let capacity = runs_in(kinds) / (kinds[0].inverses + kinds[1].inverses);
        Fleet { capacity, rooms: kinds.map(room) }
    };
    own.map(|trips| trips.into_iter().map(fleet).collect())
}

fn runs_in([smaller, larger]: [Vehicles; 2]) -> f64 {
    smaller.runs + larger.runs
}

/// How many runs the pattern's mix counts as: none where each trip keeps to one kind of vehicle, and
/// many where it gets them by chance.
fn prior_weight<'a>(
    forecaster: &Forecaster,
    all: [Vehicles; 2],
    trips: impl Iterator<Item = &'a [Vehicles; 2]>,
) -> f64 {
    let mixing = |kinds: [Vehicles; 2]| kinds[0].runs * kinds[1].runs / runs_in(kinds);
    let by_chance = mixing(all) / runs_in(all);
    let (mut within, mut repeats) = (0.0, 0.0);
    for &kinds in trips.filter(|&&kinds| runs_in(kinds) > 0.0) {
        within += mixing(kinds);
        repeats += runs_in(kinds) - 1.0;
    }
    if by_chance == 0.0 || repeats == 0.0 {
        return 0.0;
    }
    let share = (within / repeats / by_chance).min(1.0);
    (share / (1.0 - share)).min(forecaster.parameters.trips.greatest_prior)
}

fn unseen(forecaster: &Forecaster, line: LineIx) -> Fleet {
    let levels = forecaster.settings.crowding_levels;
    let capacity = forecaster.settings.capacities[line.index()];
    let [seats, full] = [Crowding::StandingRoom, Crowding::Full].map(|at| levels.start_of(at));
    let room = Room { share: 1.0, seats: seats * capacity, full: full * capacity };
    Fleet { capacity, rooms: [room, Room::default()] }
}
