//! The searches, and the data that they share.

use std::fmt;
use std::path::Path;
use std::sync::Arc;

use chrono::{NaiveDate, NaiveDateTime};
use elbowroom_model::{Forecast, Network, Rides, Timetable};
use elbowroom_store::Snapshot;

use crate::plan::{self, Planner};
use crate::route::RouteFinder;
use crate::shared::data::TransitData;
use crate::shared::lazy::Lazy;
use crate::{
    ForecastAnswer, ForecastQuery, MatrixAnswer, MatrixQuery, PlanAnswer, PlanQuery, ReachAnswer,
    ReachQuery, Result, RouteAnswer, RouteQuery, StopMatch, Time, snapshot,
};

/// One snapshot, ready for queries from any number of threads.
///
/// It goes on answering from that snapshot, whatever is published or pruned later; open another
/// `Router` to take up a new one. Each band of M is loaded when a query first needs it.
pub struct Router {
    data: TransitData,
    route_finder: RouteFinder,
    planner: Planner,
    /// What the data was loaded from.
    snapshot: Option<Arc<Snapshot>>,
}

impl Router {
    /// Opens the current snapshot of a pipeline's `output` folder, or the snapshot that is this
    /// folder.
    pub fn open(folder: impl AsRef<Path>) -> Result<Self> {
        Self::open_under(Arc::new(Snapshot::open(folder.as_ref())?), "")
    }

    /// A router on the tables that a snapshot has under a root, for another version of the feed.
    #[doc(hidden)]
    pub fn open_under(snapshot: Arc<Snapshot>, root: &str) -> Result<Self> {
        let data = snapshot::load(&snapshot, root)?;
        Ok(Self { snapshot: Some(snapshot), ..Self::in_memory(data) })
    }

    /// A router that needs no snapshot.
    #[doc(hidden)]
    pub fn in_memory(data: TransitData) -> Self {
        let (route_finder, planner) = Default::default();
        Self { data, route_finder, planner, snapshot: None }
    }

    /// Another router, for other trips and loads on the same network, as
    /// [`TransitData::with_timetable`] takes them. It shares all the rest with this one.
    #[doc(hidden)]
    pub fn with_timetable(
        &self,
        timetable: Arc<Timetable>,
        forecasts: Option<[Arc<Forecast>; 3]>,
    ) -> elbowroom_model::Result<Self> {
        let data = self.data.clone().with_timetable(timetable, forecasts)?;
        Ok(Self { snapshot: self.snapshot.clone(), ..Self::in_memory(data) })
    }

    /// As [`Router::open`], but routes at every time are searched on the M that `m` makes.
    #[doc(hidden)]
    pub fn open_with_m(
        folder: impl AsRef<Path>,
        m: impl FnOnce(&Network) -> Rides,
    ) -> Result<Self> {
        let mut router = Self::open(folder)?;
        let rides = Lazy::ready(m(router.network()));
        router.data.bands.iter_mut().for_each(|band| band.rides = rides.clone());
        Ok(router)
    }

    /// The snapshot's id, as answers give it.
    pub fn snapshot_id(&self) -> &str {
        &self.data.snapshot_id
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

    /// The load to expect at each stop of a date's trips, which is what [`Router::plan`] goes by. A
    /// network with no timetable, and a date outside it, are errors of kind
    /// [`crate::ErrorKind::BadQuery`].
    pub fn forecast(&self, query: &ForecastQuery) -> Result<ForecastAnswer> {
        plan::forecast(&self.data, query)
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

    /// What it searches, for those who would otherwise load the same tables again.
    #[doc(hidden)]
    pub fn data(&self) -> &TransitData {
        &self.data
    }

    /// # Panics
    ///
    /// If the router was made by [`Router::in_memory`].
    #[doc(hidden)]
    pub fn snapshot(&self) -> &Snapshot {
        self.snapshot.as_ref().expect("the router was opened on a snapshot")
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
        Ok(self.data.dates_of_all_feeds()?)
    }

    /// The ids of the stops at which some line calls at that time.
    #[doc(hidden)]
    pub fn served_stops(&self, at: Time) -> Result<Vec<&str>> {
        self.route_finder.served_stops(&self.data, at)
    }
}

impl fmt::Debug for Router {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Router");
        if let Some(snapshot) = &self.snapshot {
            fields.field("snapshot", &snapshot.folder());
        }
        fields.finish_non_exhaustive()
    }
}
