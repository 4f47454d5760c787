//! The front door: a snapshot, opened for routing.

use std::fmt;
use std::path::Path;
use std::sync::{Mutex, OnceLock, PoisonError};

use chrono::NaiveDateTime;
use elbowroom_model::store::Snapshot;
use elbowroom_model::{Network, Period, Rides, Walks, service_date, tables};

use crate::deadline::Deadline;
use crate::places::Places;
use crate::plan::Planner;
use crate::{Error, Result, RouteAnswer, RouteQuery, StopMatch, Time};

/// One snapshot, ready for queries from any number of threads.
///
/// It goes on answering from that snapshot, whatever is published or pruned later; open another
/// `Router` to take up a new one. Each band of M is loaded when a query first needs it.
pub struct Router {
    snapshot: Snapshot,
    pub(crate) places: Places,
    pub(crate) walks: Walks,
    pub(crate) planner: Planner,
    /// By [`elbowroom_model::Calendar::index`].
    bands: Vec<Lazy<Rides>>,
}

impl Router {
    /// Opens the current snapshot of a pipeline's `output` folder, or the snapshot that is this
    /// folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let snapshot = Snapshot::open(folder.as_ref())?;
        let network = tables::read_network(&snapshot, "")?;
        let walks = tables::read_walks(&snapshot, &network)?;
        let bands = snapshot.rules().calendar.periods().map(|_| Lazy::default()).collect();
        Ok(Self {
            snapshot,
            places: Places::new(network),
            walks,
            planner: Planner::default(),
            bands,
        })
    }

    /// The snapshot's id, as answers give it.
    pub fn snapshot_id(&self) -> &str {
        &self.snapshot.manifest().id
    }

    /// Routes between two places. Finding none is an answer too, with its reason.
    pub fn route(&self, query: &RouteQuery) -> Result<RouteAnswer> {
        query.options.validate()?;
        let (from, _to) = (self.places.resolve(&query.from)?, self.places.resolve(&query.to)?);
        let local = self.local_time(query.at);
        self.band(self.snapshot.rules().calendar.period(local))?;
        Deadline::after(query.options.time_limit).check()?;
        let _ = (query.at.is_dated(), self.outside_timetable(local), &self.walks);
        let _ = self.places.out_of_reach(&from, &self.snapshot.rules().walking);
        let _ = (crate::RideLeg::new, crate::WalkLeg::new);
        Err(Error::bad_query("`route` is not built yet"))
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

    fn band(&self, period: Period) -> Result<&Rides> {
        let calendar = &self.snapshot.rules().calendar;
        self.bands[calendar.index(period)]
            .get(|| Ok(tables::read_rides(&self.snapshot, self.network(), calendar, period)?))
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
