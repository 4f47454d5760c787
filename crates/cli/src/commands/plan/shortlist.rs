//! Picks, from all Pareto-optimal journeys, the few that a rider would tell apart.

use elbowroom_router::{Journey, JourneyLeg, PlanOptions, RideLeg};

/// Without a window, at most this many are shown.
const MOST_SHOWN: usize = 4;

/// The gains that a rider notices. Each extra transfer has to earn as much again.
const NOTICEABLE_DENSITY: f64 = 0.05;
const NOTICEABLE_METRES: f64 = 150.0;

/// A journey is not shown if it costs more minutes than this, and than the longest wait.
const LONGEST_DELAY: u32 = 60;

/// The best on time first.
pub fn shortlist<'a>(journeys: &'a [Journey], options: &PlanOptions) -> Vec<&'a Journey> {
    let mut ranked: Vec<&Journey> = journeys.iter().collect();
    ranked.sort_by_key(|journey| (minutes(journey, options).1, journey.transfers));
    let mut shown: Vec<&Journey> = Vec::new();
    for journey in ranked {
        if shown.iter().all(|faster| differs(journey, faster, options)) {
            shown.push(journey);
        }
    }
    if options.window_minutes == 0 { thinned(&shown) } else { shown }
}

/// The first, the roomiest and the one with the fewest transfers, and the next fastest beside them.
fn thinned<'a>(journeys: &[&'a Journey]) -> Vec<&'a Journey> {
    let all = 0..journeys.len();
    let roomiest = all.clone().min_by(|&a, &b| journeys[b].degree.total_cmp(&journeys[a].degree));
    let simplest = all.clone().min_by_key(|&index| journeys[index].transfers);
    let mut kept: Vec<usize> = all.collect();
    kept.sort_by_key(|&index| ![Some(0), roomiest, simplest].contains(&Some(index)));
    kept.truncate(MOST_SHOWN);
    kept.sort_unstable();
    kept.into_iter().map(|index| journeys[index]).collect()
}

/// How many minutes later a journey arrives than another; with `arrive_by`, how many earlier it
/// leaves.
pub fn delay(journey: &Journey, other: &Journey, options: &PlanOptions) -> i64 {
    minutes(journey, options).1 - minutes(other, options).1
}

pub fn fullest(journey: &Journey) -> Option<&RideLeg> {
    journey.rides().map(|leg| &leg.ride).max_by(|a, b| a.density.total_cmp(&b.density))
}

/// In whole metres.
pub fn longest_walk(journey: &Journey) -> f64 {
    let walks = journey.legs.iter().filter_map(|leg| match leg {
        JourneyLeg::Walk(leg) => Some(leg.walk.metres.round()),
        _ => None,
    });
    walks.fold(0.0, f64::max)
}

fn differs(journey: &Journey, faster: &Journey, options: &PlanOptions) -> bool {
    let leaves_later = minutes(journey, options).0 > minutes(faster, options).0;
    if faster.degree == 0.0 || options.window_minutes > 0 && leaves_later {
        return true;
    }
    let price = 1.0 + f64::from(journey.transfers.saturating_sub(faster.transfers));
    let density = |journey| fullest(journey).map_or(0.0, |ride| ride.density);
    let noticeable = density(faster) - density(journey) >= NOTICEABLE_DENSITY * price
        || longest_walk(faster) - longest_walk(journey) >= NOTICEABLE_METRES * price;
    let is_better =
        journey.transfers < faster.transfers || journey.degree > faster.degree && noticeable;
    is_better
        && delay(journey, faster, options) <= LONGEST_DELAY.max(options.max_wait_minutes).into()
}

/// A journey's start and end in the direction of the search, as the clock shows them.
fn minutes(journey: &Journey, options: &PlanOptions) -> (i64, i64) {
    let [departure, arrival] =
        [journey.departure, journey.arrival].map(|time| time.timestamp().div_euclid(60));
    if options.arrive_by { (-arrival, -departure) } else { (departure, arrival) }
}
