//! A pipeline file, which requests are put to.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use elbowroom_input::Pipeline;
use elbowroom_model::{Result, locked};
use elbowroom_router::Router;
use elbowroom_sim::Folder;
use elbowroom_store::Snapshot;

/// It takes any number of requests, from any threads. Each reads the pipeline file afresh, and the
/// snapshot that is current. What the router has loaded is kept for as long as that is the same.
pub struct City {
    pipeline: PathBuf,
    router: Mutex<Option<(Version, Arc<Router>)>>,
}

/// An output that is made afresh within a second has the same folder again, but not the same time.
type Version = (PathBuf, SystemTime);

impl City {
    pub fn new(pipeline: impl Into<PathBuf>) -> Self {
        Self { pipeline: pipeline.into(), router: Mutex::default() }
    }

    pub fn pipeline(&self) -> Result<Pipeline> {
        Pipeline::read(&self.pipeline)
    }

    /// Whether the riders are simulated: the pipeline says so, or lies in a simulation's folder.
    pub fn is_simulated(pipeline: &Pipeline) -> bool {
        pipeline.is_simulated || pipeline.output.parent().is_some_and(Folder::is_simulated)
    }

    /// `city` for both `city.toml` and `city/pipeline.toml`.
    pub fn name(&self) -> String {
        let path = self.pipeline.canonicalize().unwrap_or_else(|_| self.pipeline.clone());
        let stem = path.file_stem().filter(|&stem| stem != "pipeline");
        let name = stem.or_else(|| path.parent()?.file_name());
        name.unwrap_or_default().to_string_lossy().into_owned()
    }

    pub(crate) fn router(&self, pipeline: &Pipeline) -> Result<Arc<Router>> {
        let version = version(&pipeline.output);
        let mut kept = locked(&self.router);
        if let Some((known, router)) = &*kept
            && Some(known) == version.as_ref()
        {
            return Ok(router.clone());
        }
        *kept = None;
        let router = Arc::new(Router::open(&pipeline.output)?);
        *kept = version.map(|version| (version, router.clone()));
        Ok(router)
    }
}

fn version(output: &Path) -> Option<Version> {
    let folder = Snapshot::current_folder(output)?;
    let modified = folder.metadata().ok()?.modified().ok()?;
    Some((folder, modified))
}

/// A snapshot of many bands holds hundreds of files open. If the limit stays, an error says so.
pub fn raise_open_file_limit() {
    let _ = rlimit::increase_nofile_limit(8192);
}
