//! Why a search found nothing, and what would help.

use elbowroom_model::{Degree, Walking};

use super::exact;
use super::request::Request;
use crate::{Algorithm, Result};

pub(super) fn why_none(request: &Request, walking: &Walking) -> Result<String> {
    if let Some(far) = request.ends.iter().find_map(|end| request.places.out_of_reach(end, walking))
    {
        return Ok(far);
    }
    match exact::highest_degree(request)? {
        Degree::ZERO => Ok(not_connected(request)),
        highest => too_strict(request, highest),
    }
}

fn not_connected(request: &Request) -> String {
    let [from, to] = request.ends.map(|end| &end.name);
    let is_served = |stops: &[u32]| {
        let near = |&stop| request.walks(stop).into_iter().flatten().map(|walk| walk.to);
        stops.iter().copied().chain(stops.iter().flat_map(near)).any(|at| request.graph.serves(at))
    };
    if request.graph.is_empty() {
        return "no line runs in this band on this type of day; try another time".to_owned();
    }
    match [(&request.starts, from), (&request.targets, to)].iter().find(|end| !is_served(end.0)) {
        Some((_, name)) => format!("no line calls at {name}, or within a walk of it, in this band"),
        None => {
            format!("no rides and walks of a degree above 0 lead from {from} to {to} in this band")
        }
    }
}

fn too_strict(request: &Request, highest: Degree) -> Result<String> {
    let options = &request.options;
    let with_degree = match options.min_degree {
        0.0 => String::new(),
        least => format!(" with a degree of at least {least}"),
    };
    if highest < request.floor {
        return Ok(format!("there is none{with_degree}: no route's is above {}", highest.value()));
    }
    Ok(match (options.max_transfers, exact::fewest_transfers(request)?) {
        (Some(most), Some(fewest)) if fewest > most => format!(
            "transfers are limited to {most}, and a route{with_degree} needs at least {fewest}"
        ),
        _ if matches!(options.algorithm, Algorithm::Penalty | Algorithm::Fuzzy) => format!(
            "`{}` found none within the limits; it is a heuristic, so try `exact`",
            options.algorithm
        ),
        _ => "every route breaks the limit on degree or on transfers, or has a ride of degree 0"
            .to_owned(),
    })
}
