//! Where a card went on earlier days.

use bytemuck::{Pod, Zeroable};

use super::plane::Point;
use super::records::ClueKind;

/// Boardings this close together are at one place.
const SAME_PLACE_METRES: f32 = 450.0;

/// One boarding or exit of a card, as it is stored for later days.
#[repr(C)]
#[derive(Debug, Clone, Copy, Pod, Zeroable)]
pub struct Footprint {
    pub card: u64,
    /// East and north, in tens of metres.
    place: [i16; 2],
    minute: u16,
    is_exit: u16,
}

impl Footprint {
    /// `None` beyond the 327 km that the format reaches from the map's origin.
    pub fn new(card: u64, point: Point, time: i32, is_exit: bool) -> Option<Self> {
        let tens = |metres: f32| i16::try_from((metres / 10.0).round() as i32).ok();
        Some(Self {
            card,
            place: [tens(point.x)?, tens(point.y)?],
            minute: (time / 60) as u16,
            is_exit: is_exit.into(),
        })
    }

    pub fn point(&self) -> Point {
        Point { x: f32::from(self.place[0]) * 10.0, y: f32::from(self.place[1]) * 10.0 }
    }

    pub fn moved_to(&self, point: Point) -> Option<Self> {
        Self::new(self.card, point, i32::from(self.minute) * 60, self.is_exit != 0)
    }
}

/// A ride of an earlier day, between two of the card's places.
#[derive(Clone, Copy)]
struct Move {
    from: usize,
    to: usize,
    minute: i32,
}

struct Place {
    /// The mean of its visits, which is nearer the rider's door than any one stop is.
    point: Point,
    visits: f32,
}

/// Walks through the footprints of earlier days, card by card.
pub struct Habits<'a> {
    days: Vec<&'a [Footprint]>,
    places: Vec<Place>,
    moves: Vec<Move>,
    scores: Vec<(f32, bool)>,
}

impl<'a> Habits<'a> {
    /// Each day is in order of card, then time.
    pub fn new(days: &'a [Vec<Footprint>]) -> Self {
        Self {
            days: days.iter().map(Vec::as_slice).collect(),
            places: Vec::new(),
            moves: Vec::new(),
            scores: Vec::new(),
        }
    }

    /// Turns to a card. Cards must come in ascending order.
    pub fn recall(&mut self, card: u64) {
        self.places.clear();
        self.moves.clear();
        for day in 0..self.days.len() {
            let rest = self.days[day];
            let rest = &rest[rest.iter().take_while(|print| print.card < card).count()..];
            let (own, rest) =
                rest.split_at(rest.iter().take_while(|print| print.card == card).count());
            self.days[day] = rest;
            self.add_day(own);
        }
    }

    fn add_day(&mut self, footprints: &[Footprint]) {
        let Some((first, later)) = footprints.split_first() else { return };
        let home = self.visit(first.point());
        let mut last = (first, home);
        for print in later {
            let place = self.visit(print.point());
            self.add_move(last, place);
            last = (print, place);
        }
        self.add_move(last, home);
    }

    fn add_move(&mut self, (start, from): (&Footprint, usize), to: usize) {
        if start.is_exit == 0 && from != to {
            self.moves.push(Move { from, to, minute: start.minute.into() });
        }
    }

    fn visit(&mut self, point: Point) -> usize {
        let Some(known) = self.place_at(point) else {
            self.places.push(Place { point, visits: 1.0 });
            return self.places.len() - 1;
        };
        let place = &mut self.places[known];
        place.visits += 1.0;
        place.point = place.point.toward(point, 1.0 / place.visits);
        known
    }

    fn place_at(&self, point: Point) -> Option<usize> {
        self.places.iter().position(|place| place.point.is_within(SAME_PLACE_METRES, point))
    }

    /// The mean of today's point and the card's earlier ones at that place.
    pub fn usual(&self, today: Point) -> Point {
        self.place_at(today)
            .map(|place| &self.places[place])
            .map_or(today, |place| place.point.toward(today, 1.0 / (place.visits + 1.0)))
    }

    /// The card's places, starting with the one that it most likely goes to from here and now.
    pub fn destinations(
        &mut self,
        from: Point,
        time: i32,
    ) -> impl Iterator<Item = (ClueKind, Point)> {
        let here = self.place_at(from);
        self.scores.clear();
        self.scores.extend(self.places.iter().map(|place| (0.1 * place.visits, false)));
        for ride in &self.moves {
            let hours_apart = (ride.minute - time / 60) as f32 / 60.0;
            let is_from_here = Some(ride.from) == here;
            let score = &mut self.scores[ride.to];
            score.0 += if is_from_here { 1.0 } else { 0.15 }
                * (0.3 + 1.0 / (1.0 + hours_apart * hours_apart));
            score.1 |= is_from_here;
        }
        let (scores, places) = (&mut self.scores, &self.places);
        std::iter::from_fn(move || {
            let (best, score) =
                scores.iter_mut().enumerate().max_by(|one, other| one.1.0.total_cmp(&other.1.0))?;
            let kind = if score.1 { ClueKind::Habit } else { ClueKind::Haunt };
            (std::mem::take(&mut score.0) > 0.0).then_some((kind, places[best].point))
        })
    }
}
