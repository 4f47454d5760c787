//! Where each rider stands among those who set out on the same trip.

use super::riders::Journey;
use super::service::Service;

/// Its multiples spread evenly from 0 to 1, however many are taken.
const GOLDEN_RATIO: f64 = 0.618_033_988_749_895;

/// Those with the same two stops come together, so that each such group is spread evenly too.
type Ticket = (u32, u32, u64);

/// By old trip. The first of like tickets counts how many of them have been given their share.
pub(super) struct Queues(Vec<Vec<(Ticket, u32)>>);

impl Queues {
    pub(super) fn empty(old: &Service) -> Self {
        Self(vec![Vec::new(); old.trips.len()])
    }

    pub(super) fn add(&mut self, journeys: &[Journey]) {
        for (trip, ticket) in journeys.iter().filter_map(ticket) {
            self.0[trip].push((ticket, 0));
        }
    }

    pub(super) fn sorted(mut self) -> Self {
        self.0.iter_mut().for_each(|queue| queue.sort_unstable());
        self
    }

    /// From 0 to 1; `None` for a journey that is on no trip.
    pub(super) fn next_share(&mut self, journey: &Journey) -> Option<f64> {
        let (trip, ticket) = ticket(journey)?;
        let queue = &mut self.0[trip];
        let first_alike = queue.partition_point(|(other, _)| *other < ticket);
        let (_, given) = &mut queue[first_alike];
        let earlier = first_alike + *given as usize;
        *given += 1;
        Some((0.5 + earlier as f64 * GOLDEN_RATIO).fract())
    }
}

fn ticket(journey: &Journey) -> Option<(usize, Ticket)> {
    let ride = journey.rides.first()?.ride;
    Some((ride.trip, (ride.from as u32, ride.to as u32, journey.lot)))
}
