//! From a path's indexes to the ids and names of an answer.

use std::cmp::Reverse;

use elbowroom_model::rounded;

use super::path::{Path, PathLeg};
use super::request::Request;
use super::ticks::ticks_per;

use crate::{Leg, OtherLine, RideLeg, Route, WalkLeg};

pub(super) fn route(request: &Request, path: &Path) -> Route {
    Route {
        cost: path.cost,
        length: rounded(path.length as f64 / ticks_per(request.options.length), 6),
        transfers: path.transfers,
        degree: path.degree.value(),
        walk_metres: rounded(path.walk_millimetres as f64 / 1000.0, 1),
        labels: Vec::new(),
        legs: path.legs.iter().map(|&path_leg| leg(request, path_leg)).collect(),
    }
}

fn leg(request: &Request, leg: PathLeg) -> Leg {
    let network = &request.places.network;
    let graph = request.graph;
    match leg {
        PathLeg::Ride { board, alight } => {
            let (pattern, from) = graph.pattern_and_position(board);
            let positions = (from, from + (alight - board) as usize);
            let mut ride = RideLeg::new(network, pattern, positions, graph.ride(board, alight));
            ride.alternatives = other_lines(request, board, alight);
            Leg::Ride(Box::new(ride))
        }
        PathLeg::Walk(walk) => {
            let metres = f64::from(walk.millimetres) / 1000.0;
            let (from, to) = (request.location(walk.from), request.location(walk.to));
            Leg::Walk(WalkLeg::new(network, from, to, metres, walk.degree))
        }
    }
}

/// The rest of the paper's `L[i,j]`: each other line's roomiest ride between the same two stops.
fn other_lines(request: &Request, board: u32, alight: u32) -> Vec<OtherLine> {
    let network = &request.places.network;
    let graph = request.graph;
    let pattern = |call| &network.patterns[graph.pattern_and_position(call).0];
    let ends = &graph.alightings[graph.call(alight).stop];
    let mut rides = Vec::new();
    for &on in &graph.boardings[graph.call(board).stop] {
        let last = on + graph.degrees_from(on).len() as u32;
        let later = ends[ends.partition_point(|&off| off <= on)..].iter();
        rides.extend(later.take_while(|&&off| off <= last).map(|&off| (on, off)));
    }
    rides.retain(|&(on, off)| graph.degree(on, off).0 > 0);
    rides.sort_by_key(|&(on, off)| (Reverse(graph.degree(on, off)), off - on));
    let mut seen = vec![pattern(board).line];
    let mut others = Vec::new();
    for (on, off) in rides {
        let pattern = pattern(on);
        let ride = graph.ride(on, off);
        if !seen.contains(&pattern.line) {
            seen.push(pattern.line);
            others.push(OtherLine {
                line_id: network.lines[pattern.line].id.clone(),
                line_name: network.lines[pattern.line].name.clone(),
                pattern_id: pattern.id.clone(),
                stops: off - on,
                density: rounded(ride.density, 3),
                degree: ride.degree.value(),
            });
        }
    }
    others
}
