//! Stops that share a name or a code.
//!
//! Such a name stands for all its stops, as a station does for its platforms. So that a row can hold
//! it as it holds any stop, the *group* gets an index past those of the network's own stops. Where
//! the stops are far apart, as two villages' "Church" are, each site is a group too.

use elbowroom_model::{Network, StopIx, StopKind};

use super::Point;
use crate::parameters::Places;

pub(super) struct StopGroup {
    /// Stops and platforms of the network, in order.
    pub stops: Vec<StopIx>,
    /// Their middle, or [`Point::FAR_AWAY`] if they are at several sites.
    pub point: Point,
    /// A stop or a group for each site; none if there is only one.
    pub sites: Vec<StopIx>,
}

/// Makes the groups of one network.
pub(super) struct Grouper<'a> {
    pub network: &'a Network,
    /// By stop, as [`Network::platforms`] gives them.
    pub platforms: &'a [Vec<StopIx>],
    /// By stop.
    pub points: &'a [Point],
    /// In the order of their indexes.
    pub groups: Vec<StopGroup>,
}

impl Grouper<'_> {
    /// The stop or the group that stands for all of `namesakes`, of which there is at least one.
    pub(super) fn stop_for(&mut self, namesakes: &[StopIx]) -> StopIx {
        let platforms = namesakes.iter().flat_map(|stop| &self.platforms[stop.index()]);
        let mut stops: Vec<StopIx> = platforms.copied().collect();
        stops.sort_unstable();
        stops.dedup();
        if namesakes.len() == 1 || stops.is_empty() {
            return namesakes[0];
        }
        if let Some(stop) = self.in_network(&stops) {
            return stop;
        }
        match self.sites(&stops).as_slice() {
            [site] => self.stop_at(site),
            sites => {
                let sites = sites.iter().map(|site| self.stop_at(site)).collect();
                self.add(StopGroup { stops, point: Point::FAR_AWAY, sites })
            }
        }
    }

    /// The one stop, or the station whose platforms these are.
    fn in_network(&self, stops: &[StopIx]) -> Option<StopIx> {
        if let [only] = stops {
            return Some(*only);
        }
        self.network.stops[stops[0]].station.filter(|&station| {
            self.network.stops[station].kind == StopKind::Station
                && self.platforms[station.index()] == stops
        })
    }

    fn stop_at(&mut self, site: &[StopIx]) -> StopIx {
        self.in_network(site).unwrap_or_else(|| {
            let mut point = self.points[site[0].index()];
            for (before, stop) in site.iter().enumerate().skip(1) {
                point = point.toward(self.points[stop.index()], 1.0 / (before + 1) as f32);
            }
            self.add(StopGroup { stops: site.to_vec(), point, sites: Vec::new() })
        })
    }

    fn add(&mut self, group: StopGroup) -> StopIx {
        self.groups.push(group);
        StopIx::new(self.network.stops.len() + self.groups.len() - 1)
    }

    /// A sweep from west to east, because a careless feed gives thousands of stops one name.
    fn sites(&self, stops: &[StopIx]) -> Vec<Vec<StopIx>> {
        let point = |stop: StopIx| self.points[stop.index()];
        let same_site = Places::default().same_site;
        let mut eastward = stops.to_vec();
        eastward.sort_by(|&one, &other| point(one).x.total_cmp(&point(other).x));
        let mut sites: Vec<Vec<StopIx>> = Vec::new();
        let mut passed: Vec<(Point, usize)> = Vec::new();
        for stop in eastward {
            let here = point(stop);
            let mut in_reach =
                passed.iter().rev().take_while(|(other, _)| here.x - other.x <= same_site);
            let near = in_reach.find(|(other, _)| other.is_within(same_site, here));
            let site = near.map_or(sites.len(), |&(_, site)| site);
            if site == sites.len() {
                sites.push(Vec::new());
            }
            sites[site].push(stop);
            passed.push((here, site));
        }
        sites.iter_mut().for_each(|site| site.sort_unstable());
        sites
    }
}
