//! Where similar riders got off: those of the same pattern, stop and part of the day.

use bytemuck::{Pod, Zeroable};
use rustc_hash::FxHashMap;

use super::lanes::{Lanes, load};
use super::map::Shape;
use super::plane::Point;

pub const DAY_PARTS: usize = 3;

/// The upper ends of the classes of ride length, and how popular each is before any data.
const LENGTH_METRES: [f32; 7] = [500.0, 1000.0, 1600.0, 2500.0, 4000.0, 7000.0, 12_000.0];
const STARTING_POPULARITY: [f32; 8] = [0.3, 0.6, 0.9, 1.0, 1.0, 0.9, 0.75, 0.6];
const FITTING_ROUNDS: usize = 4;
/// How many riders each prior counts as: a row's, a length's, and a stop's in a day and in a part.
const LEAN: f32 = 50.0;
const LENGTH_FIRMNESS: f32 = 20.0;
const DAY_FIRMNESS: f32 = 2.0;
const PART_FIRMNESS: f32 = 4.0;
/// A stop's attraction starts as this power of the boardings around it.
const BUSTLE_POWER: f32 = 0.3;
/// Attractions are learned from clues, so they may only tip a choice among a clue's own stops.
const PULL_POWER: f32 = 0.1;
/// What the rest of the day, and each stop ahead, add to the riders who go one way from a stop.
const OTHER_PARTS: f32 = 0.15;
const STOPS_AHEAD: f32 = 0.05;

/// Morning, midday and evening flows differ.
pub fn day_part(time: i32) -> usize {
    usize::from(time >= 10 * 3600) + usize::from(time >= 15 * 3600)
}

#[repr(C)]
#[derive(Clone, Copy, Pod, Zeroable)]
pub struct FlowCell {
    cell: u32,
    riders: f32,
}

/// Riders between the positions of one pattern, in each part of the day.
#[derive(Clone)]
pub struct Flows {
    stops: usize,
    riders: Vec<f32>,
}

impl Flows {
    pub fn new(stops: usize) -> Self {
        Self { stops, riders: vec![0.0; DAY_PARTS * stops * stops] }
    }

    #[inline]
    pub fn row(&mut self, part: usize, from: usize) -> &mut [f32] {
        &mut self.riders[(part * self.stops + from) * self.stops..][..self.stops]
    }

    /// Adds a list as [`Flows::cells`] gave it.
    pub fn add_cells(&mut self, cells: &[FlowCell], weight: f32) {
        for &FlowCell { cell, riders } in cells {
            if let Some(sum) = self.riders.get_mut(cell as usize) {
                *sum += weight * riders;
            }
        }
    }

    /// The cells that are worth keeping for later days.
    pub fn cells(&self) -> Vec<FlowCell> {
        (0..)
            .zip(self.riders.iter().copied())
            .filter(|cell| cell.1 >= 0.1)
            .map(|(cell, riders)| FlowCell { cell, riders })
            .collect()
    }

    fn part(&self, part: usize) -> &[f32] {
        &self.riders[part * self.stops * self.stops..][..self.stops * self.stops]
    }

    /// Smooths the flows: a thin row leans on the whole day's, and that on a gravity model.
    pub fn appeals(&self, shape: &Shape, bustle: &Bustle) -> [Appeal; DAY_PARTS] {
        let n = self.stops;
        let all_day: Vec<f32> =
            (0..n * n).map(|cell| (0..DAY_PARTS).map(|part| self.part(part)[cell]).sum()).collect();
        let mut gravity = Gravity::new(shape, bustle);
        gravity.fit(&all_day, true);
        let usual = smoothed(&all_day, n, |from, to| gravity.weight(from, to));
        std::array::from_fn(|part| {
            let mut own = gravity.clone();
            own.fit(self.part(part), false);
            let mut riders = smoothed(self.part(part), n, |from, to| {
                usual[from * n + to] * own.attraction[to] / gravity.attraction[to]
            });
            // A row's sum tells a tap with no direction which way riders go from its stop.
            for (from, row) in riders.chunks_mut(n).enumerate() {
                let sum = |flows: &[f32]| flows[from * n..][..n].iter().sum::<f32>();
                let ahead: f32 = (from + 1..n).map(|to| own.weight(from, to)).sum();
                let boardings =
                    sum(self.part(part)) + OTHER_PARTS * sum(&all_day) + STOPS_AHEAD * ahead;
                row.iter_mut().for_each(|share| *share *= boardings);
            }
            let pull =
                own.attraction.iter().map(|attraction| attraction.powf(PULL_POWER)).collect();
            Appeal { stops: n, riders, pull }
        })
    }
}

/// Each row as shares that sum to 1, leaning on `expected` where it has few riders.
fn smoothed(flows: &[f32], n: usize, expected: impl Fn(usize, usize) -> f32) -> Vec<f32> {
    let mut shares = vec![0.0; n * n];
    for (from, (row, flows)) in shares.chunks_mut(n).zip(flows.chunks(n)).enumerate() {
        let scale = LEAN / (from + 1..n).map(|to| expected(from, to)).sum::<f32>().max(1e-20);
        let total = flows.iter().sum::<f32>() + LEAN;
        (from + 1..n).for_each(|to| row[to] = (flows[to] + scale * expected(from, to)) / total);
    }
    shares
}

/// What draws riders to each stop of a pattern in one part of the day.
pub struct Appeal {
    stops: usize,
    riders: Vec<f32>,
    pull: Vec<f32>,
}

impl Appeal {
    /// To the positions from `first` on.
    #[inline]
    pub fn riders(&self, from: usize, first: usize) -> Lanes {
        load(&self.riders[from * self.stops + first..], |riders| riders)
    }

    /// Tips the choice among the stops near a clue's place.
    #[inline]
    pub fn pull(&self, first: usize) -> Lanes {
        load(&self.pull[first..], |pull| pull)
    }
}

/// Riders choose a stop by its attraction times the popularity of rides of that length.
#[derive(Clone)]
struct Gravity<'a> {
    shape: &'a Shape,
    lengths: std::rc::Rc<[u8]>,
    attraction: Vec<f32>,
    popularity: [f32; STARTING_POPULARITY.len()],
}

impl<'a> Gravity<'a> {
    fn new(shape: &'a Shape, bustle: &Bustle) -> Self {
        // Where many get on in a day, many get off.
        let mut attraction: Vec<f32> = shape
            .points
            .iter()
            .map(|&point| (1.0 + bustle.around(point)).powf(BUSTLE_POWER))
            .collect();
        let mean = attraction.iter().sum::<f32>() / attraction.len() as f32;
        attraction.iter_mut().for_each(|attraction| *attraction /= mean);
        let class = |metres: f32| LENGTH_METRES.iter().filter(|&&end| metres > end).count() as u8;
        let lengths = shape
            .metres
            .iter()
            .flat_map(|from| shape.metres.iter().map(move |to| class(to - from)))
            .collect();
        Self { shape, lengths, attraction, popularity: STARTING_POPULARITY }
    }

    #[inline]
    fn length(&self, from: usize, to: usize) -> usize {
        self.lengths[from * self.shape.len() + to].into()
    }

    #[inline]
    fn weight(&self, from: usize, to: usize) -> f32 {
        if self.shape.can_alight[to] {
            self.attraction[to] * self.popularity[self.length(from, to)]
        } else {
            0.0
        }
    }

    /// Iterative proportional fitting, with the present values as priors.
    fn fit(&mut self, flows: &[f32], with_lengths: bool) {
        let n = self.shape.len();
        let (attraction, popularity) = (self.attraction.clone(), self.popularity);
        for round in 0..FITTING_ROUNDS * (1 + usize::from(with_lengths)) {
            let is_for_lengths = with_lengths && round % 2 == 1;
            let (mut seen, mut expected) =
                (vec![0.0; n.max(popularity.len())], vec![0.0; n.max(popularity.len())]);
            for (from, row) in flows.chunks(n).enumerate() {
                let scale = row.iter().sum::<f32>()
                    / (from + 1..n).map(|to| self.weight(from, to)).sum::<f32>().max(1e-20);
                for to in (from + 1..n).filter(|_| scale > 0.0) {
                    let factor = if is_for_lengths { self.length(from, to) } else { to };
                    seen[factor] += row[to];
                    expected[factor] += scale * self.weight(from, to);
                }
            }
            let (factors, priors, firmness): (&mut [f32], &[f32], f32) = match is_for_lengths {
                true => (&mut self.popularity, &popularity, LENGTH_FIRMNESS),
                false => (
                    &mut self.attraction,
                    &attraction,
                    if with_lengths { DAY_FIRMNESS } else { PART_FIRMNESS },
                ),
            };
            for (index, factor) in factors.iter_mut().enumerate() {
                *factor = (seen[index] + firmness)
                    / (expected[index] / *factor + firmness / priors[index]);
            }
        }
    }
}

/// The day's boardings on all lines, by square of the map.
#[derive(Default)]
pub struct Bustle(FxHashMap<(i32, i32), u32>);

impl Bustle {
    const SQUARE_METRES: f32 = 100.0;

    fn square(point: Point) -> (i32, i32) {
        (
            (point.x / Self::SQUARE_METRES).floor() as i32,
            (point.y / Self::SQUARE_METRES).floor() as i32,
        )
    }

    pub fn add(&mut self, point: Point) {
        if point.is_known() {
            *self.0.entry(Self::square(point)).or_default() += 1;
        }
    }

    pub fn merge(&mut self, other: &Self) {
        other
            .0
            .iter()
            .for_each(|(&square, boardings)| *self.0.entry(square).or_default() += boardings);
    }

    fn around(&self, point: Point) -> f32 {
        let (x, y) = Self::square(point);
        let squares = (x - 1..=x + 1).flat_map(|x| (y - 1..=y + 1).map(move |y| (x, y)));
        squares.filter_map(|square| self.0.get(&square)).sum::<u32>() as f32
    }
}
