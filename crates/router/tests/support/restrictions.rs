//! Random restrictions, and what they bar, for networks whose lines are buses or trams.

use elbowroom_model::{Line, Network, Stop, StopKind};
use elbowroom_router::Restrictions;
use rand::Rng;
use rand::seq::{IndexedRandom, IteratorRandom};

const TRAM: i32 = 0;
const BUS: i32 = 3;

/// Gives the lines modes, and closes some stops to wheelchairs.
pub(crate) fn vary(network: &mut Network, random: &mut impl Rng) {
    for line in &mut network.lines {
        line.route_type = Some(if random.random_bool(0.8) { BUS } else { TRAM });
    }
    for stop in &mut network.stops {
        stop.wheelchair = takes_wheelchair(random);
    }
}

pub(crate) fn takes_wheelchair(random: &mut impl Rng) -> Option<bool> {
    random.random_bool(0.5).then(|| random.random_bool(0.7))
}

/// More than half of them restrict nothing.
pub(crate) fn random(network: &Network, random: &mut impl Rng) -> Restrictions {
    let mut restrictions = Restrictions::default();
    if random.random_bool(0.55) {
        return restrictions;
    }
    let line = network.lines.choose(random).unwrap();
    let platforms = network.stops.iter().filter(|stop| stop.kind == StopKind::Stop);
    let stop = platforms.choose(random).unwrap();
    restrictions.modes.extend(random.random_bool(0.3).then(|| "bus".to_owned()));
    restrictions.avoid_lines.extend(random.random_bool(0.3).then(|| line.id.clone()));
    restrictions.avoid_stops.extend(random.random_bool(0.3).then(|| stop.id.clone()));
    restrictions.wheelchair = random.random_bool(0.3);
    restrictions.max_occupancy = *[None, None, Some(0.6), Some(0.8)].choose(random).unwrap();
    restrictions
}

pub(crate) fn allows_line(restrictions: &Restrictions, line: &Line) -> bool {
    (restrictions.modes.is_empty() || line.route_type == Some(BUS))
        && !restrictions.avoid_lines.contains(&line.id)
}

pub(crate) fn allows_stop(restrictions: &Restrictions, stop: &Stop) -> bool {
    let is_closed = restrictions.wheelchair && stop.wheelchair == Some(false);
    !is_closed && !restrictions.avoid_stops.contains(&stop.id)
}

pub(crate) fn allows_hop(restrictions: &Restrictions, occupancy: f64) -> bool {
    restrictions.max_occupancy.is_none_or(|most| occupancy <= most)
}
