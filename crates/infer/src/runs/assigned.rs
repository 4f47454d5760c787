//! What the stage makes of a bucket of vehicles.

use elbowroom_model::RejectReason;

use super::run::Run;
use crate::calls::{boarding_candidates, cheapest, heading_cost};
use crate::city::{Lines, StationIx};
use crate::day::Day;
use crate::records::{Boarding, Fault, Named, OnRun, Outcome, Party, Reject};

#[derive(Default)]
pub(crate) struct Assigned {
    /// In order of vehicle and number. They have no times yet.
    pub runs: Vec<Run>,
    pub boardings: Vec<Boarding>,
    pub at_gates: Vec<(StationIx, Party)>,
    pub rejected: Vec<Outcome>,
    pub rejected_counts: Vec<Reject>,
    pub faults: Vec<Fault>,
}

impl Assigned {
    pub(super) fn reject(&mut self, parties: &[Party], reason: RejectReason) {
        self.rejected
            .extend(parties.iter().map(|party| Outcome { party: party.id, ride: Err(reason) }));
    }

    /// Puts a party on a run, at the position where it tapped or the last chance before that.
    pub(super) fn board(&mut self, day: &Day, party: &Party, run: &Run, position: usize) {
        let sequence = day.city.sequence(run.pattern);
        // Drivers do let riders on where the timetable has no pickup, and a stop's id says so.
        let is_believed = party.place.stop.known().is_some()
            && sequence.can_alight[position + 1..].contains(&true);
        let position = if is_believed { Some(position) } else { sequence.boarding_for(position) };
        match position {
            Some(position) => self.boardings.push(Boarding {
                party: *party,
                line: day.city.line_of(run.pattern),
                run: Some(OnRun { number: run.number, position: position as u16 }),
            }),
            None => self.reject(&[*party], RejectReason::StopNotOnLine),
        }
    }

    /// Parties that cannot be put on a run yet only choose their line or station here.
    pub(super) fn add_unordered(&mut self, day: &Day, parties: &[Party]) {
        let mut candidates = Vec::new();
        for party in parties {
            if let Some(station) = day.station_of(&party.place).filter(|_| party.vehicle.is_none())
            {
                self.at_gates.push((station, *party));
                continue;
            }
            if let Err(reason) = boarding_candidates(day, &party.place, &mut candidates) {
                self.reject(&[*party], reason);
                continue;
            }
            let line = match party.place.line {
                Named::Known(Lines::WithId(line)) => Some(line),
                _ => cheapest(&candidates, |call| call.cost + heading_cost(day, party, call))
                    .map(|call| day.city.line_of(call.pattern)),
            };
            self.boardings.extend(line.map(|line| Boarding { party: *party, line, run: None }));
        }
    }
}
