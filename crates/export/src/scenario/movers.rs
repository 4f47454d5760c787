//! The riders whose trip no longer suits them. They take what room the others have left, in the
//! order in which they come to their stops.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use elbowroom_model::Result;
use rayon::prelude::*;

use super::choice::{Choices, RELIEF, Stage, Way};
use super::detours::Detours;
use super::loads::TripLoads;
use super::tally::{Journeys, Tally};

pub(super) struct Mover {
    pub riders: f64,
    pub lot: u64,
    /// When the last stage ended.
    pub time: i32,
    /// Those that are still to come.
    pub stages: Vec<Stage>,
    pub last_walk: i32,
    pub arrival_before: i32,
    pub has_searched: bool,
    /// Some who choose again end up on their own trips.
    pub has_moved: bool,
}

/// The riders that a new trip holds.
pub(super) struct Room {
    pub capacity: f64,
    /// The most that it takes, which is more than its capacity if it was seen to carry more.
    pub limit: f64,
}

/// `room` is by new trip. `after` has the riders who kept their trips, and gains the movers.
pub(super) fn board_movers(
    mut movers: Vec<Mover>,
    choices: &Choices,
    room: &[Room],
    after: &mut Tally,
    journeys: &mut Journeys,
) -> Result<()> {
    movers.sort_by_key(|mover| mover.lot);
    let mut detours = LazyDetours { choices, made: None };
    search_ahead(&mut movers, choices, &mut detours)?;
    let mut queue = BinaryHeap::from_iter(
        movers.iter().enumerate().map(|(index, mover)| Reverse((mover.ready(), index))),
    );
    while let Some(Reverse((ready, index))) = queue.pop() {
        let mover = &mut movers[index];
        let Some(stage) = mover.stages.first() else {
            journeys.moved += if mover.has_moved { mover.riders } else { 0.0 };
            journeys.seconds_later +=
                mover.riders * f64::from(mover.time + mover.last_walk - mover.arrival_before);
            continue;
        };
        let ways = choices.ways(stage, ready);
        if let Some((way, is_first_choice)) = way_with_room(&ways, stage, room, &after.loads) {
            let is_left_behind = stage.is_left_behind(way, is_first_choice);
            after.board(way.ride, stage.riders, ready + way.walks[0], is_left_behind);
            mover.has_moved |= stage.habit.is_none_or(|habit| habit.trip != Some(way.ride.trip));
            mover.time = way.arrival();
            mover.stages.remove(0);
        } else if !ways.is_empty() {
            journeys.without_room += mover.riders;
            continue;
        } else if mover.has_searched {
            journeys.without_way += mover.riders;
            continue;
        } else {
            mover.search(detours.get()?, 0, ready)?;
        }
        queue.push(Reverse((mover.ready(), index)));
    }
    Ok(())
}

/// The way that a rider takes, and whether the best of `ways` could have taken them.
fn way_with_room<'a>(
    ways: &'a [Way],
    stage: &Stage,
    room: &[Room],
    loads: &TripLoads,
) -> Option<(&'a Way, bool)> {
    let fits = |way: &Way, most: f64| {
        let on_board = loads.fullest_on(way.ride);
        // One row of a sample may stand for more riders than a vehicle holds.
        on_board + stage.riders <= most + 1e-6 || on_board < 1.0
    };
    let first = ways.iter().position(|way| fits(way, room[way.ride.trip].limit))?;
    let is_soon = |way: &Way| (way.arrival() - ways[first].arrival()).abs() <= RELIEF;
    let roomy = ways.iter().find(|way| is_soon(way) && fits(way, room[way.ride.trip].capacity));
    Some((roomy.unwrap_or(&ways[first]), first == 0))
}

/// Most searches can be foreseen before anybody boards, and those run side by side.
fn search_ahead(movers: &mut [Mover], choices: &Choices, detours: &mut LazyDetours) -> Result<()> {
    let lost = |mover: &Mover| first_without_way(choices, mover);
    if movers.par_iter().all(|mover| lost(mover).is_none()) {
        return Ok(());
    }
    let detours = detours.get()?;
    movers.par_iter_mut().try_for_each(|mover| match lost(mover) {
        Some((stage, ready)) => mover.search(detours, stage, ready),
        None => Ok(()),
    })
}

/// Making them writes a whole snapshot, and most scenarios need no detour.
struct LazyDetours<'a> {
    choices: &'a Choices<'a>,
    made: Option<Detours<'a>>,
}

impl<'a> LazyDetours<'a> {
    fn get(&mut self) -> Result<&Detours<'a>> {
        match &mut self.made {
            Some(detours) => Ok(detours),
            none => Ok(none.insert(Detours::new(self.choices)?)),
        }
    }
}

impl Mover {
    fn ready(&self) -> i32 {
        self.time + self.stages.first().map_or(0, |stage| stage.seconds_before)
    }

    /// Replaces the stages from one on, if there is another way. The rider is there at `ready`.
    fn search(&mut self, detours: &Detours, stage: usize, ready: i32) -> Result<()> {
        self.has_searched = true;
        let Some(mut detour) = detours.instead_of(&self.stages[stage..], ready)? else {
            return Ok(());
        };
        let first_wait = detour
            .stages
            .first_mut()
            .map_or(&mut detour.last_walk, |first| &mut first.seconds_before);
        *first_wait += self.stages[stage].seconds_before;
        self.stages.splice(stage.., detour.stages);
        self.last_walk = detour.last_walk;
        self.has_moved = true;
        Ok(())
    }
}

/// The stage for which there would be no vehicle even if all had room, and when the rider is ready for it.
fn first_without_way(choices: &Choices, mover: &Mover) -> Option<(usize, i32)> {
    let mut time = mover.time;
    for (index, stage) in mover.stages.iter().enumerate() {
        let ready = time + stage.seconds_before;
        match choices.ways(stage, ready).first() {
            Some(way) => time = way.arrival(),
            None => return Some((index, ready)),
        }
    }
    None
}
