//! The searches on M and D. Figure and equation numbers are those of Nasiboglu (2022).
//!
//! | Word | Meaning |
//! |---|---|
//! | call | A pattern's visit to a stop. A loop makes two calls at one stop |
//! | hop | From one call to the next |
//! | ride | From one call to a later call of its pattern: a cell of M |
//! | node | A state of the rider: aboard at a call, just off at a stop, or ready to board there |
//! | tick | The whole number that length is counted in, so that ties are exact |
//! | path | A route as indexes, with its figures |
//! | front | The Pareto-optimal triples of length, transfers and degree |

mod alternatives;
mod bags;
mod bands;
mod describe;
mod exact;
mod graph;
mod links;
mod no_route;
mod paper;
mod path;
mod scene;

pub(crate) use bands::Bands;
pub(crate) use graph::{Footpaths, Graph};
pub(crate) use no_route::why_none;
pub(crate) use scene::Scene;

use crate::{Algorithm, Result, Route};

/// The routes that the scene's options ask for, cheapest first.
pub(crate) fn routes(scene: &Scene) -> Result<Vec<Route>> {
    let options = &scene.options;
    let paths = match options.algorithm {
        Algorithm::Classic => paper::classic(scene)?.into_iter().collect(),
        Algorithm::Penalty | Algorithm::Fuzzy => paper::penalised(scene)?.into_iter().collect(),
        Algorithm::Exact => match options.alternatives {
            None if options.all => exact::front(scene)?,
            None | Some(1) => exact::cheapest(scene)?.into_iter().collect(),
            Some(count) => alternatives::pick(scene, exact::front(scene)?, count),
        },
    };
    let mut routes: Vec<_> = paths.iter().map(|path| describe::route(scene, path)).collect();
    if options.all || options.alternatives.is_some() {
        for (label, index) in alternatives::labels(&paths) {
            routes[index].labels.push(label);
        }
    }
    Ok(routes)
}
