//! Groups one card's taps: those who got on together, and their exits.

use elbowroom_model::RejectReason;

use crate::day::{Clock, Day};
use crate::records::{Named, Reject, Tap};

/// A party, as indexes into its card's taps.
#[derive(Clone, Copy)]
pub(super) struct PartyTaps {
    pub leader: usize,
    pub exit: Option<usize>,
    pub riders: u16,
    /// It got on with the group before it, and tapped out elsewhere.
    pub has_parted: bool,
    /// Its boarding taps that no exit has ended yet.
    open_exits: u16,
}

impl PartyTaps {
    fn led_by(leader: usize, taps: &[Tap]) -> Self {
        Self { leader, exit: None, riders: taps[leader].riders, has_parted: false, open_exits: 1 }
    }
}

#[derive(Clone, Copy)]
pub(super) struct Membership {
    pub group: usize,
    pub tap: usize,
}

/// It is reused from card to card.
#[derive(Default)]
pub(super) struct Grouping {
    /// In order of time.
    pub groups: Vec<PartyTaps>,
    /// Of each accepted tap, in order of group. A leader comes first, and exits last.
    pub memberships: Vec<Membership>,
}

impl Grouping {
    /// `taps` are one card's, in order of time.
    pub(super) fn regroup(&mut self, day: &Day, taps: &[Tap], rejects: &mut Vec<Reject>) {
        self.groups.clear();
        self.memberships.clear();
        for (index, tap) in taps.iter().enumerate().filter(|(_, tap)| !tap.is_exit) {
            match self.groups.last_mut() {
                Some(group) if is_companion(day, taps, group.leader, index) => {
                    group.riders = group.riders.saturating_add(tap.riders);
                    group.open_exits = group.open_exits.saturating_add(1);
                }
                _ => self.groups.push(PartyTaps::led_by(index, taps)),
            }
            self.memberships.push(Membership { group: self.groups.len() - 1, tap: index });
        }
        for (index, exit) in taps.iter().enumerate().filter(|(_, tap)| tap.is_exit) {
            let Some(group) = self.group_for_exit(day, taps, index) else {
                rejects.push(Reject { origin: exit.origin, reason: RejectReason::UnpairedExit });
                continue;
            };
            let group = self.part_if_elsewhere(day, taps, group, exit);
            self.groups[group].exit.get_or_insert(index);
            self.groups[group].open_exits -= 1;
            self.memberships.push(Membership { group, tap: index });
        }
        self.memberships.sort_by_key(|member| member.group);
    }

    /// Companions get off together unless their exits say otherwise. Returns the exit's group.
    fn part_if_elsewhere(&mut self, day: &Day, taps: &[Tap], group: usize, exit: &Tap) -> usize {
        let PartyTaps { leader, exit: first_exit, .. } = self.groups[group];
        let same_gate = day.parameters.parties.same_gate;
        if first_exit.is_none_or(|first| taps[first].place.is_within(same_gate, &exit.place)) {
            return group;
        }
        let is_companion = |member: &Membership| {
            member.group == group && member.tap != leader && !taps[member.tap].is_exit
        };
        let Some(companion) = self.memberships.iter().rposition(is_companion) else { return group };
        for later in self.memberships.iter_mut().filter(|member| member.group > group) {
            later.group += 1;
        }
        self.memberships[companion].group = group + 1;
        let parted = PartyTaps::led_by(self.memberships[companion].tap, taps);
        self.groups[group].riders = self.groups[group].riders.saturating_sub(parted.riders);
        self.groups[group].open_exits -= 1;
        self.groups.insert(group + 1, PartyTaps { has_parted: true, ..parted });
        group + 1
    }

    /// The latest open boarding that fits. An exit may be logged after the next boarding, and on
    /// a coarse clock before its own.
    fn group_for_exit(&self, day: &Day, taps: &[Tap], index: usize) -> Option<usize> {
        let limits = &day.parameters.parties;
        let exit = &taps[index];
        if exit.card.is_none() || !exit.place.is_located() && exit.vehicle.is_none() {
            return None;
        }
        let entry_of = |group: usize| &taps[self.groups[group].leader];
        let earlier = self.groups.partition_point(|group| group.leader < index);
        let at_once =
            (earlier..self.groups.len()).take(1).filter(|&group| entry_of(group).time == exit.time);
        let mut open = (0..earlier).rev().take(limits.exit_reach).chain(at_once).filter(|&group| {
            self.groups[group].open_exits > 0
                && exit.time - entry_of(group).time <= limits.longest_ride
                && could_end(entry_of(group), exit)
        });
        // With no vehicle, the tap may be at a gate, behind which riders change lines unseen.
        let may_have_changed =
            |group: usize| group + 1 == earlier && entry_of(group).vehicle.is_none();
        open.clone().find(|&group| is_on_its_line(day, entry_of(group), exit)).or_else(|| {
            open.find(|&group| exit.place.line == Named::Blank || may_have_changed(group))
        })
    }
}

fn is_on_its_line(day: &Day, entry: &Tap, exit: &Tap) -> bool {
    match (entry.place.line, exit.place.line, exit.place.stop) {
        // The driver may sign in late, and the vehicle go on as another line.
        _ if entry.vehicle.is_some()
            && (entry.vehicle, entry.sub_vehicle) == (exit.vehicle, exit.sub_vehicle) =>
        {
            true
        }
        (Named::Known(_), Named::Blank, Named::Known(stop)) => {
            let mut calls = day.city.calls_at(stop).iter();
            calls.any(|&(pattern, _)| entry.place.allows(day.city, pattern))
        }
        // A validator that had not been signed in yet was still on the same vehicle.
        (Named::Blank, Named::Known(_), _) => {
            entry.vehicle.is_some() && entry.vehicle == exit.vehicle
        }
        (line, exit_line, _) => line == exit_line,
    }
}

fn could_end(entry: &Tap, exit: &Tap) -> bool {
    let may_be_one_vehicle = entry.vehicle.zip(exit.vehicle).is_none_or(|(on, off)| on == off);
    let has_moved = entry.place.point.is_none() || entry.place.point != exit.place.point;
    may_be_one_vehicle && has_moved && entry.alight_place.is_none()
}

fn is_companion(day: &Day, taps: &[Tap], leader: usize, index: usize) -> bool {
    let limits = &day.parameters.parties;
    let first = &taps[leader];
    let tap = &taps[index];
    let is_at_one_place = first.place.stop.known() == tap.place.stop.known()
        && first.place.is_within(limits.same_gate, &tap.place);
    day.clock != Clock::Hours
        && tap.time - first.time <= limits.companion_gap
        && first.vehicle == tap.vehicle
        && first.place.line == tap.place.line
        && first.alight_place == tap.alight_place
        && (tap.vehicle.is_some() || is_at_one_place)
        && taps[leader..index].iter().all(|between| !between.is_exit)
}
