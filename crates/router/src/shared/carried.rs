//! The data of a version of the feed that has no routing tables. Its trips are its own, and its
//! crowding is carried over from the current version when a query first needs it.

use std::sync::Arc;

use elbowroom_forecast::Carrier;
use elbowroom_model::{DayType, Gait, Network, Profile, Result, Rides, Timetable, Walks};

use super::data::{BandTables, TransitData, walks_on_streets};
use super::forecasts::{Forecasts, SeasonTable};
use super::lazy::Lazy;

pub(crate) fn carried(
    current: &TransitData,
    network: Arc<Network>,
    timetable: Arc<Timetable>,
) -> Result<TransitData> {
    let walking = &current.rules.walking;
    let walks = match current.streets()? {
        Some(streets) => walks_on_streets(streets, &network, walking, Gait::OnFoot),
        None => Walks::new(&network, walking),
    };
    let carrier = Arc::new(Carrier::new(&network, current.network()));
    Ok(TransitData {
        snapshot_id: current.snapshot_id.clone(),
        streets: current.streets.clone(),
        bands: bands(current, &carrier, &network, &timetable),
        assumed_share: current.assumed_share,
        dates: timetable.date_range(),
        forecasts: Lazy::ready(forecasts(current, &carrier, &timetable)?),
        timetable: Lazy::ready(timetable),
        ..TransitData::new(network, Arc::new(walks), current.rules.clone())
    })
}

fn bands(
    current: &TransitData,
    carrier: &Arc<Carrier>,
    network: &Arc<Network>,
    timetable: &Arc<Timetable>,
) -> Vec<BandTables> {
    let profiles: Lazy<Vec<Profile>> = {
        let (carrier, timetable) = (Arc::clone(carrier), Arc::clone(timetable));
        let (bands, calendar) = (current.bands.clone(), current.rules.calendar.clone());
        Lazy::new(move || {
            let known = bands.iter().map(|band| band.profile.get().map(Arc::as_ref));
            Ok(carrier.profiles(&timetable, &known.collect::<Result<Vec<_>>>()?, &calendar))
        })
    };
    let band = |period: usize| {
        let (for_rides, for_profile) = (profiles.clone(), profiles.clone());
        let (network, degrees) = (Arc::clone(network), current.rules.degrees);
        BandTables {
            rides: Lazy::new(move || {
                Ok(Rides::from_profile(&network, &for_rides.get()?[period], &degrees))
            }),
            profile: Lazy::new(move || Ok(for_profile.get()?[period].clone())),
        }
    };
    (0..current.bands.len()).map(band).collect()
}

/// Each day type has the forecast of its coming season.
fn forecasts(
    current: &TransitData,
    carrier: &Arc<Carrier>,
    timetable: &Arc<Timetable>,
) -> Result<Forecasts> {
    let Forecasts { outlook, seasons } = current.forecasts.get()?.as_ref();
    let timetables = [timetable, current.timetable()?].map(Arc::clone);
    let carry = |table: &SeasonTable| {
        let shared = (Arc::clone(carrier), timetables.clone(), table.forecast.clone());
        let forecast = {
            let (carrier, [other, known], forecast) = shared.clone();
            let calendar = current.rules.calendar.clone();
            Lazy::new(move || Ok(carrier.forecast(&other, (&known, forecast.get()?), &calendar)))
        };
        let ((carrier, [other, known], usual), details) = (shared, table.details.clone());
        let details =
            Lazy::new(move || Ok(carrier.details(&other, (&known, usual.get()?), details.get()?)));
        SeasonTable { forecast, details }
    };
    let seasons = seasons.iter().enumerate().map(|(season, tables)| {
        DayType::ALL.map(|day_type| {
            let table = tables[day_type as usize].as_ref();
            table.filter(|_| outlook.coming_season(day_type) == season).map(carry)
        })
    });
    Ok(Forecasts { seasons: seasons.collect(), outlook: Arc::new(carrier.outlook(outlook)) })
}
