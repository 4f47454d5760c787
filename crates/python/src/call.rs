//! One request, running on threads of its own.
//!
//! No threads outlive their call, so a process that is forked between calls misses none.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex, Once};
use std::time::Duration;

use elbowroom_model::spelling::Spelling;
use elbowroom_model::{Error, Event, Failure as Kind, Result, Step, Watch, locked, printable};
use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;

use crate::logging;
use crate::reply::{Reply, Unpacked};

create_exception!(_native, Failure, PyException, "A kind, a message, candidates and an errno.");

#[pyclass(frozen, module = "elbowroom._native")]
pub(crate) struct Call {
    watch: Arc<Watch>,
    /// It is closed without a reply if the request panics.
    reply: Mutex<Receiver<Result<Reply>>>,
}

impl Call {
    pub(crate) fn start(
        request: impl FnOnce() -> elbowroom_app::Result<Reply> + Send + 'static,
    ) -> Self {
        // Not on import, since the `elbowroom` command logs in its own way.
        static PREPARED: Once = Once::new();
        PREPARED.call_once(|| {
            logging::start();
            elbowroom_app::raise_open_file_limit();
        });
        let watch = Arc::new(Watch::new(Spelling::Keywords));
        // A mistake is spelt on the watch's threads, and so in keywords.
        let request = || request().map_err(Error::from);
        let (sender, reply) = channel();
        // Sending fails only if nobody waits any more.
        match watch.threads() {
            Ok(threads) => threads.spawn(move || {
                if let Ok(reply) = catch_unwind(AssertUnwindSafe(request)) {
                    _ = sender.send(reply);
                }
            }),
            Err(error) => _ = sender.send(Err(error)),
        }
        Self { watch, reply: Mutex::new(reply) }
    }
}

#[pymethods]
impl Call {
    /// `None` if the request has not ended in that time.
    fn wait(&self, py: Python<'_>, seconds: f64) -> PyResult<Option<Unpacked>> {
        match py.detach(|| locked(&self.reply).recv_timeout(Duration::from_secs_f64(seconds))) {
            Ok(Ok(reply)) => reply.unpacked(py).map(Some),
            Ok(Err(error)) => Err(failure(&error)),
            Err(RecvTimeoutError::Timeout) => Ok(None),
            Err(RecvTimeoutError::Disconnected) => Err(PyRuntimeError::new_err(
                "Elbowroom failed by a fault of its own, which it has printed on standard error",
            )),
        }
    }

    /// Each as its kind and its text; a step also has the steps done, and their total.
    fn events(&self) -> Vec<(&'static str, String, usize, usize)> {
        let described = |event| match event {
            Event::Step(Step { text, done, total }) => {
                ("step", printable(&text).into_owned(), done, total)
            }
            Event::Note(text) => ("note", text, 0, 0),
            Event::Warning(text) => ("warning", text, 0, 0),
        };
        self.watch.take_events().into_iter().map(described).collect()
    }

    fn stop(&self) {
        self.watch.stop();
    }

    /// Whether the request has ended, however it did.
    fn has_ended_in(&self, py: Python<'_>, seconds: f64) -> bool {
        let limit = Duration::from_secs_f64(seconds);
        py.detach(|| {
            !matches!(locked(&self.reply).recv_timeout(limit), Err(RecvTimeoutError::Timeout))
        })
    }
}

fn failure(error: &Error) -> PyErr {
    let (kind, candidates, errno) = match error.kind().clone() {
        Kind::Input => ("input", Vec::new(), 0),
        Kind::Usage => ("usage", Vec::new(), 0),
        Kind::Query { candidates } => ("query", candidates, 0),
        Kind::Snapshot => ("snapshot", Vec::new(), 0),
        Kind::Busy => ("busy", Vec::new(), 0),
        Kind::Quality => ("quality", Vec::new(), 0),
        Kind::System(errno) => ("system", Vec::new(), errno),
    };
    Failure::new_err((kind, printable(&error.to_string()).into_owned(), candidates, errno))
}
