//! Loads a published snapshot. No other part of the router reads a file.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use chrono::NaiveDate;
use elbowroom_forecast::{Outlook, Room, TripDetail};
use elbowroom_model::{DayType, Forecast, Network, Result, Source, Streets, Timetable};
use elbowroom_store::schema::{forecasts, trips};
use elbowroom_store::tables::{self, TripDetails, Under};
use elbowroom_store::{Manifest, Report, Rules, ServingNetwork, Snapshot, StoredFiles};

use crate::shared::carried::carried;
use crate::shared::data::{BandTables, TransitData};
use crate::shared::forecasts::{Forecasts, SeasonTable};
use crate::shared::lazy::Lazy;
use crate::shared::places::{OtherVersion, Places};
use crate::shared::rules::RoutingRules;
use crate::shared::serving::{PUBLISHED, Serving, Stretch};

/// The published version, which knows the dates of the others.
pub(crate) fn load_published(snapshot: &Arc<Snapshot>) -> Result<TransitData> {
    Ok(among_versions(load(snapshot, "")?, serving(snapshot.manifest()), snapshot))
}

/// Another version than the published one. Only those that come next have routing tables.
pub(crate) fn load_version(
    snapshot: &Arc<Snapshot>,
    published: &TransitData,
    version: usize,
) -> Result<TransitData> {
    let stored = stored_network(snapshot.manifest(), version);
    let root = stored.routing_root();
    let is_carried = snapshot.names(&root).is_empty();
    let data = if is_carried {
        let network = tables::read_network(&**snapshot, &stored.root)?;
        let timetable = tables::read_timetable(&**snapshot, &stored.root, &network)?;
        carried(published, Arc::new(network), Arc::new(timetable.unwrap_or_default()))?
    } else {
        TransitData { streets: published.streets.clone(), ..load(snapshot, &root)? }
    };
    let serving = Serving { own: version, is_carried, ..published.serving.clone() };
    Ok(among_versions(data, serving, snapshot))
}

/// Another version has the number of the first of the manifest's networks that it is, from 1.
fn serving(manifest: &Manifest) -> Serving {
    let stretches = manifest.networks.iter().map(|network| {
        let first_same = manifest.networks.iter().position(|other| other.root == network.root);
        let version = first_same.filter(|_| network.is_other_timetable());
        let ends = network.feeds.iter().filter_map(|it| Some((it.feed.clone(), it.info.end?)));
        Stretch {
            first: network.first.unwrap_or(NaiveDate::MIN),
            version: version.map_or(PUBLISHED, |index| index + 1),
            ends: ends.collect(),
        }
    });
    let running = manifest.dates_of_versions().into();
    Serving { stretches: stretches.collect(), running, own: PUBLISHED, is_carried: false }
}

fn stored_network(manifest: &Manifest, version: usize) -> &ServingNetwork {
    &manifest.networks[version - 1]
}

/// Tells a version's data its dates, and where to look for the ids of the others.
fn among_versions(data: TransitData, serving: Serving, snapshot: &Arc<Snapshot>) -> TransitData {
    let others = Vec::from_iter(serving.likely_others().into_iter().map(|version| {
        let root = match version {
            PUBLISHED => String::new(),
            _ => stored_network(snapshot.manifest(), version).root.clone(),
        };
        let (snapshot, own) = (Arc::clone(snapshot), Arc::clone(data.network()));
        Lazy::new(move || {
            Ok(OtherVersion::new(Arc::new(tables::read_network(&*snapshot, &root)?), &own))
        })
    }));
    if others.is_empty() {
        return TransitData { serving, ..data };
    }
    let mut places = Places::new(Arc::clone(data.network()));
    places.published = (serving.own != PUBLISHED).then(|| others[0].clone());
    places.others = others;
    TransitData { serving, places: Arc::new(places), ..data }
}

/// Reads the network and D at once, and leaves each other table until a query needs it. `root` is
/// empty for the published tables.
pub(crate) fn load(snapshot: &Arc<Snapshot>, root: &str) -> Result<TransitData> {
    let files = Under { stored: &**snapshot, root };
    let network = Arc::new(tables::read_network(&files, "")?);
    let walks = Arc::new(tables::read_walks(&files, &network)?);
    let reader = TableReader {
        snapshot: Arc::clone(snapshot),
        root: root.to_owned(),
        network: Arc::clone(&network),
    };
    let timetable = reader.later(read_timetable);
    let bands = snapshot.rules().calendar.periods().map(|period| BandTables {
        rides: reader.later(move |files, network| {
            tables::read_rides(files, network, &files.stored.rules().calendar, period)
        }),
        profile: reader.later(move |files, network| {
            tables::read_profile(files, network, &files.stored.rules().calendar, period)
        }),
    });
    let streets = reader.later(|files, _| {
        let map = tables::read_streets(files.stored)?;
        Ok((!map.segments.is_empty()).then(|| Streets::new(map)))
    });
    let forecasts = {
        let (reader, timetable) = (reader.clone(), timetable.clone());
        Lazy::new(move || read_forecasts(&reader, &timetable))
    };
    let manifest = snapshot.manifest();
    let dates = match root {
        "" => manifest.report.timetable,
        _ => timetable.get()?.date_range(),
    };
    Ok(TransitData {
        snapshot_id: manifest.id.clone(),
        bands: bands.collect(),
        assumed_share: assumed_share(&manifest.report),
        streets,
        timetable,
        dates,
        forecasts,
        missing_forecast: snapshot.damaged(forecasts::TABLE.name, "a trip has no forecast"),
        ..TransitData::new(network, walks, routing_rules(snapshot.rules()))
    })
}

#[derive(Clone)]
struct TableReader {
    snapshot: Arc<Snapshot>,
    root: String,
    network: Arc<Network>,
}

impl TableReader {
    fn later<T>(
        &self,
        read: impl Fn(&Under<Snapshot>, &Network) -> Result<T> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Lazy<T> {
        let Self { snapshot, root, network } = self.clone();
        Lazy::new(move || read(&Under { stored: &*snapshot, root: &root }, &network))
    }

    fn forecast(&self, timetable: &Lazy<Timetable>, day_type: DayType) -> Lazy<Forecast> {
        let timetable = timetable.clone();
        self.later(move |files, network| {
            tables::read_forecast(files, network, timetable.get()?, day_type)
        })
    }
}

fn read_timetable(files: &Under<Snapshot>, network: &Network) -> Result<Timetable> {
    if files.parts(trips::TABLE.name).is_empty() {
        return Ok(Timetable::default());
    }
    Ok(tables::read_timetable(files, "", network)?.unwrap_or_default())
}

/// A snapshot of an earlier release has only a forecast for each day type.
fn read_forecasts(reader: &TableReader, timetable: &Lazy<Timetable>) -> Result<Forecasts> {
    let TableReader { snapshot, root, .. } = reader;
    let files = &snapshot.manifest().files;
    let name = tables::outlook_name(root, |name| files.get(name).cloned());
    if !files.contains_key(&name) {
        return Ok(Forecasts::by_day_type(DayType::ALL.map(|it| reader.forecast(timetable, it))));
    }
    let outlook: Outlook = serde_json::from_slice(&snapshot.read(&name)?)
        .map_err(|cause| snapshot.damaged(&name, cause))?;
    let table = |season: usize, day_type: DayType| {
        let own = TableReader { root: tables::season_root(root, season), ..reader.clone() };
        let name = tables::trip_details_name(&own.root, day_type);
        files.get(&name)?;
        let is_published = outlook.coming_season(day_type) == season;
        let forecast = if is_published { reader } else { &own }.forecast(timetable, day_type);
        let timetable = timetable.clone();
        let details = own.later(move |files, _| {
            let trips =
                tables::read_trip_details(files.stored, &name, timetable.get()?.trips.len());
            Ok(trips?.into_iter().map(trip_detail).collect())
        });
        Some(SeasonTable { forecast, details })
    };
    let seasons = (0..outlook.seasons()).map(|season| DayType::ALL.map(|it| table(season, it)));
    Ok(Forecasts { seasons: seasons.collect(), outlook: Arc::new(outlook) })
}

fn trip_detail([capacity, scatter, rooms @ ..]: TripDetails) -> TripDetail {
    let room = |at: usize| Room { share: rooms[at], seats: rooms[at + 1], full: rooms[at + 2] };
    TripDetail { capacity, scatter, rooms: [room(0), room(3)] }
}

fn routing_rules(rules: &Rules) -> RoutingRules {
    RoutingRules {
        timezone: rules.timezone,
        calendar: rules.calendar.clone(),
        walking: rules.walking,
        degrees: rules.degrees,
        crowding_levels: rules.standards.crowding_levels,
    }
}

fn assumed_share(report: &Report) -> f64 {
    let assumed = report.hops.get(Source::Assumed.name()).copied().unwrap_or(0);
    assumed as f64 / report.hops.values().sum::<u64>().max(1) as f64
}
