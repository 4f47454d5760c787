//! Which line of a later version is an earlier one's.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;

use super::pairing::{Candidate, pair_off, unless};
use crate::{Line, LineIx, Network, StopIx, Timetable, stop_name_key};

/// The share of its stops that a line must keep to be known with its name, with its id, or by its
/// stops alone. With both its name and its id, one stop is enough.
const KEPT_WITH_NAME: f64 = 0.3;
const KEPT_WITH_ID: f64 = 0.5;
const KEPT_WITH_NEITHER: f64 = 0.8;

/// What each difference costs, where losing all stops costs 1.
const OTHER_NAME: f64 = 0.5;
const OTHER_ID: f64 = 0.2;
const OTHER_DETAIL: f64 = 0.05;

fn stops_by_line(network: &Network) -> Vec<BTreeSet<StopIx>> {
    let mut stops = vec![BTreeSet::new(); network.lines.len()];
    for pattern in &network.patterns {
        stops[pattern.line.index()].extend(pattern.stops.iter().map(|call| call.stop));
    }
    stops
}

/// `stops` tells which later stop each earlier one is.
pub(super) fn same_lines(
    then: &Network,
    now: &Network,
    stops: &[Option<StopIx>],
) -> Vec<Option<LineIx>> {
    let later_stops = stops_by_line(now);
    let mut lines_at = vec![Vec::new(); now.stops.len()];
    for (line, own) in later_stops.iter().enumerate() {
        own.iter().for_each(|stop| lines_at[stop.index()].push(line));
    }
    let mut candidates = Vec::new();
    for (at, (line, own)) in then.lines.iter().zip(stops_by_line(then)).enumerate() {
        let mut shared = vec![0; now.lines.len()];
        for stop in BTreeSet::from_iter(own.iter().filter_map(|stop| stops[stop.index()])) {
            lines_at[stop.index()].iter().for_each(|&other| shared[other] += 1);
        }
        for (other, later) in now.lines.iter().enumerate() {
            let sizes = [own.len(), later_stops[other].len()];
            let found = compare(line, later, shared[other], sizes);
            candidates.extend(found.map(|(cost, may_merge)| Candidate {
                then: at,
                now: other,
                cost,
                may_merge,
            }));
        }
    }
    let pairs = pair_off((then.lines.len(), now.lines.len()), candidates);
    pairs.into_iter().map(|line| line.map(LineIx::new)).collect()
}

/// The cost of taking two lines for one, and whether the earlier may be merged into the later.
/// `sizes` are their numbers of stops.
fn compare(before: &Line, after: &Line, shared: usize, sizes: [usize; 2]) -> Option<(f64, bool)> {
    let has_id = before.bare_id() == after.bare_id();
    if shared == 0 && !has_id {
        return None;
    }
    let has_name = stop_name_key(&before.name) == stop_name_key(&after.name);
    let has_mode = before.mode() == after.mode();
    let of_both = 2.0 * shared as f64 / (sizes[0] + sizes[1]).max(1) as f64;
    let of_shorter = shared as f64 / sizes[0].min(sizes[1]).max(1) as f64;
    let may_be_same = match (has_name, has_id) {
        // A feed may list a line in a season in which it has no trips.
        (true, true) => shared > 0 || sizes.contains(&0),
        (true, false) => has_mode && of_shorter >= KEPT_WITH_NAME,
        (false, true) => has_mode && of_both >= KEPT_WITH_ID,
        (false, false) => has_mode && of_both >= KEPT_WITH_NEITHER,
    };
    let cost = 1.0 - of_both
        + unless(has_name, OTHER_NAME)
        + unless(has_id, OTHER_ID)
        + unless(before.long_name == after.long_name, OTHER_DETAIL)
        + unless(before.route_type == after.route_type, OTHER_DETAIL)
        + unless(before.feed == after.feed, OTHER_DETAIL);
    may_be_same.then_some((cost, has_name && of_shorter >= KEPT_WITH_NEITHER))
}

/// The lines whose trips have all ended, and whose name and stops another line of the same feed has
/// taken over by `date`. A feed that holds two timetables may give a line an id in each.
pub fn superseded_lines(network: &Network, timetable: &Timetable, date: NaiveDate) -> Vec<LineIx> {
    let mut namesakes: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (at, line) in network.lines.iter().enumerate() {
        namesakes.entry((&line.feed, &line.name, line.route_type)).or_default().push(at);
    }
    namesakes.retain(|_, lines| lines.len() > 1);
    if namesakes.is_empty() {
        return Vec::new();
    }
    let mut spans: Vec<Option<(NaiveDate, NaiveDate)>> = vec![None; network.lines.len()];
    for trip in &timetable.trips {
        let service = &timetable.services[trip.service];
        let regular = (service.weekdays != 0).then_some([service.first, service.last]);
        let added = service.added.first().into_iter().chain(service.added.last()).copied();
        let span = &mut spans[network.patterns[trip.pattern].line.index()];
        for end in regular.into_iter().flatten().chain(added) {
            *span = Some(span.map_or((end, end), |(first, last)| (first.min(end), last.max(end))));
        }
    }
    let stops = stops_by_line(network);
    let follows = |earlier: usize, later: usize| {
        let shared = stops[earlier].intersection(&stops[later]).count() as f64;
        let spans = spans[earlier].zip(spans[later]);
        spans.is_some_and(|((_, ended), (began, _))| ended < began && began <= date)
            && shared >= KEPT_WITH_NEITHER * stops[earlier].len().min(stops[later].len()) as f64
    };
    let superseded = namesakes.values().flat_map(|lines| {
        lines.iter().filter(|&&line| lines.iter().any(|&later| follows(line, later)))
    });
    superseded.map(|&line| LineIx::new(line)).collect()
}
