//! Hops and walks, packed for the backward scan, whose speed is that of the cache.

use elbowroom_model::Degree;

use super::graph::{Call, Footpath, Lists};

/// The scan tracks changes for blocks of this many stops.
pub(super) const BLOCK: usize = 8;

const STOP_BITS: u32 = 27;

/// Two stops and a degree.
#[derive(Debug, Clone, Copy)]
pub(super) struct Link(u64);

impl Link {
    fn new(from: u32, to: u32, degree: Degree) -> Self {
        Self(u64::from(degree.0) << (2 * STOP_BITS) | u64::from(to) << STOP_BITS | u64::from(from))
    }

    #[inline]
    pub fn from(self) -> usize {
        (self.0 % (1 << STOP_BITS)) as usize
    }

    #[inline]
    pub fn to(self) -> usize {
        Self(self.0 >> STOP_BITS).from()
    }

    #[inline]
    pub fn degree(self) -> Degree {
        Degree((self.0 >> (2 * STOP_BITS)) as u16)
    }
}

impl From<&Footpath> for Link {
    fn from(walk: &Footpath) -> Self {
        Self::new(walk.from, walk.to, walk.degree)
    }
}

/// The hop that leaves each call. An end at which riders may not get on, or off, is `nowhere`.
pub(super) fn hop_links(calls: &[Call], nowhere: u32) -> Vec<Link> {
    let links = calls.windows(2).map(|hop| {
        let from = if hop[0].can_board { hop[0].stop } else { nowhere };
        Link::new(from, if hop[1].can_alight { hop[1].stop } else { nowhere }, hop[0].onward)
    });
    links.collect()
}

/// For each block, the patterns that set riders down in it, each with its last such call.
pub(super) fn last_calls(
    calls: &[Call],
    pattern_of: impl Fn(u32) -> u32,
    stops: usize,
) -> Lists<[u32; 2]> {
    let mut found: Vec<(u32, [u32; 2])> = Vec::new();
    let mut latest = vec![usize::MAX; stops / BLOCK];
    for (call, index) in calls.iter().zip(0..).filter(|(call, _)| call.can_alight) {
        let block = call.stop / BLOCK as u32;
        let pattern = pattern_of(index);
        match found.get_mut(latest[block as usize]) {
            Some((_, last)) if last[0] == pattern => last[1] = index,
            _ => {
                latest[block as usize] = found.len();
                found.push((block, [pattern, index]));
            }
        }
    }
    found.sort_unstable();
    Lists::new(stops / BLOCK, found.into_iter())
}
