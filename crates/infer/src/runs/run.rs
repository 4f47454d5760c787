//! One vehicle driving one pattern once.

use elbowroom_model::PatternIx;

use crate::city::Departure;
use crate::records::{Count, VehicleIx};

pub struct Run {
    pub vehicle: Option<VehicleIx>,
    /// Its number in its vehicle's day.
    pub(crate) number: u32,
    pub pattern: PatternIx,
    /// In order of position.
    pub(crate) sightings: Vec<Sighting>,
    /// Each with its position.
    pub counts: Vec<(usize, Count)>,
    /// Whether a validator on board was working, so that no tap means no rider who taps.
    pub(crate) has_validator: bool,
    /// Whether only the vehicle's positions show it.
    pub(crate) is_from_track: bool,
    pub trip: Option<Departure>,
    /// The departure from each position.
    pub times: Vec<i32>,
    /// Riders who tapped, by position.
    pub(crate) boardings: Vec<f32>,
    pub(crate) alightings: Vec<f32>,
}

/// A run was seen to leave a position.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Sighting {
    pub position: usize,
    pub time: i32,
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
            trip: None,
            times: Vec::new(),
            boardings: Vec::new(),
            alightings: Vec::new(),
        }
    }

    pub(crate) fn first_seen(&self) -> i32 {
        self.sightings[0].time
    }

    pub(super) fn last_sighting(&self) -> Sighting {
        self.sightings[self.sightings.len() - 1]
    }

    /// Sightings come in order of time. One that points back is a late tap, and says nothing of the
    /// vehicle's time.
    pub(super) fn sighted(&mut self, position: usize, time: i32) {
        match self.sightings.last_mut() {
            Some(last) if last.position == position => last.time = time,
            Some(last) if last.position > position => {}
            _ => self.sightings.push(Sighting { position, time }),
        }
    }

    /// The departure from each position, given the usual seconds from the first stop. The delay
    /// against them changes evenly between two sightings, and holds before the first and after the last.
    pub(super) fn estimate_times(&self, usual: &[f32]) -> Vec<i32> {
        let mut next = 0;
        let mut latest = i32::MIN;
        let times = (0..usual.len()).map(|position| {
            next +=
                self.sightings[next..].iter().take_while(|seen| seen.position < position).count();
            let before = self.sightings[next.saturating_sub(1)];
            let after = self.sightings[next.min(self.sightings.len() - 1)];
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
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn times_between_and_beyond_the_taps_follow_the_usual_ones() {
        let mut run = Run::new(None, PatternIx(0));
        for (position, time) in [(1, 1000), (3, 1400), (2, 1410)] {
            run.sighted(position, time);
        }
        assert_eq!(
            run.estimate_times(&[0.0, 60.0, 110.0, 260.0, 300.0]),
            [940, 1000, 1100, 1400, 1440]
        );
    }
}
