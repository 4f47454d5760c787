//! Runs searches away from the threads that serve connections, and refuses what cannot be run soon.

use std::sync::{Arc, Mutex};
use std::time::Duration;

use elbowroom_model::locked;
use tokio::sync::Semaphore;
use tokio::task::spawn_blocking;
use tokio::time::timeout;

use crate::failure::Failure;

/// A request that has not been started in this time is refused.
pub(crate) const LONGEST_WAIT: Duration = Duration::from_secs(2);

/// The threads are the runtime's blocking pool, whose size is `--threads`.
pub(crate) struct Workers {
    /// One for each request that is running or waiting.
    permits: Arc<Semaphore>,
    capacity: usize,
}

impl Workers {
    pub(crate) fn new(capacity: usize) -> Self {
        let capacity = capacity.min(Semaphore::MAX_PERMITS);
        Self { permits: Arc::new(Semaphore::new(capacity)), capacity }
    }

    pub(crate) fn taken(&self) -> usize {
        self.capacity - self.permits.available_permits()
    }

    pub(crate) async fn run<T: Send + 'static>(
        &self,
        work: impl FnOnce() -> Result<T, Failure> + Send + 'static,
    ) -> Result<T, Failure> {
        let permit = self.permits.clone().try_acquire_owned().map_err(|_| Failure::busy())?;
        // Whoever takes the work first decides: a thread runs it, or the timeout withdraws it.
        // The thread's hold is weak, so the work also goes when its client does.
        let waiting = Arc::new(Mutex::new(Some(work)));
        let offered = Arc::downgrade(&waiting);
        let mut running = spawn_blocking(move || {
            let _permit = permit;
            let work = offered.upgrade().and_then(|waiting| take(&waiting));
            work.ok_or_else(Failure::busy)?()
        });
        let finished = match timeout(LONGEST_WAIT, &mut running).await {
            Ok(finished) => finished,
            Err(_) if take(&waiting).is_some() => return Err(Failure::busy()),
            Err(_) => running.await,
        };
        finished.map_err(Failure::internal)?
    }
}

fn take<T>(slot: &Mutex<Option<T>>) -> Option<T> {
    locked(slot).take()
}

#[cfg(test)]
mod tests {
    use std::sync::mpsc;

    use super::*;

    #[test]
    fn work_is_refused_when_the_queue_is_full_or_does_not_move() {
        let mut runtime = tokio::runtime::Builder::new_current_thread();
        runtime.enable_time().max_blocking_threads(1).build().unwrap().block_on(async {
            let workers = Workers::new(2);
            let (release, held) = mpsc::channel();
            let slow = workers.run(move || Ok(held.recv().unwrap()));
            let waiting = async {
                let refused = workers.run(|| Ok("ran")).await;
                release.send("finished").unwrap();
                refused
            };
            let surplus = async { (workers.run(|| Ok("ran")).await, workers.taken()) };
            let (slow, waiting, surplus) = tokio::join!(biased; slow, waiting, surplus);
            assert_eq!(slow, Ok("finished"));
            assert_eq!(waiting, Err(Failure::busy()));
            assert_eq!(surplus, (Err(Failure::busy()), 2));
        });
    }
}
