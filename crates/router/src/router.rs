//! A snapshot, opened for routing.

use std::fmt;
use std::path::Path;

use chrono::{NaiveDate, NaiveDateTime};
use elbowroom_model::{Network, Rides};
use elbowroom_store::Snapshot;

use crate::plan::{self, Planner};
use crate::route::RouteFinder;
use crate::shared::data::Data;
use crate::{
    MatrixAnswer, MatrixQuery, PlanAnswer, PlanQuery, ReachAnswer, ReachQuery, Result, RouteAnswer,
    RouteQuery, StopMatch, Time,
};

/// One snapshot, ready for queries from any number of threads.
///
/// It goes on answering from that snapshot, whatever is published or pruned later; open another
/// `Router` to take up a new one. Each band of M is loaded when a query first needs it.
pub struct Router {
    data: Data,
    route_finder: RouteFinder,
    planner: Planner,
}

impl Router {
    /// Opens the current snapshot of a pipeline's `output` folder, or the snapshot that is this
    /// folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        let data = Data::open(folder.as_ref())?;
        Ok(Self { route_finder: RouteFinder::new(&data, None), planner: Planner::default(), data })
    }

    /// As [`Router::open`], but routes at every time are searched on the M that `m` makes.
    #[doc(hidden)]
    pub fn open_with_m(
        folder: impl AsRef<Path>,
        m: impl FnOnce(&Network) -> Rides,
    ) -> Result<Self> {
        let data = Data::open(folder.as_ref())?;
        let route_finder = RouteFinder::new(&data, Some(m(data.network())));
        Ok(Self { route_finder, planner: Planner::default(), data })
    }

    /// The snapshot's id, as answers give it.
    pub fn snapshot_id(&self) -> &str {
        self.data.snapshot_id()
    }

    /// Routes between two places. Finding none is an answer too, with its reason.
    pub fn route(&self, query: &RouteQuery) -> Result<RouteAnswer> {
        self.route_finder.route(&self.data, query)
    }

    /// Journeys on the timetable. Finding none is an answer too, with its reason. A network with
    /// no timetable, and a date outside it, are errors of kind [`crate::ErrorKind::BadQuery`].
    pub fn plan(&self, query: &PlanQuery) -> Result<PlanAnswer> {
        self.planner.plan(&self.data, query)
    }

    /// The stops within reach of a place on the timetable, with the times that [`Router::plan`] gives.
    pub fn reach(&self, query: &ReachQuery) -> Result<ReachAnswer> {
        plan::reach(&self.planner, &self.data, query)
    }

    /// The travel times between up to 25 million pairs of places, on all the threads of rayon's pool.
    pub fn matrix(&self, query: &MatrixQuery) -> Result<MatrixAnswer> {
        plan::matrix(&self.planner, &self.data, query)
    }

    /// Fails unless the text names a place exactly.
    #[doc(hidden)]
    pub fn check_place(&self, text: &str) -> Result<()> {
        self.data.places.resolve_exactly(text).map(drop)
    }

    /// Up to `limit` places whose name, id or code resembles the text, the likeliest first.
    pub fn find_stops(&self, text: &str, limit: usize) -> Vec<StopMatch> {
        self.data.places.search(text, limit)
    }

    #[doc(hidden)]
    pub fn snapshot(&self) -> &Snapshot {
        &self.data.snapshot
    }

    #[doc(hidden)]
    pub fn network(&self) -> &Network {
        self.data.network()
    }

    /// What the network's clocks show at that time.
    #[doc(hidden)]
    pub fn local_time(&self, at: Time) -> NaiveDateTime {
        self.data.local_time(at)
    }

    /// The first and last date that every feed covers, if the feeds have names and any date in common.
    #[doc(hidden)]
    pub fn dates_of_all_feeds(&self) -> Result<Option<(NaiveDate, NaiveDate)>> {
        self.data.dates_of_all_feeds()
    }

    /// The ids of the stops at which some line calls at that time.
    #[doc(hidden)]
    pub fn served_stops(&self, at: Time) -> Result<Vec<&str>> {
        self.route_finder.served_stops(&self.data, at)
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Router")
            .field("snapshot", &self.data.snapshot.folder())
            .finish_non_exhaustive()
    }
}
