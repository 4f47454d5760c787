//! Keeps a router from one question to the next, for as long as its snapshot is the current one.

use std::path::{Path, PathBuf};
use std::sync::{Arc, Mutex};
use std::time::SystemTime;

use elbowroom_model::{Result, locked};
use elbowroom_router::Router;
use elbowroom_store::Snapshot;

/// An output that is made afresh within a second has the same folder again, but not the same time.
type Version = (PathBuf, SystemTime);

#[derive(Default)]
pub(crate) struct Routers(Mutex<Option<(Version, Arc<Router>)>>);

impl Routers {
    pub(crate) fn current(&self, output: &Path) -> Result<Arc<Router>> {
        let version = version(output);
        let mut kept = locked(&self.0);
        if let Some((known, router)) = &*kept
            && Some(known) == version.as_ref()
        {
            return Ok(router.clone());
        }
        *kept = None;
        let router = Arc::new(Router::open(output)?);
        *kept = version.map(|version| (version, router.clone()));
        Ok(router)
    }
}

fn version(output: &Path) -> Option<Version> {
    let folder = Snapshot::current_folder(output)?;
    let modified = folder.metadata().ok()?.modified().ok()?;
    Some((folder, modified))
}
