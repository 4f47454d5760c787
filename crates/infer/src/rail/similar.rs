//! Where similar riders left the gates: those of the same station and part of the day.

use crate::alighting::{DAY_PARTS, day_part};
use crate::city::StationIx;
use crate::day::Day;
use crate::records::Party;

/// The riders who passed each station's gates, by part of the day.
pub(crate) struct GateCounts {
    riders: Vec<[u32; DAY_PARTS]>,
    /// The first and last tap.
    pub span: Option<(i32, i32)>,
}

impl GateCounts {
    pub(crate) fn new(day: &Day) -> Self {
        Self { riders: vec![[0; DAY_PARTS]; day.stations.len()], span: None }
    }

    pub(crate) fn add(&mut self, day: &Day, station: StationIx, party: &Party) {
        self.riders[station.index()][day_part(&day.parameters.flows, party.time)] +=
            u32::from(party.riders);
        let (first, last) = self.span.unwrap_or((party.time, party.time));
        self.span = Some((first.min(party.time), last.max(party.time + day.clock.seconds())));
    }

    /// Riders come back from where they went: the morning's exits are the evening's entries.
    pub(super) fn attraction(&self, day: &Day, station: StationIx, part: usize) -> f32 {
        let riders = self.riders[station.index()];
        let all_day = riders.iter().sum::<u32>() as f32;
        1.0 + riders[DAY_PARTS - 1 - part] as f32
            + day.parameters.station_choice.other_parts * all_day
    }
}

/// The stations that can be reached, the nearest in time first. A party with little time until its
/// card's next tap can reach only the first few, so sums are kept for each such beginning.
pub(super) struct Similar {
    stations: Vec<StationIx>,
    /// Up to and with each: the riders, and the station with the most.
    so_far: Vec<(f32, StationIx)>,
    /// By station.
    riders: Vec<f32>,
}

impl Similar {
    pub(super) fn new(nearest_first: &[StationIx], riders: Vec<f32>) -> Self {
        let so_far = nearest_first.iter().scan((0.0, nearest_first[0]), |(sum, best), &station| {
            *sum += riders[station.index()];
            if riders[station.index()] > riders[best.index()] {
                *best = station;
            }
            Some((*sum, *best))
        });
        Self { stations: nearest_first.to_vec(), so_far: so_far.collect(), riders }
    }

    /// Among the first `count` stations, of which there is at least one.
    pub(super) fn likeliest(&self, count: usize) -> StationIx {
        self.so_far[count - 1].1
    }

    pub(super) fn share(&self, station: StationIx, count: usize) -> f32 {
        self.riders[station.index()] / self.so_far[count - 1].0
    }

    /// The station at a `fraction` of the way through their riders.
    pub(super) fn draw(&self, fraction: f32, count: usize) -> StationIx {
        let riders = fraction * self.so_far[count - 1].0;
        self.stations[self.so_far[..count - 1].partition_point(|&(sum, _)| sum <= riders)]
    }
}
