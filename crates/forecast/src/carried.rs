//! Carries the current forecast to another version of the feed, for which none was made.
//!
//! Hops are followed by identity, and trips by their times. An estimate never claims better evidence
//! than it had, and a hop that the current version lacks is `assumed`.

use elbowroom_model::{
    Calendar, Estimate, Forecast, HOUR, LineIx, Network, PatternIx, Profile, Source, Timetable,
    Trip,
};
use rustc_hash::FxHashMap;

use crate::outlook::Outlook;
use crate::parameters::Parameters;
use crate::service::only_running;
use crate::spread::TripDetail;
use crate::successors::{SuccessorHops, successors};

/// A trip with no counterpart is like those that leave within so many seconds of it.
const NEIGHBOURHOOD: i32 = HOUR;

/// What another version's hops and lines are in the current one.
pub struct Carrier {
    /// By pattern.
    hops: Vec<SuccessorHops>,
    /// By line.
    lines: Vec<Option<LineIx>>,
    parameters: Parameters,
}

/// The current trips that have a forecast, on each hop in the order in which they are due.
struct Donors(FxHashMap<(PatternIx, u32), Vec<Donor>>);

#[derive(Clone, Copy)]
struct Donor {
    due: i32,
    trip: usize,
    estimate: Estimate,
}

impl Carrier {
    pub fn new(other: &Network, current: &Network) -> Self {
        let by_id = successors(other, current);
        let hops = other.patterns.iter().map(|pattern| by_id[pattern.id.as_str()].clone());
        let hops = Vec::from_iter(hops);
        let mut lines = vec![None; other.lines.len()];
        for (pattern, hops) in other.patterns.iter().zip(&hops) {
            if let Some(&(successor, _)) = hops.iter().flatten().next() {
                lines[pattern.line.index()].get_or_insert(current.patterns[successor].line);
            }
        }
        Self { hops, lines, parameters: Parameters::default() }
    }

    /// Its ranges are as wide as those of a season that was never seen.
    pub fn outlook(&self, current: &Outlook) -> Outlook {
        current.carried(&self.lines, self.parameters.spread.unseen_season)
    }

    /// Of every trip of the other timetable, from the current forecast of one day type.
    pub fn forecast(
        &self,
        other: &Timetable,
        (current, forecast): (&Timetable, &Forecast),
        calendar: &Calendar,
    ) -> Forecast {
        let donors = Donors::new(current, forecast);
        let mut by_band = vec![Vec::new(); calendar.bands.len()];
        for (trip, hops) in current.trips.iter().zip(&forecast.trips) {
            by_band[calendar.band(trip.start.into())].extend(hops);
        }
        let all_day = self.assumed(forecast.trips.iter().flatten(), None);
        let assumed = by_band.into_iter().map(|hops| self.assumed(hops, Some(all_day)));
        let assumed = Vec::from_iter(assumed);
        let of_trip = |trip: &Trip| {
            let hops = self.hops[trip.pattern.index()].iter().enumerate();
            let estimates = hops.map(|(position, hops)| {
                self.estimate(&donors, hops, due(other, trip, position))
                    .unwrap_or(assumed[calendar.band(trip.start.into())])
            });
            estimates.collect()
        };
        Forecast { trips: other.trips.iter().map(of_trip).collect() }
    }

    /// Each trip has the vehicles of the current trip that is nearest in time. One that shares no
    /// hop with any has the default, whose capacity is 0.
    pub fn details(
        &self,
        other: &Timetable,
        (current, forecast): (&Timetable, &Forecast),
        details: &[TripDetail],
    ) -> Vec<TripDetail> {
        let donors = Donors::new(current, forecast);
        let of_trip = |trip: &Trip| {
            let mut hops = self.hops[trip.pattern.index()].iter().enumerate();
            let nearest = hops.find_map(|(at, hops)| donors.nearest(hops, due(other, trip, at)));
            nearest.and_then(|donor| details.get(donor.trip)).copied().unwrap_or_default()
        };
        other.trips.iter().map(of_trip).collect()
    }

    /// By period, as `current` is.
    pub fn profiles(
        &self,
        other: &Timetable,
        current: &[&Profile],
        calendar: &Calendar,
    ) -> Vec<Profile> {
        let all = current.iter().flat_map(|profile| profile.patterns.iter().flatten());
        let at_any_time = self.assumed(all, None);
        let carried = current.iter().map(|profile| {
            let assumed = self.assumed(profile.patterns.iter().flatten(), Some(at_any_time));
            let of_hop = |hops: &Vec<(PatternIx, u32)>| {
                let hop =
                    |&(pattern, at): &(PatternIx, u32)| profile.hops(pattern).get(at as usize);
                mean(hops.iter().filter_map(hop), Source::Observed).unwrap_or(assumed)
            };
            let patterns = self.hops.iter().map(|hops| hops.iter().map(of_hop).collect());
            Profile { patterns: patterns.collect() }
        });
        only_running(carried.collect(), other, calendar)
    }

    fn estimate(&self, donors: &Donors, hops: &[(PatternIx, u32)], due: i32) -> Option<Estimate> {
        let nearest = donors.nearest(hops, due)?;
        if (nearest.due - due).abs() <= self.parameters.same_trip {
            return Some(nearest.estimate);
        }
        let all = || donors.on(hops).flatten();
        let near = all().filter(|donor| (donor.due - due).abs() <= NEIGHBOURHOOD);
        mean(near.map(|donor| &donor.estimate), Source::Band)
            .or_else(|| mean(all().map(|donor| &donor.estimate), Source::NearbyBands))
    }

    /// For a hop of which nothing is known: like the city's others.
    fn assumed<'a>(
        &self,
        others: impl IntoIterator<Item = &'a Estimate>,
        or_else: Option<Estimate>,
    ) -> Estimate {
        let blind = Estimate::of(self.parameters.blind_occupancy, 0, Source::Assumed);
        Estimate { runs: 0, ..mean(others, Source::Assumed).or(or_else).unwrap_or(blind) }
    }
}

impl Donors {
    fn new(timetable: &Timetable, forecast: &Forecast) -> Self {
        let mut donors: FxHashMap<_, Vec<Donor>> = FxHashMap::default();
        for (index, (trip, hops)) in timetable.trips.iter().zip(&forecast.trips).enumerate() {
            for (position, &estimate) in hops.iter().enumerate() {
                let donor = Donor { due: due(timetable, trip, position), trip: index, estimate };
                donors.entry((trip.pattern, position as u32)).or_default().push(donor);
            }
        }
        donors.values_mut().for_each(|donors| donors.sort_by_key(|donor| donor.due));
        Self(donors)
    }

    fn on(&self, hops: &[(PatternIx, u32)]) -> impl Iterator<Item = &Vec<Donor>> {
        hops.iter().filter_map(|hop| self.0.get(hop))
    }

    fn nearest(&self, hops: &[(PatternIx, u32)], due: i32) -> Option<Donor> {
        let around = self.on(hops).flat_map(|donors| {
            let next = donors.partition_point(|donor| donor.due < due);
            donors[next.saturating_sub(1)..].iter().take(2)
        });
        around.min_by_key(|donor| (donor.due - due).abs()).copied()
    }
}

fn due(timetable: &Timetable, trip: &Trip, position: usize) -> i32 {
    trip.start + timetable.timings[trip.timing][position].departure
}

/// Its source is the weakest of theirs, and no better than `at_best`.
fn mean<'a>(hops: impl IntoIterator<Item = &'a Estimate>, at_best: Source) -> Option<Estimate> {
    let (mut count, mut sum, mut runs, mut source) = (0.0, 0.0, 0_u32, at_best);
    for hop in hops {
        count += 1.0;
        sum += hop.load_factor();
        runs = runs.saturating_add(hop.runs);
        source = source.max(hop.source);
    }
    (count > 0.0).then(|| Estimate::of(sum / count, runs, source))
}
