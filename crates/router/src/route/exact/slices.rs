//! Bounds for the front. One that ignores crowding says little about roomy routes, which go the
//! long way round. So the degrees are cut into slices, and each slice is bounded on its own legs.

use std::array::from_fn;

use elbowroom_model::Degree;

use super::bounds::Backward;
use super::goal::{Key, key_of};
use super::measures::{LANES, Lanes, Lengths};
use crate::Result;
use crate::route::request::Request;

/// The bounds are kept apart for fewer rides than this.
const KEPT_ROUNDS: usize = 10;

const NO_WAY: i16 = i16::MAX;

/// The length that is left from each node, by slice and by the number of rides that are left.
pub(super) struct Slices<'a> {
    pub request: &'a Request<'a>,
    /// The least degree of each slice, descending.
    pub bottoms: [Degree; LANES],
    grain: u64,
    /// By rides: the values of the start.
    starts: Vec<Lanes>,
    /// By rides, then by node of a stop.
    rounds: Vec<Vec<Lanes>>,
    /// By node of a stop: the first of those rounds in which it has a way.
    fewest_rides: Vec<[u8; LANES]>,
    fewest_at_start: [u8; LANES],
    any_rides: Backward<'a, Lengths>,
}

impl<'a> Slices<'a> {
    pub(crate) fn new(request: &'a Request, highest: Degree) -> Result<Self> {
        let bottoms = slice_bottoms(request, highest);
        let grain = Lengths::grain(request);
        let mut slices = Self {
            request,
            bottoms,
            grain,
            starts: Vec::new(),
            rounds: Vec::new(),
            fewest_rides: vec![[0; LANES]; 2 * request.graph.stops as usize],
            fewest_at_start: [0; LANES],
            any_rides: Backward::new(request, Lengths::new(bottoms, grain)),
        };
        slices.keep_round();
        while slices.starts.len() as u32 <= request.max_rides && slices.any_rides.add_ride()? {
            slices.keep_round();
        }
        Ok(slices)
    }

    fn keep_round(&mut self) {
        self.starts.push(self.any_rides.start);
        if self.rounds.len() < KEPT_ROUNDS {
            let values = &self.any_rides.values()[self.request.graph.calls.len()..];
            if self.any_rides.start.contains(&NO_WAY) {
                count_no_way(self.fewest_rides.as_flattened_mut(), values.as_flattened());
                count_no_way(&mut self.fewest_at_start, &self.any_rides.start);
            }
            self.rounds.push(values.to_vec());
        }
    }

    /// By rides: a little more than the first slice's bound, which was rounded down.
    pub(crate) fn guesses(&self) -> Vec<Key> {
        let guess = |grains: u64| key_of((grains + grains / 32 + 1) * self.grain);
        let mut guesses: Vec<Key> =
            self.starts.iter().map(|start| guess(start[0] as u64)).collect();
        // One ride counts as none.
        guesses[0] = guesses[1.min(guesses.len() - 1)];
        guesses
    }

    /// With any number of rides. `None` if there is no way.
    #[inline]
    pub(crate) fn left(&self, lane: usize, node: u32) -> Option<Key> {
        let grains = self.any_rides.values()[node as usize][lane].min(self.any_rides.start[lane]);
        (grains != NO_WAY).then(|| self.key(grains))
    }

    /// From a stop's node, with at most these rides. `None` if that round was not kept.
    #[inline]
    pub(crate) fn left_with(&self, lane: usize, node: u32, rides: u32) -> Option<Key> {
        let value = self.rounds.get(rides as usize)?[(node - self.request.graph.off(0)) as usize];
        Some(self.key(value[lane].min(self.starts[rides as usize][lane])))
    }

    /// A route that matters has at least these rides after a stop's node.
    #[inline]
    pub(crate) fn fewest_rides(&self, lane: usize, node: u32) -> u32 {
        let counted = self.fewest_rides[(node - self.request.graph.off(0)) as usize][lane];
        counted.min(self.fewest_at_start[lane]).into()
    }

    #[inline]
    fn key(&self, grains: i16) -> Key {
        key_of(grains as u64 * self.grain)
    }
}

fn count_no_way(counts: &mut [u8], values: &[i16]) {
    counts.iter_mut().zip(values).for_each(|(count, &value)| *count += u8::from(value == NO_WAY));
}

/// Down from the highest degree to that of the fullest ride; the last takes all the rest. The first
/// are the thinnest, because there a little more crowding saves the most length.
fn slice_bottoms(request: &Request, highest: Degree) -> [Degree; LANES] {
    let span = highest.0.saturating_sub(request.graph.least_degree.max(request.floor).0);
    from_fn(|lane| match lane + 1 {
        LANES => request.floor,
        _ => {
            let share = (lane * (lane + LANES)) as f64 / ((LANES - 1) * (2 * LANES - 1)) as f64;
            Degree(highest.0 - (f64::from(span) * share) as u16)
        }
    })
}
