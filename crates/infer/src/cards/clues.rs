//! The places that a party may have been heading for, the most telling first.

use super::habits::CardHistory;
use super::parties::PartyTaps;
use crate::day::Day;
use crate::parameters::{CLUES, Parameters, Settings};
use crate::records::{Clue, ClueKind, Party, StartHints, Tap};

/// A card's taps of the day, and their groups.
#[derive(Clone, Copy)]
pub(super) struct CardDay<'a> {
    pub taps: &'a [Tap],
    pub groups: &'a [PartyTaps],
}

/// `party` is the card's group number `index`.
pub(super) fn add_clues(
    day: &Day,
    party: &mut Party,
    CardDay { taps, groups }: CardDay,
    index: usize,
    history: &mut CardHistory,
) {
    let clue_at = |kind, group: &PartyTaps| {
        Some(Clue { kind, point: taps[group.leader].place.point?, visits: None })
    };
    let link = match groups[index + 1..].iter().find(|group| !group.has_parted) {
        Some(next) => {
            let next_time = taps[next.leader].time;
            party.next_time = Some(next_time);
            let soon = day.parameters.clues.transfer_gap + day.clock.seconds();
            let is_soon = next_time - party.time <= soon;
            clue_at(if is_soon { ClueKind::Transfer } else { ClueKind::AfterStay }, next)
        }
        None => clue_at(ClueKind::FirstBoarding, &groups[0]),
    };
    let others = groups.iter().skip(index + 2).chain(&groups[..index]);
    let others = others.filter_map(|group| clue_at(ClueKind::OtherBoarding, group));
    let habits = history.destinations(party.place.point, party.time);

    let mut taken = 0;
    for clue in link.into_iter().chain(habits).chain(others) {
        if is_used(&day.parameters.settings, clue.kind) && tells_something_new(day, party, clue) {
            party.clues[taken] = Some(clue);
            taken += 1;
        }
        if taken == CLUES {
            break;
        }
    }

    if day.parameters.settings.uses_habit {
        party.clues.iter_mut().flatten().for_each(|clue| clue.visits = history.visits(clue.point));
    }
    if party.place.stop_margin.is_some() {
        let earlier = index.checked_sub(1).map(|earlier| &taps[groups[earlier].leader]);
        party.start_hints = start_hints(day, party, earlier, history);
    }

    // A stop is only near the rider's door. The mean of many days' stops is nearer.
    if let Some(Clue { kind: ClueKind::AfterStay | ClueKind::FirstBoarding, point, .. }) =
        party.clues[0]
        && day.parameters.settings.uses_habit
    {
        let usual = history.usual(point);
        party.to_usual = [(usual.x - point.x) as i16, (usual.y - point.y) as i16];
    }
}

fn start_hints(
    day: &Day,
    party: &Party,
    earlier: Option<&Tap>,
    history: &CardHistory,
) -> StartHints {
    let to_usual_stop =
        party.place.point.filter(|_| day.parameters.settings.uses_habit).and_then(|estimate| {
            let usual = history.usual_stop(estimate, day.parameters.alignment.habit_reach)?;
            Some([(usual.x - estimate.x) as i16, (usual.y - estimate.y) as i16])
        });
    let pattern = earlier.and_then(|tap| day.city.patterns_of(tap.place.line.known()?).first());
    StartHints { to_usual_stop, earlier_line: pattern.map(|&pattern| day.city.line_of(pattern)) }
}

fn is_used(settings: &Settings, kind: ClueKind) -> bool {
    match kind {
        ClueKind::Transfer | ClueKind::AfterStay => settings.uses_next_boarding,
        ClueKind::FirstBoarding => settings.uses_first_boarding,
        ClueKind::OtherBoarding => settings.uses_next_boarding && settings.uses_first_boarding,
        ClueKind::UsualDestination | ClueKind::FrequentPlace => settings.uses_habit,
    }
}

fn tells_something_new(day: &Day, party: &Party, clue: Clue) -> bool {
    let Parameters { clues, habits, .. } = day.parameters;
    party.place.point.is_none_or(|from| !clue.point.is_within(clues.too_near, from))
        && party.clues().all(|earlier| !earlier.point.is_within(habits.place_radius, clue.point))
}
