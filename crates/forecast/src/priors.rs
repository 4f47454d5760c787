//! What similar trips, and a trip's own earlier days, say of its load.
//!
//! How much each counts is learnt for each line, by empirical Bayes. It counts for less where the
//! trip is plainly not like them, as a school bus is not like the trips around it. Variances are for
//! each rider expected.

use elbowroom_model::DayType;

use crate::forecaster::Forecaster;
use crate::parameters::Trips;
use crate::sums::{PatternSums, Sums, TripSums};

/// Keeps the gap between two empty vehicles from being a division by zero.
const FEW_RIDERS: f64 = 0.1;

/// By hop: the load of the trips that are similar to one, if any was seen there.
pub(crate) type Similar = Vec<Option<f64>>;

/// A load, and the number of runs that it counts as.
#[derive(Clone, Copy, Default)]
pub(crate) struct Prior {
    pub load: f64,
    pub weight: f64,
}

/// Those of one line.
pub(crate) struct Variances<'a> {
    limits: &'a Trips,
    /// Between the runs of a trip.
    noise: f64,
    between_trips: f64,
    between_times: f64,
}

impl Prior {
    /// The mean of it and of some runs. One of the two must have weight.
    pub(crate) fn with(self, load: f64, exposure: f64) -> f64 {
        ((load + self.weight * self.load) / (exposure + self.weight)).max(0.0)
    }
}

/// By day type, then trip of the pattern. It is empty for a trip that has no forecast there.
///
/// A similar trip is another of the pattern that starts at about the same time. Other day types
/// count too, but less, and scaled by how busy the pattern is on each.
pub(crate) fn similar(forecaster: &Forecaster, sums: &PatternSums) -> [Vec<Similar>; 3] {
    let limits = &forecaster.parameters.trips;
    let trips = &forecaster.trips()[sums.trips.clone()];
    // Each seen trip, with the weight and the weighted load of each hop.
    let seen = sums.by_trip.each_ref().map(|by_trip| {
        let seen = by_trip.iter().enumerate().filter(|(_, trip)| trip.is_seen());
        let hops = |trip| Vec::from_iter((0..sums.hops).map(|hop| testimony(limits, trip, hop)));
        Vec::from_iter(seen.map(|(index, trip)| (index, hops(trip))))
    });
    let means = seen.each_ref().map(|seen| {
        let hops = seen.iter().flat_map(|(_, hops)| hops);
        let (weight, load) = hops.fold((0.0, 0.0), |all, hop| (all.0 + hop.0, all.1 + hop.1));
        (weight > 0.0).then(|| load / weight + FEW_RIDERS)
    });
    let of_trip = |day_type: DayType, index: usize| {
        let mut hops = vec![(0.0, 0.0); sums.hops];
        for other_type in DayType::ALL {
            let Some((own, other)) = means[day_type as usize].zip(means[other_type as usize])
            else {
                continue;
            };
            let seen = &seen[other_type as usize];
            let next = seen.partition_point(|trip| trip.0 < index);
            let first = next.saturating_sub(limits.most_similar);
            for (trip, testimony) in &seen[first..seen.len().min(next + limits.most_similar + 1)] {
                let apart = (trips[*trip].start - trips[index].start).abs();
                if (other_type, *trip) == (day_type, index) || apart > limits.furthest_similar {
                    continue;
                }
                let nearness = nearness(limits, [day_type, other_type], apart);
                let scale = nearness * own / other;
                for (sum, (weight, load)) in hops.iter_mut().zip(testimony) {
                    *sum = (sum.0 + nearness * weight, sum.1 + scale * load);
                }
            }
        }
        hops.into_iter().map(|(weight, load)| (weight > 0.0).then(|| load / weight)).collect()
    };
    DayType::ALL.map(|day_type| {
        let all = trips.iter().enumerate().map(|(index, trip)| {
            match forecaster.is_meant_for(trip, day_type) {
                true => of_trip(day_type, index),
                false => Similar::new(),
            }
        });
        all.collect()
    })
}

/// What a trip tells others of a hop: a weight, and its mean load times that. More runs make it
/// surer, but no more similar.
fn testimony(limits: &Trips, trip: &TripSums, hop: usize) -> (f64, f64) {
    let [recent, earlier] = trip.at(hop);
    let (sums, share) =
        if recent.runs > 0 { (recent, 1.0) } else { (earlier, limits.out_of_season) };
    let weight = share / (sums.exposure + 1.0);
    (weight * sums.exposure, weight * sums.load)
}

fn nearness(limits: &Trips, day_types: [DayType; 2], seconds_apart: i32) -> f64 {
    let of_day_type = match day_types {
        [one, other] if one == other => 1.0,
        _ if day_types.contains(&DayType::Weekday) => limits.other_day_type,
        _ => limits.other_day_off,
    };
    of_day_type / (1.0 + (f64::from(seconds_apart) / limits.half_similar).powi(2))
}

impl<'a> Variances<'a> {
    pub(crate) fn new(limits: &'a Trips, trips: &[(&TripSums, &Similar)]) -> Self {
        let lean = |prior: f64, sum: f64, count: f64| {
            (sum + limits.half_known * prior) / (count + limits.half_known)
        };
        let (mut found, mut by_chance, mut repeats) = (0.0, 0.0, 0.0);
        for hops in trips.iter().flat_map(|(trip, _)| [&trip.recent, &trip.earlier]) {
            for (own, usual) in hops.iter().map(Sums::deviations) {
                found += own;
                by_chance += usual;
            }
            repeats += f64::from(hops.iter().map(|hop| hop.runs.max(1) - 1).max().unwrap_or(0));
        }
        let noise =
            if by_chance > 0.0 { lean(1.0, repeats * found / by_chance, repeats) } else { 1.0 };
        let mut variances = Self { limits, noise, between_trips: 0.0, between_times: 0.0 };
        let mean = |prior: f64, gaps: Vec<f64>| {
            lean(prior, gaps.iter().sum::<f64>().max(0.0), gaps.len() as f64)
        };
        let gaps =
            trips.iter().filter_map(|(trip, similar)| variances.gap_to_similar(trip, similar));
        variances.between_trips = mean(limits.between_trips, gaps.collect());
        let gaps = trips.iter().filter_map(|(trip, _)| variances.gap_to_earlier(trip));
        variances.between_times = mean(limits.between_times, gaps.collect());
        variances
    }

    /// By hop: what is known of a trip but for its recent runs.
    pub(crate) fn priors(&self, trip: &TripSums, similar: &Similar) -> Vec<Prior> {
        let Trips { line_say, greatest_prior, .. } = *self.limits;
        let own = |of_line: f64, gap: Option<f64>| {
            gap.map_or(of_line, |gap| (line_say * of_line + gap.max(0.0)) / (line_say + 1.0))
        };
        let of_similar = self.noise / own(self.between_trips, self.gap_to_similar(trip, similar));
        let change = own(self.between_times, self.gap_to_earlier(trip)) / self.noise;
        let priors = similar.iter().enumerate().map(|(hop, load)| {
            let prior = load.map(|load| Prior { load, weight: of_similar.min(greatest_prior) });
            let prior = prior.unwrap_or_default();
            let [_, earlier] = trip.at(hop);
            if earlier.runs == 0 {
                return prior;
            }
            let weight = 1.0 / (1.0 / (prior.weight + earlier.exposure) + change);
            let load = prior.with(earlier.load, earlier.exposure);
            Prior { load, weight: weight.min(greatest_prior) }
        });
        priors.collect()
    }

    fn gap_to_similar(&self, trip: &TripSums, similar: &Similar) -> Option<f64> {
        let own = if trip.recent.is_empty() { &trip.earlier } else { &trip.recent };
        let hops = own.iter().zip(similar);
        self.gap(hops.filter_map(|(own, &load)| Some((own.mean()?, load?, 1.0 / own.exposure))))
    }

    fn gap_to_earlier(&self, trip: &TripSums) -> Option<f64> {
        self.gap(trip.recent.iter().zip(&trip.earlier).filter_map(|(now, then)| {
            Some((now.mean()?, then.mean()?, 1.0 / now.exposure + 1.0 / then.exposure))
        }))
    }

    /// The variance between two loads beyond what chance explains, over some hops. Each has the two,
    /// and one over the runs behind them.
    fn gap(&self, hops: impl Iterator<Item = (f64, f64, f64)>) -> Option<f64> {
        let (sum, count) = hops.fold((0.0, 0.0), |(sum, count), (one, other, per_run)| {
            let squared = (one - other).powi(2) / (f64::midpoint(one, other) + FEW_RIDERS);
            (sum + squared - self.noise * per_run, count + 1.0)
        });
        (count > 0.0).then(|| sum / count)
    }
}
