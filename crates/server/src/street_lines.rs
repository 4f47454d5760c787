//! The streets as lines to draw.

use elbowroom_model::{StreetMap, rounded};

pub(crate) struct StreetLine {
    /// Longitudes and latitudes, to a metre.
    pub points: Vec<[f64; 2]>,
    low: [f64; 2],
    high: [f64; 2],
}

impl StreetLine {
    pub(crate) fn reaches(&self, low: [f64; 2], high: [f64; 2]) -> bool {
        (0..2).all(|axis| self.low[axis] <= high[axis] && self.high[axis] >= low[axis])
    }

    fn extent(&self) -> f64 {
        (self.high[0] - self.low[0]).hypot(self.high[1] - self.low[1])
    }
}

/// The longest first. A street's segments are stored one after the other.
pub(crate) fn street_lines(map: &StreetMap) -> Vec<StreetLine> {
    let lines = map.segments.chunk_by(|one, next| one.ends[1] == next.ends[0]).map(|segments| {
        let nodes = std::iter::once(segments[0].ends[0])
            .chain(segments.iter().map(|segment| segment.ends[1]));
        let positions = nodes.map(|node| map.nodes[node as usize]);
        let points = Vec::from_iter(positions.map(|at| [rounded(at.lon, 5), rounded(at.lat, 5)]));
        let edge = |outer: fn(f64, f64) -> f64| {
            [0, 1].map(|axis| points.iter().map(|point| point[axis]).fold(points[0][axis], outer))
        };
        StreetLine { low: edge(f64::min), high: edge(f64::max), points }
    });
    let mut lines = Vec::from_iter(lines);
    lines.sort_by(|one, other| other.extent().total_cmp(&one.extent()));
    lines
}
