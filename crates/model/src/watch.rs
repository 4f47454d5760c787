//! How a program follows a long call, and stops it.
//!
//! A watch belongs to the threads that work for its call, so calls side by side do not hear each
//! other, and no function has to pass it on. The command line has none.

use std::cell::OnceCell;
use std::sync::atomic::{AtomicBool, Ordering};
use std::sync::{Arc, Mutex};

use rayon::{ThreadPool, ThreadPoolBuilder};

use crate::error::{Context, Error, Result};
use crate::lock::locked;
use crate::spelling::Spelling;

/// As much as a main thread has, on which the command line plans deeply nested SQL.
const STACK_BYTES: usize = 8 << 20;

thread_local!(static WATCH: OnceCell<Arc<Watch>> = const { OnceCell::new() });

#[derive(Default)]
pub struct Watch {
    spelling: Spelling,
    is_stopped: AtomicBool,
    events: Mutex<Vec<Event>>,
}

#[derive(Debug, Clone, PartialEq)]
pub enum Event {
    Step(Step),
    Note(String),
    Warning(String),
}

/// The start of one of some like steps.
#[derive(Debug, Clone, PartialEq)]
pub struct Step {
    /// Such as `Inferring 2024-05-06`.
    pub text: String,
    pub done: usize,
    pub total: usize,
}

impl Watch {
    /// Messages that are made on this watch's threads name options in this spelling.
    pub fn new(spelling: Spelling) -> Self {
        Self { spelling, ..Self::default() }
    }

    /// That of the call which this thread works for.
    pub fn current() -> Option<Arc<Self>> {
        WATCH.with(|watch| watch.get().cloned())
    }

    /// Threads that work for this watch's call, one for each core.
    pub fn threads(self: &Arc<Self>) -> Result<ThreadPool> {
        pool(ThreadPoolBuilder::new().stack_size(STACK_BYTES), Some(self.clone()))
    }

    /// From now on, [`check_stop`] fails.
    pub fn stop(&self) {
        self.is_stopped.store(true, Ordering::Relaxed);
    }

    /// [`check_stop`], for a thread that is not the call's own.
    pub fn check(&self) -> Result<()> {
        match self.is_stopped.load(Ordering::Relaxed) {
            true => Err(Error::new("the call was stopped")),
            false => Ok(()),
        }
    }

    pub fn tell(&self, event: Event) {
        locked(&self.events).push(event);
    }

    /// What has been told since this was last asked.
    pub fn take_events(&self) -> Vec<Event> {
        std::mem::take(&mut locked(&self.events))
    }
}

/// Fails if the call is to stop. Long loops ask, and so does whatever is about to publish.
pub fn check_stop() -> Result<()> {
    WATCH.with(|watch| watch.get().map_or(Ok(()), |watch| watch.check()))
}

/// Threads that work for the same call as this one; without a number, one for each core.
pub fn thread_pool(threads: Option<usize>) -> Result<ThreadPool> {
    pool(ThreadPoolBuilder::new().num_threads(threads.unwrap_or(0)), Watch::current())
}

fn pool(builder: ThreadPoolBuilder, watch: Option<Arc<Watch>>) -> Result<ThreadPool> {
    let take_watch = move |_| {
        if let Some(watch) = &watch {
            watch.spelling.adopt();
            WATCH.with(|own| _ = own.set(watch.clone()));
        }
    };
    builder.start_handler(take_watch).build().context("starting threads")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::spelling::{command, option};

    #[test]
    fn a_spelling_reaches_the_threads_of_its_own_call_alone() {
        let spell = || [option("zone_id"), command("run", &["full", "drop_missing"])];
        let threads = Arc::new(Watch::new(Spelling::Keywords)).threads().unwrap();
        let in_inner_pool = threads.install(|| thread_pool(Some(1)).unwrap().install(spell));
        assert_eq!(in_inner_pool, ["zone_id=", "`run(full=True, drop_missing=True)`"]);
        let stored_and_then = threads.install(|| [Spelling::Flags.apply(spell), spell()]);
        assert_eq!(stored_and_then, [spell(), in_inner_pool]);
        assert_eq!(spell(), ["--zone-id", "`elbowroom run --full --drop-missing`"]);
    }

    #[test]
    fn a_stop_reaches_the_threads_of_its_own_call_alone() {
        let [stopped, other] = [(); 2].map(|()| Arc::new(Watch::default()));
        let check_in_inner_pool = |watch: &Arc<Watch>| {
            watch.threads().unwrap().install(|| thread_pool(Some(1)).unwrap().install(check_stop))
        };
        assert!(check_in_inner_pool(&stopped).is_ok());
        stopped.stop();
        assert!(check_in_inner_pool(&stopped).is_err());
        assert!(check_in_inner_pool(&other).is_ok());
        assert!(check_stop().is_ok());
    }
}
