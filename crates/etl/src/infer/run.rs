//! A run: one vehicle driving one pattern once.

use elbowroom_model::PatternIx;

use super::records::Count;
use super::schedule::Departure;

pub struct Run {
    pub vehicle: u32,
    /// Its number in its vehicle's day.
    pub number: u32,
    pub pattern: PatternIx,
    /// The positions at which its departure was seen, ascending, with the time.
    pub anchors: Vec<(usize, i32)>,
    pub counts: Vec<(usize, Count)>,
    /// Whether a validator on board was working, so that no tap means no rider who taps.
    pub has_validator: bool,
    /// Whether only the vehicle's positions show it.
    pub is_from_track: bool,
    pub trip: Option<Departure>,
    /// The departure from each position.
    pub times: Vec<i32>,
    /// Riders who tapped, by position.
    pub boardings: Vec<f32>,
    pub alightings: Vec<f32>,
}

impl Run {
    pub fn new(vehicle: u32, pattern: PatternIx) -> Self {
        Self {
            vehicle,
            number: 0,
            pattern,
            anchors: Vec::new(),
            counts: Vec::new(),
            has_validator: false,
            is_from_track: false,
            trip: None,
            times: Vec::new(),
            boardings: Vec::new(),
            alightings: Vec::new(),
        }
    }

    /// Notes that the vehicle was at a position. Sightings come in order of time; one that points
    /// back is a late tap, and says nothing of the vehicle's time.
    pub fn sighted(&mut self, position: usize, time: i32) {
        match self.anchors.last_mut() {
            Some(last) if last.0 == position => last.1 = time,
            Some(last) if last.0 > position => {}
            _ => self.anchors.push((position, time)),
        }
    }

    /// The departure from each position, given the usual seconds from the first stop. The delay
    /// against them changes evenly between two anchors, and holds before the first and after the last.
    pub fn estimate_times(&self, usual: &[f32]) -> Vec<i32> {
        let mut next = 0;
        let mut latest = i32::MIN;
        let times = (0..usual.len()).map(|position| {
            next += self.anchors[next..].iter().take_while(|anchor| anchor.0 < position).count();
            let before = self.anchors[next.saturating_sub(1)];
            let after = self.anchors[next.min(self.anchors.len() - 1)];
            let (since, between) =
                (usual[position] - usual[before.0], usual[after.0] - usual[before.0]);
            let time = if after.0 == position {
                after.1
            } else if between > 0.0 {
                before.1 + ((after.1 - before.1) as f32 * since / between).round() as i32
            } else {
                before.1 + since.round() as i32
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
        let mut run = Run::new(0, PatternIx(0));
        for (position, time) in [(1, 1000), (3, 1400), (2, 1410)] {
            run.sighted(position, time);
        }
        assert_eq!(
            run.estimate_times(&[0.0, 60.0, 110.0, 260.0, 300.0]),
            [940, 1000, 1100, 1400, 1440]
        );
    }
}
