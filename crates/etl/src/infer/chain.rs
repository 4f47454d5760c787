//! The pass by card: each boarding learns what its card did before and after it.

use bytemuck::Zeroable;

use super::Day;
use super::habits::{Footprint, Habits};
use super::parties::{Parties, Party};
use super::plane::Point;
use super::records::{Boarding, CLUES, ClueKind, Member, NO_CARD, NO_TIME, NONE, Reject, Tap};

/// A card with more boardings in a day is shared, as a driver's or a test card is.
const MOST_BOARDINGS: usize = 40;
/// A next boarding within this time is more likely a transfer than the end of a stay.
const TRANSFER_SECONDS: i32 = 60 * 60;
/// A place this near the boarding tells nothing of where the rider went.
const SAME_PLACE_METRES: f32 = 150.0;
/// A place this near an earlier clue repeats it.
const SAME_CLUE_METRES: f32 = 500.0;

#[derive(Default)]
pub struct Chained {
    pub members: Vec<Member>,
    pub boardings: Vec<Boarding>,
    pub footprints: Vec<Footprint>,
}

/// `taps` are one bucket's, cleaned.
pub fn chain(
    day: &Day,
    bucket: usize,
    taps: &[Tap],
    earlier_days: &[Vec<Footprint>],
    rejects: &mut Vec<Reject>,
) -> Chained {
    let mut chained = Chained {
        members: Vec::with_capacity(taps.len()),
        boardings: Vec::with_capacity(taps.len()),
        footprints: Vec::with_capacity(taps.len()),
    };
    let (mut habits, mut grouped) = (Habits::new(earlier_days), Parties::default());
    for taps in taps.chunk_by(|one, other| one.card == other.card && one.card != NO_CARD) {
        grouped.group(day, taps, rejects);
        let is_one_rider = taps[0].card != NO_CARD && grouped.parties.len() <= MOST_BOARDINGS;
        if is_one_rider {
            habits.recall(taps[0].card);
            chained.footprints.extend(
                grouped.parties.iter().flat_map(|party| footprints(day, taps, party)).flatten(),
            );
        }
        for members in grouped.members.chunk_by(|one, other| one.0 == other.0) {
            let index = members[0].0;
            let members = members.iter().map(|&(_, tap)| &taps[tap]);
            let mut boarding = boarding(day, taps, &grouped.parties[index]);
            (boarding.bucket, boarding.party) = (bucket as u16, chained.boardings.len() as u32);
            if is_one_rider {
                add_clues(day, &mut boarding, taps, &grouped.parties, index, &mut habits);
            }
            chained.boardings.push(boarding);
            chained.members.extend(members.enumerate().map(|(rank, tap)| member(tap, rank == 0)));
        }
    }
    chained
}

fn member(tap: &Tap, leads: bool) -> Member {
    let riders = if tap.is_exit == 0 { tap.riders } else { 0 };
    Member {
        card: tap.card,
        id: tap.id,
        origin: tap.origin,
        time: tap.time,
        riders,
        leads: leads.into(),
    }
}

/// The stop, point and time of a party's exit, as far as they are known.
fn exit(day: &Day, taps: &[Tap], party: &Party) -> (u32, Point, i32) {
    match (party.exit.map(|exit| &taps[exit]), taps[party.leader].alight_stop) {
        (Some(exit), _) => (exit.at.stop, exit.at.point, exit.time),
        (None, NONE) => (NONE, Point::NOWHERE, NO_TIME),
        (None, stop) => (stop, day.map.points[stop as usize], NO_TIME),
    }
}

fn footprints(day: &Day, taps: &[Tap], party: &Party) -> [Option<Footprint>; 2] {
    let tap = &taps[party.leader];
    [
        Footprint::new(tap.card, tap.at.point, tap.time, false),
        Footprint::new(tap.card, exit(day, taps, party).1, tap.time, true),
    ]
}

fn boarding(day: &Day, taps: &[Tap], party: &Party) -> Boarding {
    let tap = &taps[party.leader];
    let (exit_stop, exit_point, exit_time) = exit(day, taps, party);
    let row = u64::from(tap.origin.file) << 32 | u64::from(tap.origin.row);
    Boarding {
        order: day.texts.stand_in(tap.id).unwrap_or(row),
        time: tap.time,
        vehicle: tap.vehicle,
        at: tap.at,
        riders: party.riders,
        exit_stop,
        exit_point,
        exit_time,
        next_time: NO_TIME,
        run: NONE,
        ..Boarding::zeroed()
    }
}

fn add_clues(
    day: &Day,
    boarding: &mut Boarding,
    taps: &[Tap],
    parties: &[Party],
    index: usize,
    habits: &mut Habits,
) {
    let tap_of = |party: &Party| &taps[party.leader];
    let (from, time) = (boarding.at.point, boarding.time);
    let link = match parties[index + 1..].iter().find(|party| !party.has_parted).map(tap_of) {
        Some(next) => {
            boarding.next_time = next.time;
            let kind = if next.time - time <= TRANSFER_SECONDS + day.clock.seconds() {
                ClueKind::Transfer
            } else {
                ClueKind::Next
            };
            (kind, next.at.point)
        }
        None => (ClueKind::First, tap_of(&parties[0]).at.point),
    };
    let mut offer = |(kind, point): (ClueKind, Point)| {
        let slot = usize::from(boarding.clue_count);
        let is_new = !point.is_within(SAME_PLACE_METRES, from)
            && boarding.clues[..slot].iter().all(|clue| !clue.is_within(SAME_CLUE_METRES, point));
        if slot < CLUES && point.is_known() && is_new && day.evidence.uses(kind) {
            (boarding.clues[slot], boarding.clue_kinds[slot]) = (point, kind as u8);
            boarding.clue_count += 1;
        }
        usize::from(boarding.clue_count) < CLUES
    };
    offer(link);
    let others = parties
        .iter()
        .skip(index + 2)
        .chain(&parties[..index])
        .map(|party| (ClueKind::SameDay, tap_of(party).at.point));
    habits.destinations(from, time).chain(others).all(offer);
    if matches!(boarding.clues().next(), Some((ClueKind::Next | ClueKind::First, _)))
        && day.evidence.habit
    {
        let usual = habits.usual(link.1);
        boarding.to_usual = [(usual.x - link.1.x) as i16, (usual.y - link.1.y) as i16];
    }
}
