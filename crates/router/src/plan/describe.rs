//! From what the search found to a journey with names, clock times and walks.

use chrono::{DateTime, FixedOffset};
use chrono_tz::Tz;
use elbowroom_model::{Ride, StopIx, Timetable};

use super::access::{Ends, Stroll};
use super::answer::{Journey, JourneyLeg, TimedRide, TimedWalk};
use super::planner::Days;
use super::search::{Itinerary, Stage};
use super::timetable::Node;
use crate::legs::rounded;
use crate::places::Spot;
use crate::{RideLeg, Router, WalkLeg};

pub fn local_time(unix: i64, timezone: Tz) -> DateTime<FixedOffset> {
    DateTime::from_timestamp(unix, 0).unwrap_or_default().with_timezone(&timezone).fixed_offset()
}

pub struct Describer<'a> {
    pub router: &'a Router,
    pub timetable: &'a Timetable,
    pub days: &'a Days,
    pub ends: &'a Ends,
    pub arrive_by: bool,
}

/// Where and when a rider gets on or off.
#[derive(Clone, Copy)]
struct Door {
    stop: StopIx,
    node: Node,
    time: i32,
}

impl Describer<'_> {
    pub fn journey(&self, itinerary: &Itinerary) -> Journey {
        let (departure, arrival) = itinerary.times(self.arrive_by);
        let legs = self.legs(&itinerary.vehicles, departure);
        let degrees = legs.iter().map(|leg| match leg {
            JourneyLeg::Ride(leg) => leg.ride.degree,
            JourneyLeg::Walk(leg) => leg.walk.degree,
        });
        Journey {
            departure: self.clock(departure),
            arrival: self.clock(arrival),
            transfers: itinerary.vehicles.len().saturating_sub(1) as u32,
            degree: degrees.fold(1.0, f64::min),
            walk_metres: f64::from(itinerary.decimetres) / 10.0,
            legs,
        }
    }

    fn legs(&self, vehicles: &[Vec<Stage>], departure: i32) -> Vec<JourneyLeg> {
        let mut legs = Vec::new();
        let mut got_off = None::<Door>;
        for stages in vehicles {
            for (index, &stage) in stages.iter().enumerate() {
                let (on, off) = self.doors(stage);
                if index == 0 {
                    let since = got_off.map_or(departure, |door| door.time);
                    legs.extend(self.walk(self.way_to(on, got_off), since));
                }
                legs.push(self.ride(stage, index > 0));
                got_off = Some(off);
            }
        }
        legs.extend(match got_off {
            Some(off) => self.walk(self.way_from(off), off.time),
            None => self.walk(self.ends.stroll, departure),
        });
        legs
    }

    fn way_to(&self, on: Door, got_off: Option<Door>) -> Option<Stroll> {
        let (from, path) = match got_off {
            None => self.ends.from.at(on.stop).map(|way| (way.spot, way.path))?,
            Some(off) => {
                (Spot::Stop(off.stop), self.days.forward.changes().between(off.node, on.node)?.path)
            }
        };
        Some(Stroll { from, to: Spot::Stop(on.stop), path })
    }

    fn way_from(&self, off: Door) -> Option<Stroll> {
        let way = self.ends.to.at(off.stop)?;
        Some(Stroll { from: Spot::Stop(off.stop), to: way.spot, path: way.path })
    }

    fn walk(&self, stroll: Option<Stroll>, departure: i32) -> Option<JourneyLeg> {
        let Stroll { from, to, path } = stroll.filter(|stroll| stroll.from != stroll.to)?;
        let metres = f64::from(path.decimetres) / 10.0;
        Some(JourneyLeg::Walk(Box::new(TimedWalk {
            departure: self.clock(departure),
            arrival: self.clock(departure + path.seconds),
            walk: WalkLeg::new(self.router.network(), from, to, metres, path.degree),
        })))
    }

    fn ride(&self, stage: Stage, stay_seated: bool) -> JourneyLeg {
        let run = self.days.forward.run(stage.run);
        let (on, off) = self.doors(stage);
        let trip = &self.timetable.trips[run.trip];
        let mut ride = RideLeg::new(
            self.router.network(),
            trip.pattern,
            (stage.from, stage.to),
            self.crowding(stage),
        );
        ride.minutes = rounded(f64::from(off.time - on.time) / 60.0, 1);
        if !trip.headsign.is_empty() {
            ride.headsign.clone_from(&trip.headsign);
        }
        JourneyLeg::Ride(Box::new(TimedRide {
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
        let degrees = &self.router.snapshot().rules().degrees;
        let hops = &self.days.loads.estimates(run)[stage.from..stage.to];
        let density = degrees.density(&hops.iter().map(|hop| hop.occupancy).collect::<Vec<_>>());
        let source = hops.iter().map(|hop| hop.source).max().unwrap_or_default();
        Ride { degree: degrees.line_degree(density), density, source }
    }

    fn doors(&self, stage: Stage) -> (Door, Door) {
        let schedule = &self.days.forward;
        let run = schedule.run(stage.run);
        let pattern = &self.router.network().patterns[self.timetable.trips[run.trip].pattern];
        let door = |position: usize, time| Door {
            stop: pattern.stops[position].stop,
            node: schedule.calls(run.route)[position].node,
            time,
        };
        (
            door(stage.from, schedule.times(run, stage.from).departure),
            door(stage.to, schedule.times(run, stage.to).arrival),
        )
    }

    fn clock(&self, time: i32) -> DateTime<FixedOffset> {
        local_time(self.days.span.start + i64::from(time), self.router.snapshot().rules().timezone)
    }
}
