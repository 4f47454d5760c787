//! What requests share.

use std::sync::Arc;

use axum::response::{IntoResponse, Response};

use crate::Settings;
use crate::city::City;
use crate::failure::Failure;
use crate::metrics::Requests;
use crate::snapshots::Current;
use crate::workers::Workers;

pub(crate) type Shared = Arc<App>;

pub(crate) struct App {
    pub settings: Settings,
    pub current: Arc<Current>,
    pub workers: Workers,
    pub requests: Requests,
}

impl App {
    pub(crate) fn new(current: Arc<Current>, settings: Settings) -> Self {
        let workers = Workers::new(settings.threads.get().saturating_add(settings.queue));
        Self { settings, current, workers, requests: Requests::default() }
    }

    /// Has a worker build an answer from the current snapshot, and write it out too.
    pub(crate) async fn answer<T: IntoResponse>(
        &self,
        build: impl FnOnce(&City) -> Result<T, Failure> + Send + 'static,
    ) -> Response {
        let city = self.current.city();
        self.workers.run(move || build(&city).map(T::into_response)).await.into_response()
    }
}
