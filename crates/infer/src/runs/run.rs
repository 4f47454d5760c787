//! One vehicle driving one pattern once.

use elbowroom_model::{PatternIx, TripIx};

use crate::city::Departure;
use crate::records::{Count, Origin, VehicleIx};

pub struct Run {
    pub vehicle: Option<VehicleIx>,
    /// Its number in its vehicle's day.
    pub(crate) number: u32,
    pub pattern: PatternIx,
    /// In order of position.
    pub(crate) sightings: Vec<Sighting>,
    pub(crate) counts: Vec<StopCount>,
    /// Whether a validator on board was working, so that no tap means no rider who taps.
    pub(crate) has_validator: bool,
    /// Whether only the vehicle's positions show it.
    pub(crate) is_from_track: bool,
    /// How late its vehicle is on all its runs. Its trip is looked for that much earlier.
    pub(crate) usual_delay: i32,
    /// The trip that its rows name.
    pub(crate) stated_trip: Option<TripIx>,
    pub trip: Option<Departure>,
    pub(crate) onward: Option<Box<NextRun>>,
    /// The departure from each position.
    pub times: Vec<i32>,
    /// Riders who tapped, by position.
    pub(crate) boardings: Vec<f32>,
    pub(crate) alightings: Vec<f32>,
    /// Of the riders who tapped, and of the counted ones.
    pub(crate) tapped_through: Through,
    pub(crate) counted_through: Through,
}

/// The vehicle's next run, which starts where and when this one ends.
pub(crate) struct NextRun {
    pub number: u32,
    pub pattern: PatternIx,
    /// Its departure from each position.
    pub times: Vec<i32>,
    /// Whether staying on is usual, as on a ring. If not, only an exit or counts show it.
    pub is_likely: bool,
    /// This run's riders who get off that one, by its positions.
    pub alightings: Vec<f32>,
}

/// The riders who are on board between a run and the vehicle's others.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Through {
    pub arriving: f32,
    pub staying: f32,
}

/// A row of counts, on its run.
#[derive(Debug, Clone, Copy)]
pub(crate) struct StopCount {
    pub origin: Origin,
    position: u16,
    pub load: Option<f32>,
    pub boardings: Option<f32>,
    pub alightings: Option<f32>,
}

impl StopCount {
    pub(super) fn new(position: usize, count: &Count) -> Self {
        let Count { origin, load, boardings, alightings, .. } = *count;
        Self { origin, position: position as u16, load, boardings, alightings }
    }

    pub(crate) fn position(&self) -> usize {
        self.position.into()
    }
}

/// When a run left a position, or reached its last.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sighting {
    pub position: usize,
    pub time: i32,
    pub evidence: Evidence,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum Evidence {
    /// The timetable gave the time or the stop, so it cannot show whether the timetable was kept.
    Assumed,
    /// A tap or a count, made at some time while the doors were open.
    Doors,
    /// The vehicle's positions.
    Track,
}

impl Sighting {
    pub(super) fn assumed(position: usize, time: i32) -> Self {
        Self { position, time, evidence: Evidence::Assumed }
    }

    pub(super) fn tracked(position: usize, time: i32) -> Self {
        Self { position, time, evidence: Evidence::Track }
    }
}

impl Run {
    pub(super) fn new(vehicle: Option<VehicleIx>, pattern: PatternIx) -> Self {
        Self {
            vehicle,
            number: 0,
            pattern,
            sightings: Vec::new(),
            counts: Vec::new(),
            has_validator: false,
            is_from_track: false,
            usual_delay: 0,
            stated_trip: None,
            trip: None,
            onward: None,
            times: Vec::new(),
            boardings: Vec::new(),
            alightings: Vec::new(),
            tapped_through: Through::default(),
            counted_through: Through::default(),
        }
    }

    /// A run with no vehicle whose times are known, and which nobody has boarded yet.
    pub(crate) fn timed(pattern: PatternIx, trip: Option<Departure>, times: Vec<i32>) -> Self {
        Self {
            sightings: vec![Sighting::assumed(0, times[0])],
            has_validator: true,
            trip,
            boardings: vec![0.0; times.len()],
            alightings: vec![0.0; times.len()],
            times,
            ..Self::new(None, pattern)
        }
    }

    /// Each stop that has a row of counts, with the boardings where those were counted too.
    pub fn counted_stops(&self) -> impl Iterator<Item = (usize, Option<f32>)> {
        let stops = self.counts.chunk_by(|one, other| one.position == other.position);
        stops.map(|rows| (rows[0].position(), rows.iter().map(|row| row.boardings).sum()))
    }

    /// The rows of counts that went into its loads.
    pub fn counted_rows(&self) -> usize {
        self.counts.len()
    }

    /// Whether a tap, a count or a position gave its time at a stop, with no help from the timetable.
    pub fn is_seen_at(&self, position: usize) -> bool {
        let found = self.sightings.binary_search_by_key(&position, |seen| seen.position);
        found.is_ok_and(|index| self.sightings[index].evidence != Evidence::Assumed)
    }

    pub(crate) fn first_seen(&self) -> i32 {
        self.sightings[0].time
    }

    pub(super) fn last_sighting(&self) -> Sighting {
        self.sightings[self.sightings.len() - 1]
    }

    /// Sightings come in order of time. One that points back is a late tap, and says nothing of the
    /// vehicle's time.
    pub(super) fn sighted(&mut self, seen: Sighting) {
        match self.sightings.last_mut() {
            Some(last) if last.position > seen.position => {}
            Some(last) if last.position == seen.position => {
                if seen.evidence != Evidence::Assumed || last.evidence == Evidence::Assumed {
                    *last = seen;
                }
            }
            _ => self.sightings.push(seen),
        }
    }

    pub(super) fn estimate_times(&self, usual: &[f32]) -> Vec<i32> {
        estimate_times(&self.sightings, usual)
    }
}

/// The departure from each position, given the usual seconds from the first stop. The delay against
/// them changes evenly between two sightings, and holds before the first and after the last.
pub(super) fn estimate_times(sightings: &[Sighting], usual: &[f32]) -> Vec<i32> {
    let mut next = 0;
    let mut latest = i32::MIN;
    let times = (0..usual.len()).map(|position| {
        next += sightings[next..].iter().take_while(|seen| seen.position < position).count();
        let before = sightings[next.saturating_sub(1)];
        let after = sightings[next.min(sightings.len() - 1)];
        let since = usual[position] - usual[before.position];
        let between = usual[after.position] - usual[before.position];
        let time = if after.position == position {
            after.time
        } else if between > 0.0 {
            before.time + ((after.time - before.time) as f32 * since / between).round() as i32
        } else {
            before.time + since.round() as i32
        };
        latest = latest.max(time);
        latest
    });
    times.collect()
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_between_and_beyond_the_taps_follow_the_usual_ones() {
        let mut run = Run::new(None, PatternIx(0));
        for (position, time) in [(1, 1000), (3, 1400), (2, 1410)] {
            run.sighted(Sighting::tracked(position, time));
        }
        assert_eq!(
            run.estimate_times(&[0.0, 60.0, 110.0, 260.0, 300.0]),
            [940, 1000, 1100, 1400, 1440]
        );
    }
}
