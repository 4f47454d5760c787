//! Names by which a reader can tell apart the lines, and the stops, that share one.

use std::collections::BTreeMap;

use crate::{Line, LineIx, Network, StopIx, stop_name_key};

/// By line: its name, and if another line that runs has it too, its mode, feed, long name or id in
/// brackets. The `superseded` lines do not count.
pub fn line_labels(network: &Network, superseded: &[LineIx]) -> Vec<String> {
    let mut is_in_use = vec![false; network.lines.len()];
    network.patterns.iter().for_each(|pattern| is_in_use[pattern.line.index()] = true);
    superseded.iter().for_each(|line| is_in_use[line.index()] = false);
    let lines = network.lines.iter().map(|line| (line.name.as_str(), line.id.as_str()));
    labels(&Vec::from_iter(lines), &is_in_use, |at| {
        let line = &network.lines[at];
        vec![vehicle(line).to_owned(), line.feed.clone(), line.long_name.clone()]
    })
}

/// By stop: its name, and if another stop that is served has it too, its code, feed, direction,
/// mode or id in brackets.
pub fn stop_labels(network: &Network) -> Vec<String> {
    let calls = network.calls();
    let is_in_use = Vec::from_iter(calls.iter().map(|calls| !calls.is_empty()));
    let stops = network.stops.iter().map(|stop| (stop.name.as_str(), stop.id.as_str()));
    labels(&Vec::from_iter(stops), &is_in_use, |at| {
        let stop = &network.stops[at];
        let patterns = || calls[at].iter().map(|&(pattern, at)| (&network.patterns[pattern], at));
        let name_of = |stop: StopIx| network.stops[stop].name.as_str();
        let onward = patterns().filter_map(|(pattern, at)| Some(pattern.stops.get(at + 1)?.stop));
        let direction = match commonest(onward.map(name_of)) {
            Some(next) => format!("toward {next}"),
            None => "arrivals".to_owned(),
        };
        let mode = commonest(patterns().map(|(pattern, _)| vehicle(&network.lines[pattern.line])));
        vec![stop.code.clone(), stop.feed.clone(), direction, mode.unwrap_or_default().to_owned()]
    })
}

/// A trolleybus is routed as a bus, but riders and planners tell the two apart.
fn vehicle(line: &Line) -> &'static str {
    if matches!(line.route_type, Some(11 | 800)) { "trolleybus" } else { line.mode().name() }
}

fn commonest<'a>(texts: impl Iterator<Item = &'a str>) -> Option<&'a str> {
    let mut counts: BTreeMap<&str, usize> = BTreeMap::new();
    texts.for_each(|text| *counts.entry(text).or_default() += 1);
    counts.into_iter().max_by_key(|&(_, count)| count).map(|(text, _)| text)
}

/// Each item is a name and an id. A namesake gets the shortest of its `details` that none of the
/// others has. An id means little to a reader, so it is the last resort.
fn labels(
    items: &[(&str, &str)],
    is_in_use: &[bool],
    details: impl Fn(usize) -> Vec<String>,
) -> Vec<String> {
    let mut by_name: BTreeMap<String, Vec<usize>> = BTreeMap::new();
    for (at, (name, _)) in items.iter().enumerate().filter(|&(at, _)| is_in_use[at]) {
        by_name.entry(stop_name_key(name)).or_default().push(at);
    }
    let mut labels = Vec::from_iter(items.iter().map(|&(name, _)| name.to_owned()));
    for namesakes in by_name.values().filter(|namesakes| namesakes.len() > 1) {
        let all = Vec::from_iter(namesakes.iter().map(|&at| details(at)));
        let mut holders: BTreeMap<&str, usize> = BTreeMap::new();
        for own in &all {
            let distinct = own.iter().enumerate().filter(|(at, text)| !own[..*at].contains(text));
            distinct.for_each(|(_, text)| *holders.entry(text).or_default() += 1);
        }
        for (&at, own) in namesakes.iter().zip(&all) {
            let (name, id) = items[at];
            let telling = own
                .iter()
                .map(String::as_str)
                .filter(|text| !text.is_empty() && *text != name && holders[text] == 1);
            let detail = telling.min_by_key(|text| text.chars().count()).unwrap_or(id);
            labels[at] = format!("{name} ({detail})");
        }
    }
    labels
}
