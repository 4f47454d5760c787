//! A day's rows of `legs` and `rides`.

use std::fmt::Write;
use std::sync::Arc;

use arrow::array::{ArrayRef, StringBuilder};
use elbowroom_infer::{CardId, JourneyId, Leg, Legs, Method, Ride, TrainRide, VehicleIx};
use elbowroom_store::tables::Columns;

use super::common::DayTables;

impl DayTables<'_> {
    pub(in crate::infer::day) fn legs(&self, legs: &[Leg], run_ids: &[String]) -> Columns {
        let city = self.day.city;
        let network = &city.network;
        let rides = || legs.iter().map(|leg| &leg.ride);
        let line = |ride: &Ride| city.line_of(ride.pattern).index();
        let stop_ids = || network.stops.iter().map(|stop| &stop.id);
        Columns::default()
            .array("tap_id", self.tap_ids(legs.iter()))
            .date("service_date", legs.iter().map(|_| self.date))
            .array(
                "card",
                written(legs.iter(), |leg, text| {
                    leg.tap.card.map_or(Ok(()), |card| write_card(card, text))
                }),
            )
            .labels("line_id", network.lines.iter().map(|line| &line.id), rides().map(line))
            .labels(
                "pattern_id",
                network.patterns.iter().map(|pattern| &pattern.id),
                rides().map(|ride| ride.pattern.index()),
            )
            .labels(
                "vehicle_id",
                self.vehicles,
                rides().map(|ride| ride.vehicle.map(VehicleIx::index)),
            )
            .labels(
                "run_id",
                run_ids,
                rides().map(|ride| ride.run.map(|run| self.first_runs[line(ride)] + run as usize)),
            )
            .labels(
                "board_stop_id",
                stop_ids(),
                rides().map(|ride| city.stop_at(ride.pattern, ride.board_position.into()).index()),
            )
            .int("board_position", rides().map(|ride| i32::from(ride.board_position)))
            .time("board_time", legs.iter().map(|leg| self.local(leg.tap.time)))
            .labels("alight_stop_id", stop_ids(), rides().map(|ride| ride.alight_stop.index()))
            .int("alight_position", rides().map(|ride| ride.alight_position.map(i32::from)))
            .time("alight_time", rides().map(|ride| self.local(ride.alight_time)))
            .labels(
                "method",
                Method::ALL.map(Method::name),
                rides().map(|ride| ride.method as usize),
            )
            .float(
                "confidence",
                rides().map(|ride| f64::from(ride.confidence_thousandths) / 1000.0),
            )
            .int("riders", legs.iter().map(|leg| i32::from(leg.tap.riders)))
            .float("weight", legs.iter().map(|leg| self.weight(leg)))
            .array("journey_id", self.journey_ids(legs.iter()))
            .int("journey_leg", legs.iter().map(|leg| leg.journey_leg as i32))
    }

    pub(in crate::infer::day) fn rides(&self, linked: &Legs, run_ids: &[String]) -> Columns {
        let city = self.day.city;
        let network = &city.network;
        let legs = || linked.train_rides.iter().map(|(leg, _)| &linked.legs[*leg]);
        let rides = || linked.train_rides.iter().map(|(_, ride)| ride);
        let line = |ride: &TrainRide| city.line_of(ride.pattern).index();
        let stop_ids = || network.stops.iter().map(|stop| &stop.id);
        let stop =
            |ride: &TrainRide, position: u16| city.stop_at(ride.pattern, position.into()).index();
        Columns::default()
            .array("tap_id", self.tap_ids(legs()))
            .date("service_date", rides().map(|_| self.date))
            .int("path", rides().map(|ride| i32::from(ride.path)))
            .int("part", rides().map(|ride| i32::from(ride.part)))
            .labels("line_id", network.lines.iter().map(|line| &line.id), rides().map(line))
            .labels(
                "pattern_id",
                network.patterns.iter().map(|pattern| &pattern.id),
                rides().map(|ride| ride.pattern.index()),
            )
            .labels(
                "run_id",
                run_ids,
                rides().map(|ride| ride.run.map(|run| self.first_runs[line(ride)] + run as usize)),
            )
            .labels(
                "board_stop_id",
                stop_ids(),
                rides().map(|ride| stop(ride, ride.board_position)),
            )
            .time("board_time", rides().map(|ride| self.local(ride.board_time)))
            .labels(
                "alight_stop_id",
                stop_ids(),
                rides().map(|ride| stop(ride, ride.alight_position)),
            )
            .time("alight_time", rides().map(|ride| self.local(ride.alight_time)))
            .float("share", rides().map(|ride| f64::from(ride.share_thousandths) / 1000.0))
            .float("weight", legs().map(|leg| self.weight(leg)))
            .array("journey_id", self.journey_ids(legs()))
            .int("journey_leg", legs().map(|leg| leg.journey_leg as i32))
    }

    /// A leg is scaled as its run is.
    pub(super) fn weight(&self, leg: &Leg) -> f64 {
        let line = self.day.city.line_of(leg.ride.pattern);
        let run = leg.ride.run.map(|run| &self.lines[line.index()].runs[run as usize]);
        f64::from(leg.tap.riders) * self.scale(line, run.map_or(leg.tap.time, |run| run.times[0]))
    }

    fn tap_ids<'l>(&self, legs: impl ExactSizeIterator<Item = &'l Leg>) -> ArrayRef {
        written(legs, |leg, text| leg.tap.id.map_or(Ok(()), |id| self.day.texts.write(id, text)))
    }

    pub(super) fn journey_ids<'l>(&self, legs: impl ExactSizeIterator<Item = &'l Leg>) -> ArrayRef {
        written(legs, |leg, text| {
            let JourneyId { batch, party, rank } = leg.journey;
            text.write_str(&self.id_prefix)?;
            text.write_str(
                itoa::Buffer::new().format(self.first_parties[batch as usize] + party as usize),
            )?;
            if rank > 0 { write!(text, "-{rank}") } else { Ok(()) }
        })
    }
}

/// A column of text that is written in place. Where nothing is written, it is null.
fn written<'l>(
    legs: impl ExactSizeIterator<Item = &'l Leg>,
    write: impl Fn(&Leg, &mut StringBuilder) -> std::fmt::Result,
) -> ArrayRef {
    let mut text = StringBuilder::with_capacity(legs.len(), 16 * legs.len());
    for leg in legs {
        let before = text.values_slice().len();
        if write(leg, &mut text).is_ok() && text.values_slice().len() > before {
            text.append_value("")
        } else {
            text.append_null()
        }
    }
    Arc::new(text.finish())
}

fn write_card(card: CardId, text: &mut StringBuilder) -> std::fmt::Result {
    let hash = card.0.get();
    let digits: [u8; 16] =
        std::array::from_fn(|digit| b"0123456789abcdef"[(hash >> (60 - 4 * digit)) as usize & 15]);
    text.write_str(str::from_utf8(&digits).map_err(|_| std::fmt::Error)?)
}
