//! The network as GeoJSON: a line for each hop with its occupancy, and a point for each stop.

use std::io::Write;
use std::path::Path;

use chrono::NaiveDate;
use elbowroom_model::lineage::Subject;
use elbowroom_model::{
    Context, Estimate, LatLon, Network, Pattern, Period, Profile, Result, Source, Stop, StopKind,
    rounded,
};
use elbowroom_store::destination::write_file;
use elbowroom_store::schema::loads;
use elbowroom_store::{read_aliases, tables};
use rustc_hash::FxHashMap;
use serde::Deserialize;
use serde_json::{Value, json};

use crate::{Scope, Written, study};

pub fn write_geojson(scope: &Scope, path: &Path) -> Result<Written> {
    let network = tables::read_network(scope.snapshot, "")?;
    let calendar = &scope.snapshot.rules().calendar;
    let slices = scope.periods().map(|period| {
        let profile = tables::read_profile(scope.snapshot, &network, calendar, period)?;
        Ok(Slice { period, band: calendar.band_name(period.band), profile })
    });
    let slices: Vec<Slice> = slices.collect::<Result<_>>()?;
    let uses = stop_uses(scope)?;
    let hops = network.patterns.iter().enumerate().flat_map(|(index, pattern)| {
        let network = &network;
        let slices = &slices;
        (0..pattern.hops()).filter_map(move |position| {
            let estimates =
                slices.iter().map(|slice| (slice, slice.profile.patterns[index].get(position)));
            hop(network, pattern, position, estimates.collect())
        })
    });
    let platforms = || network.stops.iter().filter(|stop| stop.kind == StopKind::Stop);
    let stops = platforms().filter_map(|stop| point(stop, uses.get(&stop.id)));
    let features = write_file(scope.snapshot, path, |file| {
        let note = Value::from(scope.provenance());
        let mut count = 0;
        write!(file, r#"{{"type":"FeatureCollection","description":{note},"features":["#)
            .in_file(path)?;
        for feature in hops.chain(stops) {
            write!(file, "{}\n{feature}", if count == 0 { "" } else { "," }).in_file(path)?;
            count += 1;
        }
        writeln!(file, "\n]}}").in_file(path).map(|()| count)
    })?;
    let unplaced = platforms().filter(|stop| stop.position.is_none()).count();
    let warning = format!("{unplaced} stop(s) have no position, and are left out with their hops");
    Ok(Written {
        summary: format!("{features} hops and stops"),
        warnings: Vec::from_iter((unplaced > 0).then_some(warning)),
    })
}

struct Slice {
    period: Period,
    band: String,
    profile: Profile,
}

fn hop(
    network: &Network,
    pattern: &Pattern,
    position: usize,
    estimates: Vec<(&Slice, Option<&Estimate>)>,
) -> Option<Value> {
    let [from, to] = [position, position + 1].map(|at| &network.stops[pattern.stops[at].stop]);
    let running = estimates.iter().filter_map(|&(slice, estimate)| Some((slice, estimate?)));
    // An estimate should not outbid what was seen.
    let (slice, fullest) = running.min_by(|(_, a), (_, b)| {
        a.source.cmp(&b.source).then(b.load_factor().total_cmp(&a.load_factor()))
    })?;
    let mut properties = json!({
        "kind": "hop",
        "line_id": network.lines[pattern.line].id,
        "line_name": network.lines[pattern.line].name,
        "pattern_id": pattern.id,
        "direction": pattern.direction,
        "position": position,
        "from_stop_id": from.id,
        "from_stop_name": from.name,
        "to_stop_id": to.id,
        "to_stop_name": to.name,
        "occupancy": occupancy(fullest),
        "load_factor": occupancy(fullest).map(|_| rounded(fullest.load_factor(), 3)),
        "source": fullest.source.name(),
        "runs": fullest.runs,
        "day_type": slice.period.day_type.name(),
        "band": slice.band,
    });
    for &(slice, estimate) in &estimates {
        let name = format!("{}_{}", slice.period.day_type.name(), slice.band.replace(':', ""));
        properties[&name] = estimate.and_then(occupancy).into();
        properties[name + "_source"] = estimate.map(|estimate| estimate.source.name()).into();
    }
    from.position.and(to.position)?;
    let way = network.way(pattern, position..position + 1).into_iter().map(coordinates);
    Some(feature("LineString", way.collect(), properties))
}

/// Null where nothing is known, so that no map paints an assumption as a finding.
fn occupancy(estimate: &Estimate) -> Option<f64> {
    (estimate.source != Source::Assumed).then(|| rounded(estimate.occupancy, 3))
}

/// Riders a day.
#[derive(Default)]
struct StopUse {
    boardings: f64,
    alightings: f64,
}

/// By today's id, over the complete days that the profiles draw on.
fn stop_uses(scope: &Scope) -> Result<FxHashMap<String, StopUse>> {
    #[derive(Deserialize)]
    struct OnDay {
        service_date: NaiveDate,
        stop_id: String,
        boardings: f64,
        alightings: f64,
    }
    let mut uses: FxHashMap<String, StopUse> = FxHashMap::default();
    let Some((first, last)) = scope.snapshot.manifest().report.window else { return Ok(uses) };
    let mut days = scope.days();
    days.retain(|day| (first..=last).contains(&day.date));
    let dates = Vec::from_iter(study::complete(scope, &days).iter().map(|day| day.date));
    let aliases = read_aliases(scope.snapshot, (first, last))?;
    scope.focus(&[loads::TABLE], &dates)?;
    let in_band = scope.in_band("departure_time");
    let query = format!(
        "SELECT service_date, stop_id, sum(boardings) AS boardings, sum(alightings) AS alightings
         FROM day_loads WHERE {in_band} GROUP BY 1, 2 ORDER BY 1, 2"
    );
    for day in scope.database.rows::<OnDay>(&query, &[])? {
        let id = aliases.current_id(day.service_date, Subject::Stop, &day.stop_id);
        let sums = uses.entry(id.to_owned()).or_default();
        sums.boardings += day.boardings / dates.len() as f64;
        sums.alightings += day.alightings / dates.len() as f64;
    }
    Ok(uses)
}

fn point(stop: &Stop, used: Option<&StopUse>) -> Option<Value> {
    let properties = json!({
        "kind": "stop",
        "stop_id": stop.id,
        "stop_name": stop.name,
        "boardings_per_day": used.map(|used| rounded(used.boardings, 1)),
        "alightings_per_day": used.map(|used| rounded(used.alightings, 1)),
    });
    Some(feature("Point", coordinates(stop.position?), properties))
}

fn coordinates(at: LatLon) -> Value {
    json!([at.lon, at.lat])
}

fn feature(shape: &str, coordinates: Value, properties: Value) -> Value {
    json!({"type": "Feature", "geometry": {"type": shape, "coordinates": coordinates}, "properties": properties})
}
