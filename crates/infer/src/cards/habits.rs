//! Where a card went on earlier days.

use super::trace::CardTrace;
use crate::city::Point;
use crate::parameters::Habits;
use crate::records::{CardId, Clue, ClueKind};

/// Somewhere that a card keeps coming back to, such as its home.
struct UsualPlace {
    /// The mean of its visits, which is nearer the rider's door than any one stop is.
    point: Point,
    visits: f32,
}

/// A ride of an earlier day, between two of the card's places.
struct EarlierRide {
    from: usize,
    to: usize,
    minute: i32,
}

/// How likely a place is to be the destination.
struct Score {
    points: f32,
    was_reached_from_here: bool,
}

/// Walks through the traces of earlier days, card by card.
pub(super) struct CardHistory<'a> {
    habits: &'a Habits,
    /// What is left of each day's traces.
    days: Vec<&'a [CardTrace]>,
    /// The card's own traces of each day.
    own: Vec<&'a [CardTrace]>,
    places: Vec<UsualPlace>,
    rides: Vec<EarlierRide>,
    /// By place.
    scores: Vec<Score>,
}

impl<'a> CardHistory<'a> {
    /// Each day is in order of card, then time.
    pub(super) fn new(habits: &'a Habits, days: &'a [Vec<CardTrace>]) -> Self {
        let days = days.iter().map(Vec::as_slice).collect();
        Self {
            habits,
            days,
            own: Vec::new(),
            places: Vec::new(),
            rides: Vec::new(),
            scores: Vec::new(),
        }
    }

    /// Cards must come in ascending order.
    pub(super) fn turn_to(&mut self, card: CardId) {
        self.places.clear();
        self.rides.clear();
        self.own.clear();
        for day in 0..self.days.len() {
            let rest = self.days[day];
            let rest = &rest[rest.iter().take_while(|trace| trace.is_before(card)).count()..];
            let (own, rest) =
                rest.split_at(rest.iter().take_while(|trace| trace.is_of(card)).count());
            self.days[day] = rest;
            self.own.push(own);
            self.add_day(own);
        }
    }

    /// The day's last ride is taken to end where its first began.
    fn add_day(&mut self, traces: &[CardTrace]) {
        let Some((mut last, later)) = traces.split_first() else { return };
        let home = self.visit(last.point());
        let mut from = home;
        for trace in later {
            let to = self.visit(trace.point());
            self.add_ride(last, from, to);
            last = trace;
            from = to;
        }
        self.add_ride(last, from, home);
    }

    fn add_ride(&mut self, start: &CardTrace, from: usize, to: usize) {
        if !start.is_exit() && from != to {
            self.rides.push(EarlierRide { from, to, minute: start.minute() });
        }
    }

    fn visit(&mut self, point: Point) -> usize {
        let Some(known) = self.place_at(point) else {
            self.places.push(UsualPlace { point, visits: 1.0 });
            return self.places.len() - 1;
        };
        let place = &mut self.places[known];
        place.visits += 1.0;
        place.point = place.point.toward(point, 1.0 / place.visits);
        known
    }

    fn place_at(&self, point: Point) -> Option<usize> {
        self.places.iter().position(|place| place.point.is_within(self.habits.place_radius, point))
    }

    /// The mean of today's point and the card's earlier ones at that place.
    pub(super) fn usual(&self, today: Point) -> Point {
        let place = self.place_at(today).map(|place| &self.places[place]);
        place.map_or(today, |place| place.point.toward(today, 1.0 / (place.visits + 1.0)))
    }

    /// How often the card was at a place. `None` if it was seen nowhere.
    pub(super) fn visits(&self, point: Point) -> Option<u8> {
        let visits = self.place_at(point).map_or(0.0, |place| self.places[place].visits);
        (!self.places.is_empty()).then_some(visits as u8)
    }

    /// The stop within `reach` at which the card got on most often; the nearest of equals.
    pub(super) fn usual_stop(&self, near: Point, reach: f32) -> Option<Point> {
        let traces = self.own.iter().copied().flatten().filter(|trace| !trace.is_exit());
        let points = traces.map(CardTrace::point).filter(|point| point.is_within(reach, near));
        points.clone().max_by_key(|&point| {
            (
                points.clone().filter(|&other| other == point).count(),
                -(point.metres_to(near) as i32),
            )
        })
    }

    /// The card's places, starting with the one that it most likely goes to from here and now.
    pub(super) fn destinations(
        &mut self,
        from: Option<Point>,
        time: i32,
    ) -> impl Iterator<Item = Clue> {
        self.score_places(from.and_then(|from| self.place_at(from)), time);
        let Self { scores, places, .. } = self;
        std::iter::from_fn(move || {
            let (place, best) = scores
                .iter_mut()
                .enumerate()
                .max_by(|(_, one), (_, other)| one.points.total_cmp(&other.points))?;
            let kind = match best.was_reached_from_here {
                true => ClueKind::UsualDestination,
                false => ClueKind::FrequentPlace,
            };
            let is_left = std::mem::take(&mut best.points) > 0.0;
            is_left.then_some(Clue { kind, point: places[place].point, visits: None })
        })
    }

    fn score_places(&mut self, here: Option<usize>, time: i32) {
        let habits = self.habits;
        self.scores.clear();
        self.scores.extend(self.places.iter().map(|place| Score {
            points: habits.visit_score * place.visits,
            was_reached_from_here: false,
        }));
        for ride in &self.rides {
            let hours_apart = (ride.minute - time / 60) as f32 / 60.0;
            let by_hour = 1.0 / (1.0 + hours_apart * hours_apart);
            let is_from_here = Some(ride.from) == here;
            let score = &mut self.scores[ride.to];
            score.points += by_hour * if is_from_here { 1.0 } else { habits.ride_from_elsewhere };
            score.was_reached_from_here |= is_from_here;
        }
    }
}
