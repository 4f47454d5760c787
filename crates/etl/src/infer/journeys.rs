//! Joins each card's legs into journeys, and tells a transfer from an errand.

use elbowroom_model::{PatternIx, RejectReason};

use super::Day;
use super::plane::Point;
use super::records::{Member, Method, NO_CARD, Placed, Reject};

const LONGEST_TRANSFER_METRES: f32 = 1000.0;
const WALKING_METRES_PER_SECOND: f32 = 1.2;
/// A rider who could have caught an earlier vehicle with this much to spare was doing something else.
const SPARE_SECONDS: i32 = 480;
/// A journey whose legs add up to this many times its own length has turned back.
const MOST_CIRCUITY: f32 = 3.0;

pub struct Leg {
    pub tap: Member,
    pub ride: Placed,
    /// The line and number of the journey's first party, and this rider's rank in it.
    pub journey: (u32, u32, u32),
    pub journey_leg: u32,
}

#[derive(Default)]
pub struct Legs {
    pub legs: Vec<Leg>,
    pub exits: u64,
    pub rejects: Vec<Reject>,
}

struct Journey {
    card: u64,
    first: Placed,
    last: Placed,
    /// How many riders have been on each of its legs.
    riders: usize,
    legs: u32,
    metres: f32,
}

/// `members` are one bucket's, and `placed` has the result for each of its parties.
pub fn link(day: &Day, members: &[Member], mut placed: Vec<Placed>) -> Legs {
    placed.sort_unstable_by_key(|ride| ride.party);
    let mut out = Legs { legs: Vec::with_capacity(members.len()), ..Legs::default() };
    let mut open: Option<Journey> = None;
    for (party, ride) in members.chunk_by(|_, next| next.leads == 0).zip(placed) {
        let (riders, exits) = party.split_at(party.iter().take_while(|tap| tap.riders > 0).count());
        let mut reject = |taps: &[Member], reason| {
            out.rejects.extend(taps.iter().map(|tap| Reject { origin: tap.origin, reason }))
        };
        if ride.rejection().is_some() || ride.method != Method::Observed as u32 {
            reject(exits, RejectReason::UnpairedExit);
        } else {
            out.exits += exits.len() as u64;
        }
        if let Some(reason) = ride.rejection() {
            reject(riders, reason);
            open = None;
            continue;
        }
        let metres = start(day, &ride).metres_to(end(day, &ride));
        let journey = match open.take().filter(|journey| continues(day, journey, &riders[0], &ride))
        {
            Some(journey) => Journey {
                last: ride,
                riders: journey.riders.min(riders.len()),
                legs: journey.legs + 1,
                metres: journey.metres + metres,
                ..journey
            },
            None => Journey {
                card: riders[0].card,
                first: ride,
                last: ride,
                riders: riders.len(),
                legs: 1,
                metres,
            },
        };
        out.legs.extend(riders.iter().enumerate().map(|(rank, &tap)| {
            // A companion who joins on the way starts a journey of their own.
            let (first, journey_leg) =
                if rank < journey.riders { (&journey.first, journey.legs - 1) } else { (&ride, 0) };
            let ride = Placed { alight_time: ride.alight_time.max(tap.time), ..ride };
            Leg {
                tap,
                ride,
                journey: (day.map.line_of(PatternIx(first.pattern)), first.number, rank as u32),
                journey_leg,
            }
        }));
        open = Some(journey);
    }
    out
}

fn start(day: &Day, ride: &Placed) -> Point {
    day.map.shape(PatternIx(ride.pattern)).points[usize::from(ride.board_position)]
}

fn end(day: &Day, ride: &Placed) -> Point {
    day.map.points[ride.alight_stop as usize]
}

fn continues(day: &Day, journey: &Journey, tap: &Member, ride: &Placed) -> bool {
    if tap.card == NO_CARD || tap.card != journey.card {
        return false;
    }
    let last = &journey.last;
    let walk = end(day, last).metres_to(start(day, ride));
    let ready = last.alight_time
        + (walk.min(1e5) / WALKING_METRES_PER_SECOND) as i32
        + day.clock.seconds() / 2;
    let (before, now) = (PatternIx(last.pattern), PatternIx(ride.pattern));
    // On one line, only the end of a short turn makes a rider change.
    let had_to_change = day.map.line_of(before) != day.map.line_of(now)
        || before != now && usize::from(last.alight_position) + 1 >= day.map.shape(before).len();
    let ridden = journey.metres + start(day, ride).metres_to(end(day, ride));
    // A mere guess at the leg's end is no sign of turning back.
    let turns_back = ride.method != Method::SimilarRiders as u32
        && ridden > MOST_CIRCUITY * start(day, &journey.first).metres_to(end(day, ride));
    walk <= LONGEST_TRANSFER_METRES
        && tap.time - ready <= day.transfer_seconds
        && ride.earlier_departure < ready + SPARE_SECONDS + day.clock.seconds()
        && had_to_change
        && !turns_back
}
