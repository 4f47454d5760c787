//! Picks, from all Pareto-optimal journeys, the few that a rider would tell apart.

use elbowroom_router::{Journey, PlanOptions};

/// Without a window, at most this many are shown.
const MOST_SHOWN: usize = 4;

/// A gain in degree that a rider notices: about five points of occupancy on a half-empty bus. Each
/// extra transfer has to earn as much again.
const NOTICEABLE_DEGREE: f64 = 0.025;

/// Saving a transfer is not shown if it costs more minutes than this, and than the longest wait.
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

fn differs(journey: &Journey, faster: &Journey, options: &PlanOptions) -> bool {
    let extra_transfers = f64::from(journey.transfers.saturating_sub(faster.transfers));
    let roomier = journey.degree - faster.degree >= NOTICEABLE_DEGREE * (1.0 + extra_transfers);
    let is_better = roomier || journey.transfers < faster.transfers || faster.degree == 0.0;
    if options.window_minutes > 0 && minutes(journey, options).0 > minutes(faster, options).0 {
        return true;
    }
    let patience = LONGEST_DELAY.max(options.max_wait_minutes);
    is_better && (faster.degree == 0.0 || delay(journey, faster, options) <= patience.into())
}

/// A journey's start and end in the direction of the search, as the clock shows them.
fn minutes(journey: &Journey, options: &PlanOptions) -> (i64, i64) {
    let [departure, arrival] =
        [journey.departure, journey.arrival].map(|time| time.timestamp().div_euclid(60));
    if options.arrive_by { (-arrival, -departure) } else { (departure, arrival) }
}
