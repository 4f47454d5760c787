//! Gives a vehicle's doubted taps the line and stop that they were most likely made at.

use super::doubts::{Doubt, LineDoubt, StopDoubt, doubts};
use super::log::Log;
use super::offset::VehicleClock;
use super::readings::{FleetKnowledge, Reader};
use crate::calls::{Aligned, Burst, Passing, SeenRun, align};
use crate::city::Lines;
use crate::day::Day;
use crate::records::{Action, Fault, FaultKind, Named, Place, StopMargin, Tap, VehicleIx};

/// One vehicle's bursts, each with its likeliest reading.
pub(super) struct Mending<'a> {
    day: &'a Day<'a>,
    fleet: &'a FleetKnowledge,
    vehicle: VehicleIx,
    /// The bursts are this much earlier than they were, as if the vehicle had been on time.
    usual_delay: i32,
    log: Log<'a>,
    doubts: Vec<Doubt>,
    aligned: Vec<Aligned>,
}

/// The place that a burst's boardings get.
pub(super) struct Repair {
    burst: Burst,
    place: Place,
}

impl Repair {
    pub(super) fn apply(&self, taps: &mut [Tap]) {
        let boardings = taps[self.burst.rows.clone()].iter_mut().filter(|tap| !tap.is_exit);
        boardings.for_each(|tap| tap.place = self.place);
    }
}

impl<'a> Mending<'a> {
    pub(super) fn new(
        day: &'a Day,
        fleet: &'a FleetKnowledge,
        vehicle: VehicleIx,
        taps: &'a [Tap],
        VehicleClock { ahead, usual_delay, .. }: VehicleClock,
    ) -> Self {
        let log = Log::new(day, taps, ahead + usual_delay);
        let doubts = doubts(day, &log);
        let is_anchored = taps.iter().any(|tap| tap.place.is_located());
        let aligned = align(day, &fleet.running, &log.bursts, |index, readings| {
            let burst = &log.bursts[index];
            let reader = Reader {
                day,
                fleet,
                vehicle,
                burst,
                place: log.place(burst),
                doubt: doubts[index],
                is_anchored,
            };
            reader.add_readings(readings);
        });
        Self { day, fleet, vehicle, usual_delay, log, doubts, aligned }
    }

    fn runs(&self) -> impl Iterator<Item = &[Aligned]> {
        self.aligned.chunk_by(|_, next| !next.starts_run)
    }

    pub(super) fn seen_runs(&self) -> impl Iterator<Item = SeenRun> {
        self.runs().map(|aligned| {
            let (pattern, trip) = aligned[0].reading.run_key();
            let mut run = SeenRun { vehicle: self.vehicle, pattern, trip, passings: Vec::new() };
            for Aligned { burst, reading, .. } in aligned {
                let Burst { first, last, .. } = self.log.bursts[*burst];
                run.pass(Passing { position: reading.call.position, first, last });
            }
            run
        })
    }

    /// Also adds a fault for each run and kind. Taps that stay lost get theirs in the stage of runs.
    pub(super) fn repairs(&self, faults: &mut Vec<Fault>) -> Vec<Repair> {
        let mut repairs = Vec::new();
        for run in self.runs().filter(|run| self.is_believed(run)) {
            let mut own: Vec<Fault> = Vec::new();
            // One burst at a stop long since left is as likely a late tap.
            let is_stuck = run.iter().filter(|aligned| aligned.reading.is_stuck).nth(1).is_some();
            for aligned in run.iter().filter(|aligned| is_stuck || !aligned.reading.is_stuck) {
                let burst = &self.log.bursts[aligned.burst];
                let kinds = self.kinds(aligned);
                if kinds != [None; 2] {
                    repairs.push(Repair { burst: burst.clone(), place: self.mended(aligned) });
                }
                for fault in kinds.into_iter().flatten().map(|kind| self.fault(kind, burst)) {
                    match own.iter_mut().find(|earlier| earlier.kind == fault.kind) {
                        Some(earlier) => *earlier = earlier.joined(fault),
                        None => own.push(fault),
                    }
                }
            }
            faults.extend(own);
        }
        repairs
    }

    fn fault(&self, kind: FaultKind, burst: &Burst) -> Fault {
        let vehicle = Some(self.vehicle);
        Fault {
            kind,
            vehicle,
            from_time: burst.first + self.usual_delay,
            to_time: burst.last + self.usual_delay,
            rows: burst.taps as u32,
            action: Action::Repaired,
            size: None,
        }
    }

    fn place(&self, aligned: &Aligned) -> &Place {
        self.log.place(&self.log.bursts[aligned.burst])
    }

    /// Any stop fits some other line. It takes a second stop to show that the vehicle drove it.
    fn is_believed(&self, run: &[Aligned]) -> bool {
        let first = &run[0];
        self.doubts[first.burst].line != LineDoubt::Any
            || self.place(first).allows(self.day.city, first.reading.call.pattern)
            || run.iter().any(|other| other.reading.call.position != first.reading.call.position)
    }

    /// What was wrong with a burst's line, and with its stop.
    fn kinds(&self, aligned: &Aligned) -> [Option<FaultKind>; 2] {
        let reading = &aligned.reading;
        let is_wrong_line = !self.place(aligned).allows(self.day.city, reading.call.pattern);
        let of_stop = match self.doubts[aligned.burst].stop {
            _ if reading.is_named => None,
            StopDoubt::Lost => Some(FaultKind::LostStop),
            _ if self.fleet.stages.has_stages(self.day, reading.call.pattern) => {
                Some(FaultKind::FareStages)
            }
            _ => Some(FaultKind::StuckStop),
        };
        [is_wrong_line.then_some(FaultKind::WrongLine), of_stop]
    }

    fn mended(&self, aligned: &Aligned) -> Place {
        let city = self.day.city;
        let reading = &aligned.reading;
        let call = reading.call;
        let on_its_run = Place {
            line: Named::Known(Lines::WithId(city.line_of(call.pattern))),
            direction: city.sequence(call.pattern).direction,
            trip: reading.trip.map(|departure| departure.trip),
            ..*self.place(aligned)
        };
        if reading.is_named {
            return on_its_run;
        }
        let stop = city.stop_at(call.pattern, call.position);
        Place {
            stop: Named::Known(stop),
            point: city.point(stop).known(),
            stop_margin: Some(self.stop_margin(aligned)),
            ..on_its_run
        }
    }

    /// A tap was not made before the stop that it names, nor past its fare stage.
    fn stop_margin(&self, aligned: &Aligned) -> StopMargin {
        let day = self.day;
        let call = aligned.reading.call;
        let most = day.parameters.doubts.refined_stops;
        let calls =
            self.place(aligned).stop.known().into_iter().flat_map(|stop| day.city.calls_at(stop));
        let named = calls
            .filter(|&&(pattern, at)| pattern == call.pattern && at <= call.position)
            .map(|call| call.1)
            .max();
        let stage = named
            .filter(|_| !aligned.reading.is_stuck)
            .and_then(|named| self.fleet.stages.stage(day, call.pattern, named).last());
        StopMargin {
            back: named.map_or(most, |named| (call.position - named).min(most)) as u8,
            ahead: stage.map_or(most, |(last, _)| last.saturating_sub(call.position).min(most))
                as u8,
        }
    }
}
