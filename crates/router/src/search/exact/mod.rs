//! The exact search: lower bounds from the target, then a sweep down through the degrees.

mod bounds;
mod cheapest;
mod front;
mod goal;
mod measures;
mod slices;
mod sweep;

pub(super) use cheapest::cheapest;
pub(super) use front::front;

use elbowroom_model::Degree;

use super::Scene;
use crate::Result;
use bounds::Backward;
use measures::{Measure, Shortfall};

/// No route has a higher degree, whatever the query's limits.
pub(super) fn highest_degree(scene: &Scene) -> Result<Degree> {
    Ok(Degree((Shortfall::FAR - Backward::settled(scene, Shortfall)?.start) as u16))
}

/// No route of the query's least degree has fewer transfers.
pub(super) fn fewest_transfers(scene: &Scene) -> Result<Option<u32>> {
    let mut backward = Backward::new(scene, Shortfall);
    let mut rides = 0_u32;
    while Shortfall::FAR - backward.start < scene.floor.0 as i16 {
        if !backward.add_ride()? {
            return Ok(None);
        }
        rides += 1;
    }
    Ok(Some(rides.saturating_sub(1)))
}
