//! Loads a published snapshot. No other part of the router reads a file.

use std::panic::RefUnwindSafe;
use std::path::Path;
use std::sync::Arc;

use elbowroom_model::{DayType, Network, Result, Source, Streets, Timetable};
use elbowroom_store::schema::{forecasts, trips};
use elbowroom_store::{Report, Rules, Snapshot, StoredFiles, tables};

use crate::shared::data::{BandTables, TransitData};
use crate::shared::lazy::Lazy;
use crate::shared::rules::RoutingRules;

/// Reads the network and D at once, and leaves each other table until a query needs it.
pub(crate) fn open(folder: &Path) -> Result<(Arc<Snapshot>, TransitData)> {
    let snapshot = Arc::new(Snapshot::open(folder)?);
    let network = Arc::new(tables::read_network(&*snapshot, "")?);
    let walks = Arc::new(tables::read_walks(&*snapshot, &network)?);
    let reader = TableReader { snapshot: &snapshot, network: &network };
    let timetable = reader.later(read_timetable);
    let forecasts = DayType::ALL.map(|day_type| {
        let timetable = timetable.clone();
        reader.later(move |snapshot, network| {
            tables::read_forecast(snapshot, network, timetable.get()?, day_type)
        })
    });
    let bands = snapshot.rules().calendar.periods().map(|period| BandTables {
        rides: reader.later(move |snapshot, network| {
            tables::read_rides(snapshot, network, &snapshot.rules().calendar, period)
        }),
        profile: reader.later(move |snapshot, network| {
            tables::read_profile(snapshot, network, &snapshot.rules().calendar, period)
        }),
    });
    let streets = reader.later(|snapshot, _| {
        let map = tables::read_streets(snapshot)?;
        Ok((!map.segments.is_empty()).then(|| Streets::new(map)))
    });
    let manifest = snapshot.manifest();
    let data = TransitData {
        snapshot_id: manifest.id.clone(),
        bands: bands.collect(),
        assumed_share: assumed_share(&manifest.report),
        streets,
        timetable,
        dates: manifest.report.timetable,
        forecasts,
        missing_forecast: snapshot.damaged(forecasts::TABLE.name, "a trip has no forecast"),
        ..TransitData::new(network, walks, routing_rules(snapshot.rules()))
    };
    Ok((snapshot, data))
}

struct TableReader<'a> {
    snapshot: &'a Arc<Snapshot>,
    network: &'a Arc<Network>,
}

impl TableReader<'_> {
    fn later<T>(
        &self,
        read: impl Fn(&Snapshot, &Network) -> Result<T> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Lazy<T> {
        let (snapshot, network) = (Arc::clone(self.snapshot), Arc::clone(self.network));
        Lazy::new(move || read(&snapshot, &network))
    }
}

fn read_timetable(snapshot: &Snapshot, network: &Network) -> Result<Timetable> {
    if snapshot.parts(trips::TABLE.name).is_empty() {
        return Ok(Timetable::default());
    }
    Ok(tables::read_timetable(snapshot, "", network)?.unwrap_or_default())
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
