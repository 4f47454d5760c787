//! The M of the paper's experiments.

use elbowroom_model::{Degree, Network, Pattern, PatternRides, Ride, Rides, Source};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

/// Every pattern runs. Each ride's degree is uniform from 0.5 to 1, whatever the degrees of the
/// rides inside it.
pub fn random_m(network: &Network, seed: u64) -> Rides {
    let mut random = ChaCha8Rng::seed_from_u64(seed);
    let patterns = network.patterns.iter().map(|pattern| Some(random_rides(pattern, &mut random)));
    Rides { patterns: patterns.collect() }
}

fn random_rides(pattern: &Pattern, random: &mut impl Rng) -> PatternRides {
    let stops = pattern.stops.len();
    let mut rides = PatternRides::impossible(stops);
    for from in 0..stops {
        for to in (from..stops).filter(|&to| pattern.allows_ride(from, to)) {
            let degree = Degree::new(random.random_range(0.5..=1.0));
            // The density that Eq. 10 would turn into this degree.
            let density = 1.0 / degree.value() - 1.0;
            rides.set(from, to, Ride { degree, density, source: Source::Assumed });
        }
    }
    rides
}
