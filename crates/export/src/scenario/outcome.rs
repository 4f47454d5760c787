//! Each trip before and after, and the table `trips.parquet`.

use elbowroom_model::{clock_time, rounded};
use elbowroom_store::tables::Columns;

use super::assignment::Assigned;
use super::choice::Choices;
use super::pairing::Change;
use super::service::{DayTrip, DayTripIx, Service};
use super::stored::StoredDay;
use super::tally::{Journeys, Tally};

pub(super) struct Outcome<'a> {
    /// In order of line, pattern and departure.
    pub trips: Vec<TripOutcome<'a>>,
    pub journeys: Journeys,
    /// Riders who were counted but did not tap, on trips that are cut. Nothing tells where they go.
    pub counted_on_cut_trips: f64,
}

pub(super) struct TripOutcome<'a> {
    /// The new one, unless it is cut.
    pub trip: &'a DayTrip<'a>,
    pub change: Change,
    pub departure_before: Option<i32>,
    /// Whether a run or a rider was seen on it.
    pub was_seen: bool,
    pub capacity: f64,
    /// Before and after. A trip that does not run has zeros.
    pub sides: [Side; 2],
}

/// Of one trip, or the sums of many.
#[derive(Clone, Copy, Default)]
pub(super) struct Side {
    pub trips: f64,
    pub hours: f64,
    pub riders: f64,
    pub peak_load: f64,
    pub load_factor: f64,
    pub waiting_riders: f64,
    pub wait_seconds: f64,
    pub left_behind: f64,
}

impl Side {
    fn new(service: &Service, tally: &Tally, trip: DayTripIx, capacity: f64) -> Self {
        let peak_load = rounded(tally.loads.peak(trip), 3);
        let (waiting_riders, wait_seconds) = tally.waits[trip];
        Self {
            trips: 1.0,
            hours: service.trips[trip].hours(),
            riders: rounded(tally.loads.boardings[trip].max(0.0), 3),
            peak_load,
            load_factor: peak_load / capacity,
            waiting_riders,
            wait_seconds,
            left_behind: tally.left_behind[trip],
        }
    }

    /// The peaks are the highest, and the rest are sums.
    pub(super) fn add(self, other: Self) -> Self {
        Self {
            trips: self.trips + other.trips,
            hours: self.hours + other.hours,
            riders: self.riders + other.riders,
            peak_load: self.peak_load.max(other.peak_load),
            load_factor: self.load_factor.max(other.load_factor),
            waiting_riders: self.waiting_riders + other.waiting_riders,
            wait_seconds: self.wait_seconds + other.wait_seconds,
            left_behind: self.left_behind + other.left_behind,
        }
    }

    pub(super) fn wait_minutes(&self) -> Option<f64> {
        (self.waiting_riders > 0.0).then(|| self.wait_seconds / self.waiting_riders / 60.0)
    }
}

impl<'a> Outcome<'a> {
    pub(super) fn new(
        old: &'a Service,
        stored: &StoredDay,
        choices: &'a Choices,
        assigned: &Assigned,
    ) -> Self {
        let Choices { new, pairing, .. } = choices;
        let describe = |trip: &'a DayTrip,
                        change,
                        before: Option<DayTripIx>,
                        after: Option<DayTripIx>| {
            let capacity = stored.capacity(before, trip.line);
            let side = |service, tally, trip: Option<_>| {
                trip.map_or_else(Side::default, |trip| Side::new(service, tally, trip, capacity))
            };
            let sides = [side(old, &assigned.before, before), side(new, &assigned.after, after)];
            TripOutcome {
                trip,
                change,
                departure_before: before.map(|before| old.trips[before].start),
                was_seen: before.is_some_and(|before| stored.capacities[before].is_some())
                    || sides[0].riders > 0.0,
                capacity,
                sides,
            }
        };
        let running = new.trips.iter().enumerate();
        let running = running.map(|(index, trip)| {
            describe(trip, pairing.changes[index], pairing.predecessors[index], Some(index))
        });
        let cut =
            old.trips.iter().enumerate().filter(|(index, _)| pairing.successors[*index].is_none());
        let mut trips = Vec::from_iter(
            running.chain(cut.map(|(index, trip)| describe(trip, Change::Cut, Some(index), None))),
        );
        trips.retain(|own| {
            own.trip.is_of_the_day() || own.sides.iter().any(|side| side.riders > 0.0)
        });
        trips.sort_by_key(|own| {
            (&own.trip.line.id, &own.trip.pattern.direction, own.trip.start, &own.trip.trip.id)
        });
        let cut = trips.iter().filter(|trip| trip.change == Change::Cut);
        let counted_on_cut_trips =
            cut.map(|trip| trip.sides[0].riders - trip.sides[0].waiting_riders).sum();
        Self { trips, journeys: assigned.journeys, counted_on_cut_trips }
    }

    pub(super) fn columns(&self) -> Columns {
        let trips = || self.trips.iter();
        let mut columns = Columns::default()
            .text("trip_id", trips().map(|own| &own.trip.trip.id))
            .text("line_id", trips().map(|own| &own.trip.line.id))
            .text("line_name", trips().map(|own| &own.trip.line.name))
            .text("headsign", trips().map(|own| &own.trip.pattern.headsign))
            .text("departure", trips().map(|own| clock_time(own.trip.start)))
            .text(
                "departure_before",
                trips().map(|own| own.departure_before.map(clock_time).unwrap_or_default()),
            )
            .text("change", trips().map(|own| own.change.name()))
            .flag("was_seen", trips().map(|own| own.was_seen))
            .float("capacity", trips().map(|own| own.capacity));
        type Figure = fn(&Side) -> Option<f64>;
        let figures: [(&str, Figure); 5] = [
            ("riders", |side| Some(side.riders)),
            ("peak_load", |side| Some(side.peak_load)),
            ("load_factor", |side| Some(side.load_factor)),
            ("wait_minutes", Side::wait_minutes),
            ("left_behind", |side| Some(side.left_behind)),
        ];
        for (name, figure) in figures {
            for (side, when) in ["before", "after"].into_iter().enumerate() {
                let values =
                    trips().map(|own| figure(&own.sides[side]).map(|value| rounded(value, 3)));
                columns = columns.float(&format!("{name}_{when}"), values);
            }
        }
        columns
    }
}
