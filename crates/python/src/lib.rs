//! `elbowroom._native`: the command line's code, as the package in `python/elbowroom` calls it.
//!
//! The package turns keywords into flags. A `Session` starts each command as a `Call` on threads of
//! its own, which never touch Python, while the package waits, shows progress and hears Ctrl-C.
//! Tables cross in `frames`. `python/elbowroom/_native.pyi` has the types of all that is here.

mod call;
mod frames;

use std::collections::BTreeMap;
use std::ffi::OsString;
use std::path::PathBuf;
use std::sync::Arc;

use elbowroom_cli::{Frames, Reply};
use pyo3::prelude::*;

use call::Call;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

#[pyclass(frozen, module = "elbowroom._native")]
struct Session(Arc<elbowroom_cli::Session>);

#[pymethods]
impl Session {
    #[new]
    fn new() -> Self {
        Self(Arc::new(elbowroom_cli::Session::start()))
    }

    fn check(&self, pipeline: PathBuf) -> Call {
        Call::start(move || elbowroom_cli::Session::check(&pipeline).map(|()| Reply::default()))
    }

    fn start(
        &self,
        words: Vec<OsString>,
        frames: BTreeMap<PathBuf, Bound<'_, PyAny>>,
    ) -> PyResult<Call> {
        let frames = frames.into_iter().map(|(name, frame)| Ok((name, frames::take(&frame)?)));
        let frames: Frames = frames.collect::<PyResult<_>>()?;
        let session = self.0.clone();
        Ok(Call::start(move || session.reply(words, frames)))
    }
}

#[pyfunction]
fn command_line(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| elbowroom_cli::main(words))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<call::Failure>())?;
    module.add_class::<Session>()?;
    module.add_class::<Call>()?;
    module.add_class::<frames::Batches>()?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
