//! The route of the GTFS-Realtime feed.

use axum::extract::State;
use axum::http::header;
use axum::response::{AppendHeaders, Response};
use chrono::{TimeDelta, Utc};
use elbowroom_model::{UnixTime, instant_of, service_date};
use elbowroom_router::Time;
use serde::Deserialize;
use utoipa::IntoParams;

use crate::app::Shared;
use crate::failure::Failure;
use crate::parameters::{Parameters, time, within};
use crate::realtime::Feed;

/// The trips of a date are taken to have ended by so long after its midnight.
const LATEST_NIGHT_TRIP: TimeDelta = TimeDelta::hours(8);

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
pub(crate) struct FeedParameters {
    /// The feed as it is at this local time, `YYYY-MM-DDTHH:MM` or `HH:MM`; now by default.
    #[param(example = "08:00")]
    at: Option<String>,
    /// How many minutes ahead a trip may start.
    #[param(minimum = 1, maximum = 360, default = 90)]
    window: Option<u32>,
    /// Of several GTFS feeds, report on this one only, with its own ids.
    feed: Option<String>,
}

/// The forecast occupancy of the coming trips at each stop, as GTFS-Realtime.
#[utoipa::path(get, path = "/gtfs-rt/trip-updates.pb", tag = "Occupancy", params(FeedParameters),
    responses((status = OK, description = "A `FeedMessage`.", content_type = "application/x-protobuf",
        headers(("Elbowroom-Warning" = Option<String>,
            description = "Says so when the timetable does not cover the present, or has no scheduled trip.")))))]
pub(crate) async fn trip_updates(
    State(app): State<Shared>,
    Parameters(given): Parameters<FeedParameters>,
) -> Response {
    let shared = app.clone();
    app.answer(move |city| {
        let at = time(given.at)?;
        let minutes = within("window", given.window, 90, 360)?;
        let local = city.router.local_time(at);
        let data = &city.router.data_on(service_date(local))?;
        let timetable = data.timetable().map_err(Failure::internal)?;
        if timetable.trips.is_empty() {
            let reason = "this network has no timetable, so it has no trips to report on";
            return Err(Failure::not_found(reason));
        }
        let is_now = at == Time::default();
        // In the hour that the clocks repeat, a local time does not say which pass it is.
        let start =
            if is_now { Utc::now().timestamp() } else { instant_of(local, city.rules().timezone) };
        let only = given.feed.as_deref();
        let feeds = data.network().feeds();
        if only.is_some_and(|name| !feeds.contains(&name)) {
            return Err(Failure::not_found(match feeds.as_slice() {
                [] => "this network has no named feeds; leave out `feed`".to_owned(),
                _ => format!("there is no such feed; give one of {}", feeds.join(", ")),
            }));
        }
        let feed = Feed {
            data,
            only,
            timetable,
            levels: shared.settings.levels_for(city),
            window: UnixTime(start)..UnixTime(start) + 60 * minutes as i32,
        };
        let mut trips = feed.trips().map_err(Failure::internal)?;
        // In the night in which the version changes, trips of both may be on their way.
        let dates = [local - LATEST_NIGHT_TRIP, local + TimeDelta::minutes(minutes as i64)];
        for date in dates.map(|time| time.date()).into_iter().filter(|&date| !data.serves(date)) {
            let data = &city.router.data_on(date)?;
            let timetable = data.timetable().map_err(Failure::internal)?;
            let other = Feed { data, timetable, window: feed.window.clone(), ..feed };
            trips.extend(other.trips().map_err(Failure::internal)?);
        }
        let dates = [local.date(), service_date(local)];
        let warning = data.not_covering(dates).filter(|_| trips.is_empty());
        let only_headways = timetable.trips.iter().all(|trip| trip.is_headway_only).then(|| {
            "every trip only keeps a headway, and the format cannot name such a trip".to_owned()
        });
        match warning {
            Some(reason) if !is_now => Err(Failure::bad_query(reason)),
            // A consumer that polls must be told that there are no trips, or it keeps the old ones.
            warning => Ok((
                [(header::CONTENT_TYPE, "application/x-protobuf")],
                AppendHeaders(
                    warning.or(only_headways).map(|reason| ("elbowroom-warning", reason)),
                ),
                feed.encode(trips),
            )),
        }
    })
    .await
}
