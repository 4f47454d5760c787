//! The route of least cost (Eq. 28).

use elbowroom_model::Degree;

use super::bounds::Backward;
use super::front::front;
use super::goal::{Goal, Key, length_of};
use super::measures::{Cost, Measure};
use super::sweep::sweep;
use crate::Result;
use crate::route::path::{Path, cost};
use crate::route::request::Request;
use crate::route::ticks::ticks_per;

pub(in crate::route) fn cheapest(request: &Request) -> Result<Option<Path>> {
    let mut goal = Cheapest::new(request)?;
    // With crowding ignored the bounds lead straight to a route, whose cost limits the real search.
    let Some(first) = sweep(request, &mut goal, [request.floor; 2])?.into_iter().min_by(Path::rank)
    else {
        // There is none, or the one that meets the bounds has too many transfers.
        return Ok(front(request)?.into_iter().next());
    };
    goal.limit = Some(first.cost);
    let found = sweep(request, &mut goal, [request.floor, Degree::ONE])?;
    Ok(found.into_iter().chain([first]).min_by(Path::rank))
}

struct Cheapest<'a> {
    request: &'a Request<'a>,
    /// The cost of a transfer in ticks, rounded down.
    boarding: u32,
    bounds: Backward<'a, Cost>,
    /// The cost of the best route so far. Without one, only routes that meet the bounds pass.
    limit: Option<f64>,
    level: Degree,
    /// The most that length and boardings may weigh together at this level.
    allowance: u64,
}

impl<'a> Cheapest<'a> {
    fn new(request: &'a Request) -> Result<Self> {
        let options = request.options;
        let boarding = (options.transfer_cost * ticks_per(options.length)).min(1e9) as u32;
        let bounds = Backward::settled(request, Cost { boarding, floor: request.floor })?;
        let allowance = bounds.start.into();
        Ok(Self { request, boarding, bounds, limit: None, level: Degree::ONE, allowance })
    }
}

impl Goal for Cheapest<'_> {
    fn descend(&mut self, level: Degree) -> bool {
        let options = &self.request.options;
        self.level = level;
        if let Some(limit) = self.limit {
            let spare = (limit - cost(options, 0, 0, level)) * ticks_per(options.length);
            // The first boarding is no transfer; one tick more is for rounding.
            self.allowance = spare as u64 + u64::from(self.boarding) + 1;
        }
        self.bounds.start < Cost::FAR && u64::from(self.bounds.start) <= self.allowance
    }

    #[inline]
    fn is_promising(&self, node: u32, rides: u32, key: Key) -> bool {
        let paid = if node < self.request.graph.off(0) { self.boarding } else { 0 };
        let left = self.bounds.values()[node as usize].min(self.bounds.start.saturating_sub(paid));
        length_of(key) + u64::from(rides) * u64::from(self.boarding) + u64::from(left)
            <= self.allowance
    }

    fn record(&mut self, rides: u32, key: Key) {
        let cost = cost(&self.request.options, length_of(key), rides.saturating_sub(1), self.level);
        self.limit = self.limit.map(|limit| limit.min(cost));
        self.descend(self.level);
    }
}
