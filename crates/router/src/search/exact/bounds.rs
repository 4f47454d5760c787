//! Lower bounds: Dijkstra's search back from the target, on one criterion, along the patterns.
//!
//! It takes each hop at the best degree of any ride over it, so its bounds hold for any M.

use elbowroom_model::Degree;

use super::buckets::Buckets;
use crate::search::Scene;

const UNREACHED: u32 = u32::MAX;

/// One criterion. No step lowers a value.
pub(super) trait Measure: Copy {
    /// A difference too small to be worth sorting by.
    fn grain(self, scene: &Scene) -> u32;
    fn after_move(self, value: u32, length: u32, degree: Degree) -> u32;
    fn after_boarding(self, value: u32) -> u32;
}

/// Length in ticks, and this many more for each boarding.
#[derive(Clone, Copy)]
pub(super) struct Weighted(pub u32);

/// The number of boardings.
#[derive(Clone, Copy)]
pub(super) struct Boardings;

/// How far the least degree falls short of 1.
#[derive(Clone, Copy)]
pub(super) struct Bottleneck;

impl Measure for Weighted {
    fn grain(self, scene: &Scene) -> u32 {
        scene.graph.mean_hop[scene.options.length as usize].max(self.0 / 32)
    }

    /// A sum that saturates is still a lower bound.
    #[inline]
    fn after_move(self, value: u32, length: u32, _: Degree) -> u32 {
        value.saturating_add(length)
    }

    #[inline]
    fn after_boarding(self, value: u32) -> u32 {
        value.saturating_add(self.0)
    }
}

impl Measure for Boardings {
    fn grain(self, _: &Scene) -> u32 {
        1
    }

    #[inline]
    fn after_move(self, value: u32, _: u32, _: Degree) -> u32 {
        value
    }

    #[inline]
    fn after_boarding(self, value: u32) -> u32 {
        value + 1
    }
}

impl Bottleneck {
    pub fn degree(value: u32) -> Degree {
        Degree(Degree::ONE.0 - value as u16)
    }
}

impl Measure for Bottleneck {
    fn grain(self, _: &Scene) -> u32 {
        1
    }

    #[inline]
    fn after_move(self, value: u32, _: u32, degree: Degree) -> u32 {
        value.max((Degree::ONE.0 - degree.0).into())
    }

    #[inline]
    fn after_boarding(self, value: u32) -> u32 {
        value
    }
}

/// For each node, no more than what is left from it to the target.
pub(super) struct Bounds {
    values: Vec<u32>,
    /// The search went this far. Values below it are final.
    radius: u32,
    /// What is left from the start; `None` if the search did not get there.
    pub start: Option<u32>,
}

impl Bounds {
    /// Stops at the start: whatever is further from the target is bounded by the start's value.
    pub fn until_start(scene: &Scene, measure: impl Measure) -> Self {
        Backward::new(scene, measure).run(true)
    }

    pub fn everywhere(scene: &Scene, measure: impl Measure) -> Self {
        Backward::new(scene, measure).run(false)
    }

    #[inline]
    pub fn at(&self, node: u32) -> u32 {
        self.values[node as usize].min(self.radius)
    }
}

struct Backward<'a, M> {
    scene: &'a Scene<'a>,
    measure: M,
    values: Vec<u32>,
    /// It holds nodes of stops only: a ride is followed back to its end at once.
    queue: Buckets,
}

impl<'a, M: Measure> Backward<'a, M> {
    fn new(scene: &'a Scene, measure: M) -> Self {
        let queue = Buckets::new(measure.grain(scene), 2 * scene.graph.stops as usize);
        Self { scene, measure, values: vec![UNREACHED; scene.graph.nodes()], queue }
    }

    fn run(mut self, until_start: bool) -> Bounds {
        let (scene, graph) = (self.scene, self.scene.graph);
        for &target in &scene.targets {
            self.reach(graph.ready(target), 0);
        }
        let (mut start, mut radius) = (UNREACHED, UNREACHED);
        while let Some((value, node)) = self.queue.pop_below(radius) {
            if value > self.values[node as usize] {
                continue;
            }
            let stop = (node - graph.off(0)) / 2;
            if node == graph.ready(stop) {
                self.walk_back(stop, value);
                if !self.lower(graph.off(stop), value) {
                    continue;
                }
            }
            self.ride_back(stop, value);
            if value < start && scene.starts.contains(&stop) {
                start = value;
                radius = if until_start { value } else { radius };
            }
        }
        Bounds { values: self.values, radius, start: (start != UNREACHED).then_some(start) }
    }

    #[inline]
    fn walk_back(&mut self, stop: u32, value: u32) {
        let scene = self.scene;
        for walks in scene.walks(stop) {
            for walk in walks.iter().filter(|walk| walk.degree >= scene.floor) {
                let value = self.measure.after_move(value, scene.walk_length(walk), walk.degree);
                self.reach(scene.graph.off(walk.to), value);
            }
        }
    }

    #[inline]
    fn ride_back(&mut self, stop: u32, value: u32) {
        let (scene, graph) = (self.scene, self.scene.graph);
        for &alight in graph.alightings.at(stop) {
            let mut value = value;
            for at in (0..alight).rev() {
                let call = graph.call(at);
                value = self.measure.after_move(value, scene.hops[at as usize], call.onward);
                // The end of the pattern before this one has degree 0 too.
                if call.onward < scene.floor || !self.lower(at, value) {
                    break;
                }
                if call.can_board {
                    self.reach(graph.ready(call.stop), self.measure.after_boarding(value));
                }
            }
        }
    }

    #[inline]
    fn reach(&mut self, node: u32, value: u32) {
        if self.lower(node, value) {
            self.queue.push(value, node);
        }
    }

    #[inline]
    fn lower(&mut self, node: u32, value: u32) -> bool {
        let known = &mut self.values[node as usize];
        let is_lower = value < *known;
        if is_lower {
            *known = value;
        }
        is_lower
    }
}
