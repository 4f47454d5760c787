//! A plain connection scan for the earliest arrival. It shares no code with the planner.

use std::collections::{BTreeMap, HashMap};

use chrono::{NaiveDate, TimeDelta};
use elbowroom_model::{
    Network, PatternStop, StopKind, Timetable, TransferRule, Walking, gtfs_origin,
};
use elbowroom_store::Snapshot;
use elbowroom_store::tables;
use rand::prelude::*;

const HORIZON: i64 = 24 * 3600;

struct Connection {
    run: usize,
    from: PatternStop,
    to: PatternStop,
    departure: i64,
    arrival: i64,
    /// On a run's last connection, the run that the vehicle continues as.
    continues_as: Option<usize>,
}

pub(crate) struct Scan {
    network: Network,
    /// In the order of departure.
    connections: Vec<Connection>,
    runs: usize,
    walking: Walking,
    /// By stop: the seconds to each stop within a walk, itself included.
    walks: Vec<BTreeMap<usize, i64>>,
    /// As `walks`, between two vehicles.
    changes: Vec<BTreeMap<usize, i64>>,
}

impl Scan {
    /// For queries on one date.
    pub(crate) fn new(snapshot: &Snapshot, date: NaiveDate) -> Self {
        let network = tables::read_network(snapshot, "").unwrap();
        let timetable = tables::read_timetable(snapshot, "", &network).unwrap().unwrap();
        let seconds =
            |metres: f64| (metres / snapshot.rules().walking.metres_per_second).ceil() as i64;
        let walks = tables::read_walks(snapshot, &network).unwrap().stops.into_iter().enumerate();
        let walks = walks.map(|(stop, walks)| {
            walks
                .iter()
                .map(|walk| (walk.to.index(), seconds(walk.metres)))
                .chain([(stop, 0)])
                .collect()
        });
        let walks: Vec<_> = walks.collect();
        let mut scan = Self {
            network,
            walking: snapshot.rules().walking,
            connections: Vec::new(),
            runs: 0,
            changes: walks.clone(),
            walks,
        };
        scan.add_transfers(&timetable);
        scan.add_connections(snapshot, &timetable, date);
        scan
    }

    fn add_transfers(&mut self, timetable: &Timetable) {
        let platforms = self.network.platforms();
        for rule in &timetable.transfers {
            let names_vehicles = rule.from_line.or(rule.to_line).is_some()
                || rule.from_trip.is_some()
                || rule.to_trip.is_some();
            assert!(
                rule.rule == TransferRule::MinimumTime && !names_vehicles,
                "not scanned: {rule:?}"
            );
            for from in &platforms[rule.from_stop.unwrap().index()] {
                for to in &platforms[rule.to_stop.unwrap().index()] {
                    self.changes[from.index()].insert(to.index(), rule.seconds.unwrap().into());
                }
            }
        }
    }

    fn add_connections(&mut self, snapshot: &Snapshot, timetable: &Timetable, date: NaiveDate) {
        let mut runs = Vec::new();
        for date in (date - TimeDelta::days(2)).iter_days().take(5) {
            let origin = gtfs_origin(date, snapshot.rules().timezone);
            let running = timetable
                .trips
                .iter()
                .filter(|trip| timetable.services[trip.service].runs_on(date));
            runs.extend(running.map(|trip| (origin + i64::from(trip.start), trip)));
        }
        runs.sort_by_key(|run| run.0);
        let mut last_of_block: HashMap<&str, usize> = HashMap::new();
        for (run, &(start, trip)) in runs.iter().enumerate() {
            let stops = &self.network.patterns[trip.pattern].stops;
            let times = &timetable.timings[trip.timing];
            self.connections.extend((1..stops.len()).map(|to| Connection {
                run,
                from: stops[to - 1],
                to: stops[to],
                departure: start + i64::from(times[to - 1].departure),
                arrival: start + i64::from(times[to].arrival),
                continues_as: None,
            }));
            if !trip.block.is_empty()
                && !trip.from_frequency
                && let Some(before) = last_of_block.insert(&trip.block, self.connections.len() - 1)
            {
                let before = &mut self.connections[before];
                let is_close =
                    self.walks[before.to.stop.index()].contains_key(&stops[0].stop.index());
                before.continues_as =
                    (is_close && (0..=1800).contains(&(start - before.arrival))).then_some(run);
            }
        }
        self.connections.sort_by_key(|connection| connection.departure);
        self.runs = runs.len();
    }

    pub(crate) fn random_stop(&self, random: &mut impl Rng) -> usize {
        self.connections.choose(random).unwrap().from.stop.index()
    }

    /// The earliest arrival at each stop.
    pub(crate) fn arrivals(&self, from: usize, at: i64, change: i64) -> Vec<Option<i64>> {
        let mut ready = vec![i64::MAX; self.walks.len()];
        for (&stop, seconds) in &self.walks[from] {
            ready[stop] = at + seconds;
        }
        let mut arrivals = ready.clone();
        for (arrival, stop) in arrivals.iter_mut().zip(&self.network.stops) {
            let ends = self.network.stops[from].position.zip(stop.position);
            let metres = ends.map(|(from, to)| from.metres_to(to));
            if let Some(metres) = metres
                .filter(|&metres| self.walking.degree(metres).0 > 0 && stop.kind == StopKind::Stop)
            {
                let all_the_way = (metres / self.walking.metres_per_second).ceil() as i64;
                *arrival = (at + all_the_way).min(*arrival);
            }
        }
        let mut off = vec![i64::MAX; ready.len()];
        // By run: the first connection on which a rider can be.
        let mut boarded = vec![usize::MAX; self.runs];
        let [mut next, end] = [at, at + HORIZON + 1]
            .map(|time| self.connections.partition_point(|it| it.departure < time));
        while next < end {
            let index = next;
            let connection = &self.connections[next];
            next += 1;
            if connection.from.can_board
                && ready[connection.from.stop.index()] <= connection.departure
            {
                boarded[connection.run] = boarded[connection.run].min(index);
            }
            if boarded[connection.run] > index {
                continue;
            }
            if let Some(run) = connection.continues_as {
                boarded[run] = 0;
            }
            let stop = connection.to.stop.index();
            if connection.to.can_alight && connection.arrival < off[stop] {
                off[stop] = connection.arrival;
                for (&to, seconds) in &self.walks[stop] {
                    arrivals[to] = arrivals[to].min(connection.arrival + seconds);
                }
                for (&to, &seconds) in &self.changes[stop] {
                    ready[to] = ready[to].min(connection.arrival + seconds.max(change));
                }
                // A hop that takes no time may open connections that were just passed.
                next = next
                    .min(self.connections.partition_point(|it| it.departure < connection.arrival));
            }
        }
        arrivals.into_iter().map(|time| (time <= at + HORIZON).then_some(time)).collect()
    }
}
