//! The exact search: lower bounds from the target, then a sweep down through the degrees.

mod bounds;
mod buckets;
mod goals;
mod sweep;

use super::Scene;
use super::path::Path;
use crate::Result;
use bounds::{Boardings, Bottleneck, Bounds};
use elbowroom_model::Degree;
use goals::{Cheapest, Front};
use sweep::sweep;

/// The route of least cost (Eq. 28).
pub(super) fn cheapest(scene: &Scene) -> Result<Option<Path>> {
    let mut goal = Cheapest::new(scene);
    // With crowding ignored the bounds lead straight to a route, whose cost limits the real search.
    let Some(first) = sweep(scene, &mut goal, scene.floor)?.into_iter().min_by(Path::rank) else {
        // The bounds know nothing of the limit on transfers.
        return Ok(front(scene)?.into_iter().next());
    };
    goal.limit_to(first.cost);
    Ok(sweep(scene, &mut goal, Degree::ONE)?.into_iter().chain([first]).min_by(Path::rank))
}

/// One route for each Pareto-optimal triple (Eqs. 17 to 19), cheapest first.
pub(super) fn front(scene: &Scene) -> Result<Vec<Path>> {
    let Some(roomiest) = highest_degree(scene) else {
        return Ok(Vec::new());
    };
    let mut found = sweep(scene, &mut Front::new(scene), roomiest)?;
    found.sort_by(Path::rank);
    // No route ranks before one that dominates it.
    let mut front: Vec<Path> = Vec::new();
    for path in found {
        if !front.iter().any(|kept| kept.covers(&path)) {
            front.push(path);
        }
    }
    Ok(front)
}

/// No route has a higher degree. `None` if there is surely no route.
pub(super) fn highest_degree(scene: &Scene) -> Option<Degree> {
    Bounds::until_start(scene, Bottleneck).start.map(Bottleneck::degree)
}

/// No route has fewer transfers.
pub(super) fn fewest_transfers(scene: &Scene) -> Option<u32> {
    Bounds::until_start(scene, Boardings).start.map(|rides| rides.saturating_sub(1))
}
