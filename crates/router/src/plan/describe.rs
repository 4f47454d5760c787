//! From what the search found to a journey with names, clock times and walks.

use chrono::{DateTime, FixedOffset};
use elbowroom_model::{Estimate, Ride, StopIx, Timetable, Timezone, UnixTime, rounded};

use super::access::{Ends, LocatedWalk};
use super::answer::{Journey, JourneyLeg, TimedRide, TimedWalk};
use super::cache::Days;
use super::search::{Itinerary, Stage};
use super::timetable::Node;
use crate::shared::data::TransitData;
use crate::shared::walks::Location;
use crate::{RideLeg, WalkLeg};

pub(crate) fn local_time(time: UnixTime, timezone: Timezone) -> DateTime<FixedOffset> {
    DateTime::from_timestamp(time.0, 0).unwrap_or_default().with_timezone(&timezone).fixed_offset()
}

pub(crate) struct Describer<'a> {
    pub data: &'a TransitData,
    pub timetable: &'a Timetable,
    pub days: &'a Days,
    pub ends: &'a Ends,
    pub arrive_by: bool,
}

/// Where and when a rider gets on or off.
#[derive(Clone, Copy)]
struct StopEvent {
    stop: StopIx,
    node: Node,
    time: i32,
}

impl Describer<'_> {
    pub(crate) fn journey(&self, itinerary: &Itinerary) -> Journey {
        let (departure, arrival) = itinerary.times(self.arrive_by);
        let legs = self.legs(&itinerary.vehicles, departure);
        let degrees = legs.iter().map(|leg| match leg {
            JourneyLeg::Ride(leg) => leg.ride.degree,
            JourneyLeg::Walk(leg) => leg.walk.degree,
        });
        Journey {
            departure: self.clock(departure),
            arrival: self.clock(arrival),
            minutes: rounded(f64::from(arrival - departure) / 60.0, 1),
            transfers: itinerary.vehicles.len().saturating_sub(1) as u32,
            degree: degrees.fold(1.0, f64::min),
            walk_metres: f64::from(itinerary.decimetres) / 10.0,
            legs,
        }
    }

    fn legs(&self, vehicles: &[Vec<Stage>], departure: i32) -> Vec<JourneyLeg> {
        let mut legs = Vec::new();
        let mut got_off = None::<StopEvent>;
        for stages in vehicles {
            for (index, &stage) in stages.iter().enumerate() {
                let (on, off) = self.stop_events(stage);
                if index == 0 {
                    let since = got_off.map_or(departure, |event| event.time);
                    legs.extend(self.walk(self.way_to(on, got_off), since));
                }
                legs.push(self.ride(stage, index > 0));
                got_off = Some(off);
            }
        }
        legs.extend(match got_off {
            Some(off) => self.walk(self.way_from(off), off.time),
            None => self.walk(self.ends.direct_walk, departure),
        });
        legs
    }

    fn way_to(&self, on: StopEvent, got_off: Option<StopEvent>) -> Option<LocatedWalk> {
        let (from, cost) = match got_off {
            None => self.ends.from.at(on.stop).map(|way| (way.location, way.cost))?,
            Some(off) => (
                Location::Stop(off.stop),
                self.days.forward.changes().between(off.node, on.node)?.cost,
            ),
        };
        Some(LocatedWalk { from, to: Location::Stop(on.stop), cost })
    }

    fn way_from(&self, off: StopEvent) -> Option<LocatedWalk> {
        let way = self.ends.to.at(off.stop)?;
        Some(LocatedWalk { from: Location::Stop(off.stop), to: way.location, cost: way.cost })
    }

    fn walk(&self, walk: Option<LocatedWalk>, departure: i32) -> Option<JourneyLeg> {
        let LocatedWalk { from, to, cost } = walk.filter(|walk| walk.from != walk.to)?;

        Some(JourneyLeg::Walk(Box::new(TimedWalk {
            departure: self.clock(departure),
            arrival: self.clock(departure + cost.seconds),
            walk: WalkLeg::new(self.data.network(), from, to, cost.path()),
        })))
    }

    fn ride(&self, stage: Stage, stay_seated: bool) -> JourneyLeg {
        let run = self.days.forward.run(stage.run);
        let (on, off) = self.stop_events(stage);
        let trip = &self.timetable.trips[run.trip];
        let mut ride =
            RideLeg::new(self.data, trip.pattern, (stage.from, stage.to), self.crowding(stage));
        ride.minutes = rounded(f64::from(off.time - on.time) / 60.0, 1);
        let headsign = self.timetable.headsign(trip, stage.from);
        if !headsign.is_empty() {
            headsign.clone_into(&mut ride.headsign);
        }
        let hops = &self.days.loads.estimates(run)[stage.from..stage.to];
        let by_load =
            |one: &&Estimate, other: &&Estimate| one.load_factor().total_cmp(&other.load_factor());
        let fullest = hops.iter().max_by(by_load);
        let spread = |hop: Option<&Estimate>| self.days.loads.spread(run, hop?);
        JourneyLeg::Ride(Box::new(TimedRide {
            load_factor: rounded(fullest.map_or(0.0, Estimate::load_factor), 3),
            seat_chance: spread(hops.first()).map(|hop| hop.seat_chance),
            full_chance: spread(fullest).map(|hop| hop.full_chance),
            trip_id: trip.id.clone(),
            service_date: run.date,
            departure: self.clock(on.time),
            arrival: self.clock(off.time),
            stay_seated,
            ride,
        }))
    }

    fn crowding(&self, stage: Stage) -> Ride {
        let run = self.days.forward.run(stage.run);
        let degrees = &self.data.rules().degrees;
        let hops = &self.days.loads.estimates(run)[stage.from..stage.to];
        let density = degrees.density(&hops.iter().map(|hop| hop.occupancy).collect::<Vec<_>>());
        let source = hops.iter().map(|hop| hop.source).max().unwrap_or_default();
        Ride { degree: degrees.line_degree(density), density, source }
    }

    fn stop_events(&self, stage: Stage) -> (StopEvent, StopEvent) {
        let schedule = &self.days.forward;
        let run = schedule.run(stage.run);
        let pattern = &self.data.network().patterns[self.timetable.trips[run.trip].pattern];
        let event = |position: usize, time| StopEvent {
            stop: pattern.stops[position].stop,
            node: schedule.calls(run.group)[position].node,
            time,
        };
        (
            event(stage.from, schedule.times(run, stage.from).departure),
            event(stage.to, schedule.times(run, stage.to).arrival),
        )
    }

    fn clock(&self, time: i32) -> DateTime<FixedOffset> {
        local_time(self.days.span.start + time, self.data.rules().timezone)
    }
}
