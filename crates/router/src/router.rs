//! The front door: a snapshot, opened for routing.

use std::fmt;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use chrono::NaiveDateTime;
use elbowroom_model::{Network, Period, Rides, Walks, service_date};
use elbowroom_store::Snapshot;
use elbowroom_store::tables;

use crate::places::Places;
use crate::plan::Planner;
use crate::search::{self, Bands, Footpaths, Graph, Scene};
use crate::{Result, RouteAnswer, RouteQuery, StopMatch, Time};

/// One snapshot, ready for queries from any number of threads.
///
/// It goes on answering from that snapshot, whatever is published or pruned later; open another
/// `Router` to take up a new one. Each band of M is loaded when a query first needs it.
pub struct Router {
    snapshot: Snapshot,
    pub(crate) places: Places,
    pub(crate) walks: Walks,
    footpaths: Footpaths,
    pub(crate) planner: Planner,
    bands: Bands,
}

impl Router {
    /// Opens the current snapshot of a pipeline's `output` folder, or the snapshot that is this
    /// folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let snapshot = Snapshot::open(folder.as_ref())?;
        let network = tables::read_network(&snapshot, "")?;
        let walks = tables::read_walks(&snapshot, &network)?;
        let bands = Bands::stored(&snapshot.rules().calendar);
        let footpaths = Footpaths::new(&walks, &snapshot.rules().walking);
        let places = Places::new(network);
        let planner = Planner::default();
        Ok(Self { snapshot, places, walks, footpaths, planner, bands })
    }

    /// As [`Router::open`], but routes at every time are searched on the M that `m` makes.
    #[doc(hidden)]
    pub fn open_with_m(
        folder: impl AsRef<Path>,
        m: impl FnOnce(&Network) -> Rides,
    ) -> Result<Self> {
        let mut router = Self::open(folder)?;
        router.bands = Bands::given(router.network(), m(router.network()));
        Ok(router)
    }

    /// The snapshot's id, as answers give it.
    pub fn snapshot_id(&self) -> &str {
        &self.snapshot.manifest().id
    }

    /// Routes between two places. Finding none is an answer too, with its reason.
    pub fn route(&self, query: &RouteQuery) -> Result<RouteAnswer> {
        query.options.validate()?;
        let (from, to) = (self.places.resolve(&query.from)?, self.places.resolve(&query.to)?);
        let rules = self.snapshot.rules();
        let local = self.local_time(query.at);
        let period = rules.calendar.period(local);
        let data = (&self.places, self.band(period)?, &self.footpaths);
        let scene = Scene::new(data, &rules.walking, [&from, &to], query.options);
        let routes = search::routes(&scene)?;
        let reason =
            routes.is_empty().then(|| search::why_none(&scene, &rules.walking)).transpose()?;
        // Without a date the user asks about a time of day, and the feed's age matters only if
        // it may be why there is no route.
        let outside = self.outside_timetable(local);
        Ok(RouteAnswer {
            from: query.from.clone(),
            to: query.to.clone(),
            from_name: from.name,
            to_name: to.name,
            snapshot: self.snapshot_id().to_owned(),
            day_type: period.day_type.name().to_owned(),
            band: rules.calendar.band_name(period.band),
            length_unit: query.options.length,
            warnings: outside
                .filter(|_| query.at.is_dated() || routes.is_empty())
                .into_iter()
                .collect(),
            routes,
            reason,
        })
    }

    /// Up to `limit` places whose name, id or code resembles the text, the likeliest first.
    pub fn find_stops(&self, text: &str, limit: usize) -> Vec<StopMatch> {
        self.places.search(text, limit)
    }

    #[doc(hidden)]
    pub fn snapshot(&self) -> &Snapshot {
        &self.snapshot
    }

    #[doc(hidden)]
    pub fn network(&self) -> &Network {
        &self.places.network
    }

    /// What the network's clocks show at that time.
    #[doc(hidden)]
    pub fn local_time(&self, at: Time) -> NaiveDateTime {
        at.local(self.snapshot.rules().timezone)
    }

    /// The ids of the stops at which some line calls at that time.
    #[doc(hidden)]
    pub fn served_stops(&self, at: Time) -> Result<Vec<&str>> {
        let band = self.band(self.snapshot.rules().calendar.period(self.local_time(at)))?;
        let stops = self.network().stops.iter().zip(0..);
        Ok(stops.filter(|&(_, index)| band.serves(index)).map(|(stop, _)| &*stop.id).collect())
    }

    fn band(&self, period: Period) -> Result<&Graph> {
        self.bands.get(&self.snapshot, self.network(), period)
    }

    fn outside_timetable(&self, local: NaiveDateTime) -> Option<String> {
        let (first, last) = self.snapshot.manifest().report.timetable?;
        let covered =
            [local.date(), service_date(local)].map(|date| (first..=last).contains(&date));
        (covered == [false; 2]).then(|| {
            format!(
                "the timetable runs from {first} to {last}, and does not cover {}; routes use the \
                 lines that it has on such a day",
                local.date()
            )
        })
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router").field("snapshot", &self.snapshot.folder()).finish_non_exhaustive()
    }
}

/// Loaded once, by the first thread that asks. A failure is not kept, as its cause may pass.
pub(crate) struct Lazy<T> {
    value: OnceLock<T>,
    loading: Mutex<()>,
}

impl<T> Default for Lazy<T> {
    fn default() -> Self {
        Self { value: OnceLock::new(), loading: Mutex::new(()) }
    }
}

impl<T> Lazy<T> {
    pub fn get(&self, load: impl FnOnce() -> Result<T>) -> Result<&T> {
        if let Some(value) = self.value.get() {
            return Ok(value);
        }
        let _alone = self.loading.lock().unwrap_or_else(PoisonError::into_inner);
        match self.value.get() {
            Some(value) => Ok(value),
            None => load().map(|value| self.value.get_or_init(|| value)),
        }
    }
}
