//! The best that any route can do on one criterion. It guides the search for the front, and
//! explains why a query has no route.

use elbowroom_model::Degree;

use super::bounds::Backward;
use super::measures::{Measure, Shortfall};
use crate::Result;
use crate::route::request::Request;

/// No route has a higher degree, whatever the query's limits.
pub(in crate::route) fn highest_degree(request: &Request) -> Result<Degree> {
    Ok(Degree((Shortfall::FAR - Backward::settled(request, Shortfall)?.start) as u16))
}

/// No route of the query's least degree has fewer transfers.
pub(in crate::route) fn fewest_transfers(request: &Request) -> Result<Option<u32>> {
    let mut backward = Backward::new(request, Shortfall);
    let mut rides = 0_u32;
    while Shortfall::FAR - backward.start < request.floor.0 as i16 {
        if !backward.add_ride()? {
            return Ok(None);
        }
        rides += 1;
    }
    Ok(Some(rides.saturating_sub(1)))
}
