//! Where a rider can change from one vehicle to another, and how long that takes.

use std::cmp::Reverse;

use elbowroom_model::{Degree, Network, StopIx, Timetable, Transfer, TransferRule, Walking, Walks};
use rustc_hash::FxHashMap;

use super::classes::{Class, Vehicles, rules_for_changing, scopes};
use crate::shared::walks::Footpath;

type RulesByVehicles<'a> = FxHashMap<(Vehicles<'a>, Vehicles<'a>), &'a Transfer>;

pub(crate) struct ChangeRules<'a> {
    network: &'a Network,
    walks: &'a Walks,
    walking: &'a Walking,
    platforms: Vec<Vec<StopIx>>,
    by_stops: FxHashMap<(Option<StopIx>, Option<StopIx>), RulesByVehicles<'a>>,
    /// For each stop, the stops that some rule joins it to.
    joined: Vec<Vec<StopIx>>,
}

impl<'a> ChangeRules<'a> {
    pub(crate) fn new(
        network: &'a Network,
        timetable: &'a Timetable,
        walks: &'a Walks,
        walking: &'a Walking,
    ) -> Self {
        let mut by_stops: FxHashMap<_, RulesByVehicles> = FxHashMap::default();
        for rule in rules_for_changing(timetable) {
            let rules = by_stops.entry((rule.from_stop, rule.to_stop)).or_default();
            let kept = rules.entry(Vehicles::of(rule)).or_insert(rule);
            *kept = std::cmp::max_by_key(*kept, rule, |rule| strictness(rule));
        }
        let platforms = network.platforms();
        let mut joined = vec![Vec::new(); network.stops.len()];
        let stated = by_stops.keys().filter_map(|&(from, to)| from.zip(to));
        for (from, to) in stated.flat_map(|(a, b)| [(a, b), (b, a)]) {
            for platform in &platforms[from.index()] {
                joined[platform.index()].extend(&platforms[to.index()]);
            }
        }
        Self { network, walks, walking, platforms, by_stops, joined }
    }

    /// The walk with the time that the change needs, and whether the second vehicle waits for the
    /// first. `None` if the change cannot be made.
    pub(crate) fn change(&self, from: Class<'a>, to: Class<'a>) -> Option<(Footpath, bool)> {
        let rule = self.rule(from, to);
        let mut path = self.walk(from.stop, to.stop, rule)?;
        match rule.map(|rule| (rule.rule, rule.seconds)) {
            Some((TransferRule::Impossible, _)) => return None,
            Some((TransferRule::MinimumTime, Some(seconds))) => {
                path.seconds = seconds.max(0).into()
            }
            Some((_, Some(seconds))) => path.seconds = path.seconds.max(seconds.into()),
            _ => {}
        }
        Some((path, rule.is_some_and(|rule| rule.rule == TransferRule::Timed)))
    }

    /// The walk between two stops at the start or the end of a journey, where no change is made.
    pub(crate) fn walkway(&self, from: StopIx, to: StopIx) -> Option<Footpath> {
        self.walk(from, to, self.rule(Class::any_at(from), Class::any_at(to)))
    }

    /// Whether any rule speaks of changes between two stops.
    pub(crate) fn has_rules(&self, from: StopIx, to: StopIx) -> bool {
        self.rules_between(from, to).next().is_some()
    }

    fn rules_between(
        &self,
        from: StopIx,
        to: StopIx,
    ) -> impl Iterator<Item = &RulesByVehicles<'a>> {
        let origins = scopes(self.network, from).filter(|_| !self.by_stops.is_empty());
        let stops = origins.flat_map(move |a| scopes(self.network, to).map(move |b| (a, b)));
        stops.filter_map(|stops| self.by_stops.get(&stops))
    }

    /// The stops that a change may join to this one, in either direction, in order.
    pub(crate) fn neighbours(&self, stop: StopIx) -> Vec<StopIx> {
        let mut stops = vec![stop];
        stops.extend(self.walks.from(stop).iter().map(|walk| walk.to));
        stops.extend(&self.joined[stop.index()]);
        if let Some(station) = self.network.stops[stop].station {
            stops.extend(&self.platforms[station.index()]);
        }
        stops.sort_unstable();
        stops.dedup();
        stops
    }

    /// The most specific rule by GTFS's ranking, then the one that names platforms rather than
    /// stations, then the strictest.
    fn rule(&self, from: Class<'a>, to: Class<'a>) -> Option<&'a Transfer> {
        let matching = self.rules_between(from.stop, to.stop).flat_map(|rules| {
            let pairs = from.vehicles().flat_map(move |a| to.vehicles().map(move |b| (a, b)));
            pairs.filter_map(|pair| Some((pair, *rules.get(&pair)?)))
        });
        let rank = |vehicles| match vehicles {
            Vehicles::Trip(_) => 3,
            Vehicles::Line(_) => 1,
            Vehicles::All => 0,
        };
        let vagueness = |named: Option<StopIx>, stop| named.map_or(2, |at| u8::from(at != stop));
        let best = matching.max_by_key(|&((a, b), rule)| {
            let vague = vagueness(rule.from_stop, from.stop) + vagueness(rule.to_stop, to.stop);
            (rank(a) + rank(b), Reverse(vague), strictness(rule), names_both_stops(rule))
        });
        best.map(|(_, rule)| rule)
    }

    fn walk(&self, from: StopIx, to: StopIx, rule: Option<&Transfer>) -> Option<Footpath> {
        if from == to {
            return Some(Footpath::new(0.0, self.walking));
        }
        let (a, b) = (&self.network.stops[from], &self.network.stops[to]);
        let one_station = a.station.is_some() && a.station == b.station;
        let is_stated = rule
            .is_some_and(|rule| names_both_stops(rule) && rule.rule != TransferRule::Impossible);
        if is_stated || one_station && self.walking.radius_metres > 0.0 {
            let metres = a.position.zip(b.position).map_or(0.0, |(a, b)| a.metres_to(b));
            let path = Footpath::new(metres, self.walking);
            // The feed says that it can be done, however far it is.
            return Some(Footpath { degree: path.degree.max(Degree(1)), ..path });
        }
        let walks = self.walks.from(from);
        let walk = walks.get(walks.binary_search_by_key(&to, |walk| walk.to).ok()?)?;
        (walk.degree > Degree::ZERO).then(|| Footpath::of(walk, self.walking))
    }
}

fn strictness(rule: &Transfer) -> (bool, Option<i32>, bool) {
    (rule.rule == TransferRule::Impossible, rule.seconds, rule.rule != TransferRule::Timed)
}

fn names_both_stops(rule: &Transfer) -> bool {
    rule.from_stop.is_some() && rule.to_stop.is_some()
}
