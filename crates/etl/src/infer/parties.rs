//! Groups one card's taps into parties: those who got on together, and their exits.

use elbowroom_model::RejectReason;

use super::records::{NO_CARD, NONE, Reject, Tap, UNKNOWN_LINE};
use super::{Clock, Day};

/// A card that is passed back taps again within this time.
const COMPANION_SECONDS: i32 = 120;
const LONGEST_RIDE_SECONDS: i32 = 5 * 3600;
/// How many boardings back an exit looks for its own.
const EXIT_REACH: usize = 3;

/// Indexes into the card's taps.
#[derive(Clone, Copy)]
pub struct Party {
    pub leader: usize,
    pub exit: Option<usize>,
    pub riders: u16,
    /// It got on with the party before it, and tapped out elsewhere.
    pub has_parted: bool,
    open_exits: u16,
}

#[derive(Default)]
pub struct Parties {
    /// In order of time.
    pub parties: Vec<Party>,
    /// Each accepted tap with its party, in order of party; the leader comes first.
    pub members: Vec<(usize, usize)>,
}

impl Parties {
    pub fn group(&mut self, day: &Day, taps: &[Tap], rejects: &mut Vec<Reject>) {
        self.parties.clear();
        self.members.clear();
        for (index, tap) in taps.iter().enumerate().filter(|(_, tap)| tap.is_exit == 0) {
            match self.parties.last_mut() {
                Some(party) if is_companion(taps, party.leader, index, day.clock) => {
                    party.riders = party.riders.saturating_add(tap.riders);
                    party.open_exits = party.open_exits.saturating_add(1);
                }
                _ => self.parties.push(Party {
                    leader: index,
                    exit: None,
                    riders: tap.riders,
                    has_parted: false,
                    open_exits: 1,
                }),
            }
            self.members.push((self.parties.len() - 1, index));
        }
        for (index, exit) in taps.iter().enumerate().filter(|(_, tap)| tap.is_exit != 0) {
            match self.party_for_exit(day, taps, index) {
                Some(party) => {
                    let party = self.part_if_elsewhere(taps, party, exit);
                    self.parties[party].exit.get_or_insert(index);
                    self.parties[party].open_exits -= 1;
                    self.members.push((party, index));
                }
                None => {
                    rejects.push(Reject { origin: exit.origin, reason: RejectReason::UnpairedExit })
                }
            }
        }
        self.members.sort_by_key(|&(party, _)| party);
    }

    /// Companions get off together unless their exits say otherwise. Returns the party for the exit.
    fn part_if_elsewhere(&mut self, taps: &[Tap], party: usize, exit: &Tap) -> usize {
        let Party { leader, exit: first_exit, .. } = self.parties[party];
        let is_elsewhere =
            first_exit.is_some_and(|first| !taps[first].at.point.is_within(100.0, exit.at.point));
        let is_companion =
            |&(of, tap): &(usize, usize)| of == party && tap != leader && taps[tap].is_exit == 0;
        let Some(member) = self.members.iter().rposition(is_companion).filter(|_| is_elsewhere)
        else {
            return party;
        };
        let (leader, riders) = (self.members[member].1, taps[self.members[member].1].riders);
        self.members.iter_mut().filter(|member| member.0 > party).for_each(|member| member.0 += 1);
        self.members[member].0 = party + 1;
        self.parties[party].riders = self.parties[party].riders.saturating_sub(riders);
        self.parties[party].open_exits -= 1;
        self.parties.insert(
            party + 1,
            Party { leader, exit: None, riders, has_parted: true, open_exits: 1 },
        );
        party + 1
    }

    /// The latest open boarding that fits. An exit may be logged after the next boarding, and on
    /// a coarse clock before its own.
    fn party_for_exit(&self, day: &Day, taps: &[Tap], index: usize) -> Option<usize> {
        let exit = &taps[index];
        if exit.card == NO_CARD || !exit.at.is_located() {
            return None;
        }
        let earlier = self.parties.partition_point(|party| party.leader < index);
        let as_early = (earlier..self.parties.len())
            .take(1)
            .filter(|&party| taps[self.parties[party].leader].time == exit.time);
        let open = (0..earlier).rev().take(EXIT_REACH).chain(as_early).filter(|&party| {
            let entry = &taps[self.parties[party].leader];
            self.parties[party].open_exits > 0
                && exit.time - entry.time <= LONGEST_RIDE_SECONDS
                && could_end(entry, exit)
        });
        let on_its_line = |&party: &usize| {
            let line = taps[self.parties[party].leader].at.line;
            let calls_there = |stop| {
                day.map
                    .calls_at(stop)
                    .iter()
                    .any(|call| day.map.patterns_of(line).contains(&call.0))
            };
            line == exit.at.line
                || exit.at.line == NONE
                    && line < UNKNOWN_LINE
                    && exit.at.stop != NONE
                    && calls_there(exit.at.stop)
        };
        // Behind the gates, a rider may have changed lines without a tap.
        let behind_gates = |&party: &usize| {
            party + 1 == earlier && taps[self.parties[party].leader].vehicle == NONE
        };
        open.clone()
            .find(on_its_line)
            .or_else(|| open.clone().find(|party| exit.at.line == NONE || behind_gates(party)))
    }
}

fn could_end(entry: &Tap, exit: &Tap) -> bool {
    let same_vehicle =
        entry.vehicle == exit.vehicle || entry.vehicle == NONE || exit.vehicle == NONE;
    same_vehicle
        && entry.alight_stop == NONE
        && (entry.at.point != exit.at.point || !entry.at.point.is_known())
}

fn is_companion(taps: &[Tap], leader: usize, index: usize, clock: Clock) -> bool {
    let (first, tap) = (&taps[leader], &taps[index]);
    let same_place = first.at.stop == tap.at.stop && first.at.point.is_within(100.0, tap.at.point);
    clock != Clock::Hours
        && tap.time - first.time <= COMPANION_SECONDS
        && (first.vehicle, first.at.line, first.alight_stop)
            == (tap.vehicle, tap.at.line, tap.alight_stop)
        && (tap.vehicle != NONE || same_place)
        && taps[leader..index].iter().all(|between| between.is_exit == 0)
}
