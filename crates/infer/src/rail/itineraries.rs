//! Puts a party on the trains of its paths, at its own time of day.

use elbowroom_model::HOUR;

use super::paths::{Entry, Path, Railway};
use super::similar::GateCounts;
use super::trains::{Caught, Trains};
use crate::city::StationIx;
use crate::day::Day;
use crate::records::{Party, scramble};

/// What all stations share.
pub(crate) struct RailDay<'a> {
    pub day: &'a Day<'a>,
    pub counts: &'a GateCounts,
    pub trains: &'a Trains,
    pub railway: &'a Railway,
}

/// The paths from one entry, by station.
pub(super) struct Ways<'a> {
    pub entry: Entry,
    pub all_day: &'a [Vec<Path>],
    /// The latest hour in which the whole day's paths were too slow, and the paths on the patterns
    /// that run in it.
    pub in_hour: Option<(i32, Vec<Vec<Path>>)>,
}

/// A path, on the trains that a party would catch.
pub(super) struct Itinerary {
    pub trains: Vec<Caught>,
    pub share: f32,
}

/// A number from 0 to 1, as good as random, that a party's own rows fix.
pub(super) fn chance(party: &Party) -> f32 {
    // The upper half may be its file's rank, which a copy of another file would change.
    (scramble(party.sampling_key() ^ u64::from(party.order as u32)) >> 40) as f32 / (1 << 24) as f32
}

impl RailDay<'_> {
    /// The likeliest first. There is at least one, and their shares sum to 1.
    pub(super) fn itineraries(
        &self,
        party: &Party,
        ways: &mut Ways,
        to: StationIx,
    ) -> Vec<Itinerary> {
        let day = self.day;
        let limits = &day.parameters.paths;
        // On a coarse clock, spread the riders over the hour rather than crowd one train.
        let ready =
            party.time + (chance(party) * day.clock.seconds() as f32) as i32 + limits.to_platform;
        let exit_time = party.exit.and_then(|exit| exit.time).map(|time| day.clock.middle(time));
        let cost = |trains: &[Caught]| {
            let arrival = trains[trains.len() - 1].arrival;
            let by_time = ((arrival - ready) as f32
                + (trains.len() - 1) as f32 * limits.change_penalty)
                / limits.choice_scale;
            let by_exit = exit_time.map_or(0, |exit| (exit - limits.to_platform - arrival).abs());
            by_time + by_exit as f32 / (limits.choice_scale + day.clock.seconds() as f32)
        };
        let paths = &ways.all_day[to.index()];
        let mut caught = self.follow_best(paths, ready);
        let is_prompt = |trains: &Vec<Caught>| {
            (trains[trains.len() - 1].arrival - ready) as f32 <= paths[0].seconds + limits.slack
        };
        if !caught.iter().any(is_prompt) {
            let hour = ready.div_euclid(HOUR);
            ways.in_hour.take_if(|(known, _)| *known != hour);
            let (_, in_hour) = ways.in_hour.get_or_insert_with(|| {
                let is_running = |pattern| {
                    self.trains.runs_between(pattern, hour * HOUR + HOUR / 2, (hour + 1) * HOUR)
                };
                (hour, self.railway.paths_from(day, ways.entry, is_running))
            });
            let mut more = self.follow_best(&in_hour[to.index()], ready);
            more.retain(|trains| !caught.contains(trains));
            caught.append(&mut more);
        }
        let mut rated: Vec<(f32, Vec<Caught>)> =
            caught.into_iter().map(|trains| (cost(&trains), trains)).collect();
        if rated.is_empty() {
            rated.extend(self.follow(&paths[0], ready, true).map(|trains| (0.0, trains)));
        }
        rated.sort_by(|one, other| one.0.total_cmp(&other.0));
        let least = rated[0].0;
        let shares = rated
            .into_iter()
            .map(|(cost, trains)| Itinerary { trains, share: (least - cost).exp() });
        let mut itineraries: Vec<Itinerary> =
            shares.filter(|way| way.share >= limits.least_share).collect();
        let total: f32 = itineraries.iter().map(|way| way.share).sum();
        itineraries.iter_mut().for_each(|way| way.share /= total);
        itineraries
    }

    /// Far dearer paths only stand in for those whose trains do not run just now.
    fn follow_best(&self, paths: &[Path], ready: i32) -> Vec<Vec<Caught>> {
        let mut caught = Vec::new();
        let mut dearest = f32::INFINITY;
        for path in paths {
            if let Some(trains) =
                (path.cost <= dearest).then(|| self.follow(path, ready, false)).flatten()
            {
                let seconds = (trains[trains.len() - 1].arrival - ready) as f32;
                dearest = dearest.min(
                    seconds + path.cost - path.seconds + self.day.parameters.paths.change_penalty,
                );
                caught.push(trains);
            }
        }
        caught
    }

    /// `None` if some line has no train for it, unless the path is taken `regardless`.
    fn follow(&self, path: &Path, mut ready: i32, regardless: bool) -> Option<Vec<Caught>> {
        let trains = path.rides.iter().map(|stretches| {
            let caught =
                stretches.iter().filter_map(|&stretch| self.trains.catch(self.day, stretch, ready));
            let untimed = || regardless.then(|| Caught::on_no_train(self.day, stretches[0], ready));
            let caught = caught.min_by_key(|train| train.arrival).or_else(untimed)?;
            ready = caught.arrival + self.day.parameters.paths.changing;
            Some(caught)
        });
        trains.collect()
    }
}
