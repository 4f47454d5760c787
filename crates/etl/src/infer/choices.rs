//! The rides open to one party, and the arithmetic that shares the party out among them.

use elbowroom_model::PatternIx;

use super::lanes::{Lanes, WIDTH, add_to, lanes, least, load, most, reduce};
use super::map::Map;
use super::plane::Point;
use super::records::CLUES;

const BRISK_METRES_PER_SECOND: f32 = 2.0;
/// At this length, each further metre of a walk weighs twice as much.
const TIRING_METRES: f32 = 1000.0;
/// The walk from a stop that is of no use. It is finite, so that arithmetic on it stays so.
const HOPELESS_METRES: f32 = 1e6;
/// The slot of the share that no clue has taken.
pub const REST: usize = CLUES;

/// A call at which the party may have got on.
#[derive(Clone, Copy)]
pub struct Start<'a> {
    pub pattern: PatternIx,
    pub position: usize,
    pub weight: f32,
    /// The run's time at each position, if the run is known.
    pub times: Option<&'a [i32]>,
}

/// One ride that the party may have taken.
#[derive(Clone, Copy)]
pub struct Ride {
    /// An index into the starts.
    pub start: usize,
    pub to: usize,
    pub seconds: f32,
    pub probability: f32,
    index: usize,
}

/// The rides from one start to some positions in a row.
pub struct Block {
    pub start: usize,
    pub first: usize,
    pub seconds: Lanes,
    pub probability: Lanes,
    x: Lanes,
    y: Lanes,
    /// How well the start fits the tap; 0 where nobody can get off.
    weight: Lanes,
    effort: Lanes,
    /// What each clue, and the rest, gave.
    given: [Lanes; CLUES + 1],
}

/// It is reused from party to party.
pub struct Choices {
    blocks: Vec<Block>,
    pub from: Point,
    least_effort: f32,
}

impl Default for Choices {
    fn default() -> Self {
        Self { blocks: Vec::new(), from: Point::NOWHERE, least_effort: 0.0 }
    }
}

impl Choices {
    pub fn open(&mut self, map: &Map, starts: &[Start]) {
        self.blocks.clear();
        for (index, start) in starts.iter().enumerate() {
            let (shape, position) = (map.shape(start.pattern), start.position);
            self.from = if index == 0 { shape.points[position] } else { self.from };
            self.blocks.extend((position + 1..shape.len()).step_by(WIDTH).map(|first| Block {
                start: index,
                first,
                seconds: match start.times {
                    Some(times) => load(&times[first..], |time| (time - times[position]) as f32),
                    None => load(&shape.seconds[first..], |time| time - shape.seconds[position]),
                },
                x: load(&shape.points[first..], |point| point.x),
                y: load(&shape.points[first..], |point| point.y),
                weight: load(&shape.can_alight[first..], |can| f32::from(can) * start.weight),
                probability: [0.0; WIDTH],
                effort: [0.0; WIDTH],
                given: [[0.0; WIDTH]; CLUES + 1],
            }));
        }
    }

    pub fn blocks(&self) -> &[Block] {
        &self.blocks
    }

    pub fn rides(&self) -> impl Iterator<Item = Ride> + Clone {
        let indexes = 0..self.blocks.len() * WIDTH;
        indexes
            .filter(|index| self.blocks[index / WIDTH].weight[index % WIDTH] > 0.0)
            .map(|index| self.ride(index))
    }

    #[inline]
    fn ride(&self, index: usize) -> Ride {
        let (block, lane) = (&self.blocks[index / WIDTH], index % WIDTH);
        Ride {
            start: block.start,
            to: block.first + lane,
            seconds: block.seconds[lane],
            probability: block.probability[lane],
            index,
        }
    }

    /// The ride with the highest probability; the shortest of equals.
    pub fn likeliest(&self) -> Ride {
        let tops = self.blocks.iter().fold([0.0; WIDTH], |tops, block| {
            lanes(|lane| most(tops[lane], block.probability[lane]))
        });
        let top = reduce(tops, most);
        let index = self
            .blocks
            .iter()
            .flat_map(|block| block.probability)
            .position(|probability| probability == top);
        self.ride(index.unwrap_or(0))
    }

    pub fn given(&self, slot: usize, ride: &Ride) -> f32 {
        self.blocks[ride.index / WIDTH].given[slot][ride.index % WIDTH]
    }

    /// Gives the whole party to one ride.
    pub fn settle(&mut self, ride: &Ride) {
        self.blocks[ride.index / WIDTH].probability[ride.index % WIDTH] = 1.0;
    }

    /// Rates each ride by the effort of reaching a place through it, in metres on foot. Returns
    /// the shortest walk, or `None` if no ride brings the party nearer.
    pub fn approach(
        &mut self,
        place: Point,
        spare_seconds: f32,
        metres_a_second_ridden: f32,
    ) -> Option<f32> {
        let without_riding = self.from.metres_to(place).min(HOPELESS_METRES / 2.0);
        let (mut walks, mut efforts) = ([f32::MAX; WIDTH], [f32::MAX; WIDTH]);
        for block in &mut self.blocks {
            let walk = lanes(|lane| {
                let metres = Point { x: block.x[lane], y: block.y[lane] }.metres_to(place);
                // What the time left for walking cannot cover counts twice.
                let too_far = most(
                    metres - (spare_seconds - block.seconds[lane]) * BRISK_METRES_PER_SECOND,
                    0.0,
                );
                if (metres < without_riding) & (block.weight[lane] > 0.0) {
                    metres + too_far
                } else {
                    HOPELESS_METRES
                }
            });
            block.effort = lanes(|lane| {
                walk[lane] * (1.0 + walk[lane] * (0.5 / TIRING_METRES))
                    + metres_a_second_ridden * block.seconds[lane]
            });
            walks = lanes(|lane| least(walks[lane], walk[lane]));
            efforts = lanes(|lane| least(efforts[lane], block.effort[lane]));
        }
        self.least_effort = reduce(efforts, least);
        Some(reduce(walks, least)).filter(|&walk| walk < HOPELESS_METRES)
    }

    /// Shares out a part of the party by the efforts that [`Choices::approach`] found. A stop's
    /// share falls with the cube of its extra effort: some riders get off far from the best stop.
    pub fn share_by_effort(
        &mut self,
        slot: usize,
        part: f32,
        spread: f32,
        pull: impl Fn(&Block) -> Lanes,
    ) {
        let (scale, least_effort) = (3.0 * spread, self.least_effort);
        self.share(slot, part, |block| {
            let pull = pull(block);
            lanes(|lane| {
                let tail = scale / (scale + (block.effort[lane] - least_effort));
                tail * tail * tail * pull[lane]
            })
        });
    }

    /// Shares out a part of the party in proportion to some scores.
    #[inline]
    pub fn share(&mut self, slot: usize, part: f32, score: impl Fn(&Block) -> Lanes) {
        let mut totals = [0.0; WIDTH];
        for block in &mut self.blocks {
            let scores = score(block);
            block.given[slot] = lanes(|lane| scores[lane] * block.weight[lane]);
            add_to(&mut totals, block.given[slot]);
        }
        let scale = part / most(reduce(totals, |one, other| one + other), 1e-30);
        for block in &mut self.blocks {
            block.given[slot] = block.given[slot].map(|score| score * scale);
            add_to(&mut block.probability, block.given[slot]);
        }
    }
}
