//! Where people live and where they go. Both are positions, some way from any stop.

use elbowroom_model::{Error, LatLon, Network, Result};
use rand_distr::weighted::WeightedIndex;
use rayon::prelude::*;

use crate::paths::{Access, Direction, Journey, Paths};
use crate::random::{Random, Stream};

/// The sites that the riders of one home ever go to.
pub(crate) const OUTINGS: usize = 8;

/// Each site costs two searches of the whole network.
const MOST_SITES: usize = 2500;
const SITES_A_STOP: usize = 3;
/// Nobody takes a bus for less.
const SHORTEST_METRES: f64 = 800.0;
/// A site nearer than that is chosen only if every candidate is.
const TOO_NEAR_COST: f64 = 1e6;
/// A site this much further away draws 1/e as many riders.
const REACH_METRES: f64 = 4500.0;
const CANDIDATE_SITES: usize = 24;
const METRES_A_DEGREE: f64 = 111_195.0;

#[derive(Clone, Copy, Default)]
pub(crate) struct Outing {
    pub there: Journey,
    pub back: Journey,
    /// To this outing's site from the site of the one before it.
    pub across: Journey,
}

pub(crate) type Home = [Outing; OUTINGS];

struct Place {
    position: LatLon,
    access: Vec<Access>,
}

/// Places `count` homes, and finds the way from each to its sites.
pub(crate) fn place_homes(
    network: &Network,
    trips_a_day: &[f64],
    count: usize,
    seed: u64,
) -> Result<Vec<Home>> {
    let paths = Paths::new(network, trips_a_day);
    let (stops, service) = served_stops(network, trips_a_day);
    // Homes are spread wide, and jobs gather where the service does.
    let home_stops = weighted(service.iter().map(|calls| calls.powf(0.4)))?;
    let site_stops = weighted(service.iter().copied())?;
    let place_near = |stop: usize, random: &mut Random| {
        let [north, east] = [(); 2].map(|()| random.normal(190.0).clamp(-500.0, 500.0));
        let position = moved(stops[stop], north, east);
        Place { position, access: paths.access(position) }
    };
    let mut random = Random::new(seed, Stream::Sites, 0);
    let sites: Vec<Place> = (0..MOST_SITES.min(SITES_A_STOP * stops.len()))
        .map(|_| place_near(random.pick(&site_stops), &mut random))
        .collect();
    let sizes = weighted(sites.iter().map(|_| random.factor(0.9)))?;
    let (places, destinations): (Vec<Place>, Vec<[usize; OUTINGS]>) = (0..count)
        .into_par_iter()
        .map(|home| {
            let mut random = Random::new(seed, Stream::Home, home);
            let place = place_near(random.pick(&home_stops), &mut random);
            let chosen = [(); OUTINGS].map(|()| choose_site(&place, &sites, &sizes, &mut random));
            (place, chosen)
        })
        .unzip();
    Ok(connect(&paths, &sites, &places, &destinations, seed))
}

/// The position of each stop that has one and is served, and its calls a day.
fn served_stops(network: &Network, trips_a_day: &[f64]) -> (Vec<LatLon>, Vec<f64>) {
    let mut service = vec![0.0; network.stops.len()];
    for (pattern, trips) in network.patterns.iter().zip(trips_a_day) {
        pattern.stops.iter().for_each(|call| service[call.stop.index()] += trips);
    }
    let served = network.stops.iter().zip(service).filter(|&(_, calls)| calls > 0.0);
    served.filter_map(|(stop, calls)| Some((stop.position?, calls))).unzip()
}

fn weighted(weights: impl Iterator<Item = f64>) -> Result<WeightedIndex<f64>> {
    WeightedIndex::new(weights).map_err(|_| {
        Error::new("no stop with a position is served on these days; choose others with --start")
    })
}

pub(crate) fn moved(from: LatLon, metres_north: f64, metres_east: f64) -> LatLon {
    let lon = from.lon + metres_east / METRES_A_DEGREE / from.lat.to_radians().cos();
    LatLon {
        lat: (from.lat + metres_north / METRES_A_DEGREE).clamp(-90.0, 90.0),
        lon: (lon + 180.0).rem_euclid(360.0) - 180.0,
    }
}

/// A gravity model: large sites draw more riders, and far ones fewer.
fn choose_site(
    home: &Place,
    sites: &[Place],
    sizes: &WeightedIndex<f64>,
    random: &mut Random,
) -> usize {
    let candidates = (0..CANDIDATE_SITES).map(|_| {
        let site = random.pick(sizes);
        let metres = home.position.metres_to(sites[site].position);
        // Gumbel noise turns "the nearest" into a choice in proportion to exp(-metres / reach).
        let cost = metres / REACH_METRES + (-random.share().ln()).ln();
        (if metres < SHORTEST_METRES { cost + TOO_NEAR_COST } else { cost }, site)
    });
    let (_, site) = candidates.min_by(|a, b| a.0.total_cmp(&b.0)).expect("there are candidates");
    site
}

fn connect(
    paths: &Paths,
    sites: &[Place],
    places: &[Place],
    destinations: &[[usize; OUTINGS]],
    seed: u64,
) -> Vec<Home> {
    let mut homes = vec![Home::default(); places.len()];
    let mut visitors: Vec<Vec<_>> = sites.iter().map(|_| Vec::new()).collect();
    for ((home, place), chosen) in homes.iter_mut().zip(places).zip(destinations) {
        for (index, outing) in home.iter_mut().enumerate() {
            let before = &sites[chosen[(index + OUTINGS - 1) % OUTINGS]];
            visitors[chosen[index]].push((outing, place, before));
        }
    }
    let visited = visitors.into_par_iter().enumerate().filter(|(_, visitors)| !visitors.is_empty());
    visited.for_each(|(index, visitors)| {
        let site = &sites[index];
        let perception = &mut Random::new(seed, Stream::Perception, index);
        let inward = paths.tree(&site.access, Direction::ToSite, perception);
        let outward = paths.tree(&site.access, Direction::FromSite, perception);
        let is_far = |place: &Place| place.position.metres_to(site.position) >= SHORTEST_METRES;
        for (outing, home, before) in visitors {
            if is_far(home) {
                outing.there = inward.journey(&home.access, perception);
                outing.back = outward.journey(&home.access, perception);
            }
            if is_far(before) {
                outing.across = inward.journey(&before.access, perception);
            }
        }
    });
    homes
}
