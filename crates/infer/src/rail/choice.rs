//! A probability for each station at which a party may have left the gates.

use rustc_hash::FxHashMap;

use super::paths::{Entry, Path};
use super::similar::{GateCounts, Similar};
use crate::alighting::{DAY_PARTS, day_part};
use crate::city::{Point, StationIx};
use crate::day::Day;
use crate::records::{Clue, ClueKind, Method, Party};

pub(super) struct Destination {
    pub station: StationIx,
    pub confidence: f32,
    pub method: Method,
    /// Where the party counts for the trains' loads, with shares that sum to 1: the likely stations,
    /// and a draw or two that stand for all the others.
    pub loaded: Vec<(StationIx, f32)>,
}

/// What a clue gave to one station.
#[derive(Clone, Copy)]
struct Share {
    station: StationIx,
    share: f32,
    method: Method,
}

/// Weighs the parties of one origin.
pub(super) struct Chooser<'a> {
    day: &'a Day<'a>,
    origin: StationIx,
    /// By station; infinite where no train goes.
    seconds: Vec<f32>,
    /// By station: the effort of getting there, in metres on foot.
    efforts: Vec<f32>,
    nearest_first: Vec<StationIx>,
    /// By part of the day.
    similar: Vec<Similar>,
    /// By part of the day, then station.
    tie_breaks: [Vec<f32>; DAY_PARTS],
    /// For each place that a clue has named, the few stations nearest it, with the walks.
    near_places: FxHashMap<[u32; 2], Vec<(StationIx, f32)>>,
    /// Of the party that is being weighed.
    shares: Vec<Share>,
}

impl<'a> Chooser<'a> {
    /// `paths` are by station, and some station has one.
    pub(super) fn new(
        day: &'a Day,
        counts: &GateCounts,
        entry: Entry,
        paths: &[Vec<Path>],
        parties: &[Party],
    ) -> Self {
        let priors = &day.parameters.station_choice;
        let seconds: Vec<f32> = paths
            .iter()
            .map(|ways| ways.first().map_or(f32::INFINITY, |way| way.seconds))
            .collect();
        let mut nearest_first: Vec<StationIx> =
            day.stations.all().filter(|to| !paths[to.index()].is_empty()).collect();
        nearest_first.sort_by(|one, other| seconds[one.index()].total_cmp(&seconds[other.index()]));
        let attractions =
            |part| day.stations.all().map(move |station| counts.attraction(day, station, part));
        let mut riders: [Vec<f32>; DAY_PARTS] = std::array::from_fn(|part| {
            let least = seconds[nearest_first[0].index()];
            let weights = || {
                attractions(part).zip(&seconds).map(move |(riders, seconds)| {
                    riders * ((least - seconds) / priors.ride_scale).exp()
                })
            };
            let scale = priors.flow_prior / weights().sum::<f32>();
            weights().map(|weight| weight * scale).collect()
        });
        // Where validators stand on the platforms, riders who change may well tap again.
        let change =
            if entry.platform.is_some() { priors.change_past_validators } else { priors.change };
        let effort = |way: &Path| {
            // Who gets off beside a station most likely leaves by the nearer gates.
            let changes = way.rides.len() - 1 + usize::from(way.ends_on_foot);
            priors.riding * way.seconds + change * changes as f32
        };
        let mut chooser = Self {
            day,
            origin: entry.station,
            efforts: paths
                .iter()
                .map(|ways| ways.iter().map(effort).fold(f32::INFINITY, f32::min))
                .collect(),
            seconds,
            nearest_first,
            similar: Vec::new(),
            tie_breaks: std::array::from_fn(|part| {
                attractions(part).map(|riders| riders.powf(priors.tie_break_power)).collect()
            }),
            near_places: FxHashMap::default(),
            shares: Vec::new(),
        };
        for party in parties.iter().filter(|_| day.parameters.settings.uses_similar_riders) {
            let riders = &mut riders[day_part(&day.parameters.flows, party.time)];
            if let Some(station) = chooser.exit_of(party) {
                riders[station.index()] += 1.0;
            } else if let Some(link) = party.link() {
                chooser.follow(party, link, 1.0);
                chooser
                    .shares
                    .drain(..)
                    .for_each(|given| riders[given.station.index()] += given.share);
            }
        }
        chooser.similar =
            riders.into_iter().map(|riders| Similar::new(&chooser.nearest_first, riders)).collect();
        chooser
    }

    /// `None` unless a train goes there.
    fn exit_of(&self, party: &Party) -> Option<StationIx> {
        let Day { city, stations, parameters, .. } = self.day;
        let exit = party.exit?;
        let station = match exit.stop {
            Some(stop) => stations.of_stop(city, stop),
            None => stations.nearest(exit.point?, parameters.exits.radius),
        };
        station.filter(|station| self.seconds[station.index()].is_finite())
    }

    /// `chance`, from 0 to 1, makes the draws.
    pub(super) fn weigh(&mut self, party: &Party, chance: f32) -> Destination {
        if let Some(station) = self.exit_of(party) {
            return Destination {
                station,
                confidence: 1.0,
                method: Method::Observed,
                loaded: vec![(station, 1.0)],
            };
        }
        let weighing = &self.day.parameters.weighing;
        self.shares.clear();
        let mut open = 1.0;
        for clue in party.clues() {
            open -= self.follow(party, clue, open);
            if open < weighing.negligible {
                break;
            }
        }
        // Nobody is still on board when their card taps somewhere else.
        let longest = self.spare_seconds(party);
        let count =
            self.nearest_first.partition_point(|to| self.seconds[to.index()] <= longest).max(1);
        let similar = &self.similar[day_part(&self.day.parameters.flows, party.time)];
        let by_similar = |station| Share {
            station,
            share: open * similar.share(station, count),
            method: Method::SimilarRiders,
        };
        let given = |station| {
            self.shares
                .iter()
                .copied()
                .filter(move |given| given.station == station)
                .chain([by_similar(station)])
        };
        let stations =
            self.shares.iter().map(|given| given.station).chain([similar.likeliest(count)]);
        let rated =
            stations.map(|station| (given(station).map(|given| given.share).sum::<f32>(), station));
        let (confidence, station) =
            rated.fold((-1.0, self.origin), |best, next| if next.0 > best.0 { next } else { best });
        let most = given(station).max_by(|one, other| one.share.total_cmp(&other.share));
        let method = most.map_or(Method::SimilarRiders, |given| given.method);
        Destination {
            station,
            confidence,
            method,
            loaded: self.loaded(open, chance, |fraction| similar.draw(fraction, count)),
        }
    }

    /// `open` is the share that the clues have left, which `draw` finds a station for.
    fn loaded(
        &self,
        open: f32,
        chance: f32,
        draw: impl Fn(f32) -> StationIx,
    ) -> Vec<(StationIx, f32)> {
        let limits = &self.day.parameters.paths;
        let is_likely = |given: &&Share| given.share >= limits.least_share;
        let mut loaded: Vec<_> = self
            .shares
            .iter()
            .filter(is_likely)
            .map(|given| (given.station, given.share))
            .collect();
        let unlikely = || self.shares.iter().filter(|given| !is_likely(given));
        let rest = open + unlikely().map(|given| given.share).sum::<f32>();
        let draws = (rest / limits.most_drawn).ceil();
        for number in 0..draws as usize {
            let mut until_draw = (number as f32 + chance) / draws * rest;
            let of_clue = unlikely().find(|given| {
                until_draw -= given.share;
                until_draw < 0.0
            });
            loaded.push((
                of_clue.map_or_else(|| draw(until_draw / open), |given| given.station),
                rest / draws,
            ));
        }
        loaded
    }

    fn spare_seconds(&self, party: &Party) -> f32 {
        self.day.spare_seconds(party) + self.day.parameters.paths.longest_usual_wait
    }

    /// Lets a clue take its trusted share of what is `open`, and returns that share.
    fn follow(&mut self, party: &Party, clue: Clue, open: f32) -> f32 {
        let day = self.day;
        let priors = &day.parameters.station_choice;
        let spare = if clue.kind.method() == Method::NextBoarding {
            self.spare_seconds(party)
        } else {
            f32::MAX
        };
        let Self { near_places, nearest_first, seconds, efforts, origin, shares, .. } = self;
        let place = [clue.point.x.to_bits(), clue.point.y.to_bits()];
        let near = near_places
            .entry(place)
            .or_insert_with(|| stations_near(day, *origin, nearest_first, clue.point));
        let in_time = near.iter().filter(|(station, _)| seconds[station.index()] <= spare);
        let efforts =
            in_time.map(|&(station, walk)| (walk + efforts[station.index()], walk, station));
        let Some((least, walk, _)) = efforts.clone().min_by(|one, other| one.0.total_cmp(&other.0))
        else {
            return 0.0;
        };
        let class = priors.walk_classes.iter().filter(|&&end| walk > end).count();
        // A habit's place is one that was visited, so its visits say nothing more.
        let by_visits = if clue.kind.method() == Method::Habit {
            1.0
        } else {
            clue.odds_by_visits(&day.parameters.trust.visit_odds)
        };
        let odds = priors.odds[class] * priors.kind_odds[clue.kind as usize] * by_visits;
        let trusted = open * odds / (1.0 + odds);
        let by_kind = if clue.kind == ClueKind::Transfer { priors.transfer_spread } else { 1.0 };
        let scale = 3.0 * by_kind * (priors.spread + priors.walk_spread * walk);
        let tie_break = &self.tie_breaks[day_part(&day.parameters.flows, party.time)];
        let start = shares.len();
        shares.extend(efforts.map(|(effort, _, station)| Share {
            station,
            share: (scale / (scale + effort - least)).powi(3) * tie_break[station.index()],
            method: clue.kind.method(),
        }));
        let total: f32 = shares[start..].iter().map(|given| given.share).sum();
        shares[start..].iter_mut().for_each(|given| given.share *= trusted / total);
        trusted
    }
}

/// Of the `reachable` stations that are nearer a place than the origin is, the nearest few.
fn stations_near(
    day: &Day,
    origin: StationIx,
    reachable: &[StationIx],
    place: Point,
) -> Vec<(StationIx, f32)> {
    let most = day.parameters.station_choice.near_stations;
    let mut furthest = day.stations.point(origin).squared_to(place);
    let mut near: Vec<(StationIx, f32)> = Vec::with_capacity(most + 1);
    for &station in reachable {
        let squared = day.stations.point(station).squared_to(place);
        if squared < furthest {
            near.insert(near.partition_point(|other| other.1 <= squared), (station, squared));
            near.truncate(most);
            furthest = near.get(most - 1).map_or(furthest, |last| last.1);
        }
    }
    near.into_iter().map(|(station, squared)| (station, squared.sqrt())).collect()
}
