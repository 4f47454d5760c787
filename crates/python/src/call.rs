//! One command, running on threads of its own.
//!
//! No threads outlive their call, so a process that is forked between calls misses none.

use std::panic::{AssertUnwindSafe, catch_unwind};
use std::sync::mpsc::{Receiver, RecvTimeoutError, channel};
use std::sync::{Arc, Mutex};
use std::time::Duration;

use elbowroom_cli::Reply;
use elbowroom_model::{Error, Event, Failure as Kind, Result, Step, Watch, locked, printable};
use pyo3::create_exception;
use pyo3::exceptions::{PyException, PyRuntimeError};
use pyo3::prelude::*;

use crate::frames::Batches;

create_exception!(_native, Failure, PyException, "A kind, a message, candidates and an errno.");

#[pyclass(frozen, module = "elbowroom._native")]
pub(crate) struct Call {
    watch: Arc<Watch>,
    /// It is closed without a reply if the command panics.
    reply: Mutex<Receiver<Result<Reply>>>,
}

impl Call {
    pub(crate) fn start(command: impl FnOnce() -> Result<Reply> + Send + 'static) -> Self {
        let watch = Arc::new(Watch::default());
        let (sender, reply) = channel();
        // Sending fails only if nobody waits any more.
        match watch.threads() {
            Ok(threads) => threads.spawn(move || {
                _ = catch_unwind(AssertUnwindSafe(command)).map(|reply| sender.send(reply));
            }),
            Err(error) => _ = sender.send(Err(error)),
        }
        Self { watch, reply: Mutex::new(reply) }
    }
}

#[pymethods]
impl Call {
    /// The text, the JSON and the table; `None` if the command has not ended in that time.
    #[expect(clippy::type_complexity, reason = "Python unpacks it at once")]
    fn wait(
        &self,
        py: Python<'_>,
        seconds: f64,
    ) -> PyResult<Option<(String, Option<String>, Option<Batches>)>> {
        match py.detach(|| locked(&self.reply).recv_timeout(Duration::from_secs_f64(seconds))) {
            Ok(Ok(Reply { text, json, table })) => {
                Ok(Some((printable(&text).into_owned(), json, table.map(Batches))))
            }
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

    /// Whether the command has ended, however it did.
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
