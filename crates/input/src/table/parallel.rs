//! Works on a stream's items in parallel, with few of them in memory at once.

use std::collections::VecDeque;
use std::sync::{Arc, Mutex, MutexGuard};

use elbowroom_model::{Error, Result};

struct Job<I, O> {
    input: Option<I>,
    output: Option<O>,
}

impl<I, O> Job<I, O> {
    fn finish(mut job: MutexGuard<'_, Self>, work: impl Fn(I) -> O) -> MutexGuard<'_, Self> {
        if let Some(input) = job.input.take() {
            job.output = Some(work(input));
        }
        job
    }
}

/// Calls `next` and `take` on this thread, in order, and `work` on any. This thread never waits
/// for a job that nobody has started, so it needs no other thread to be free.
pub(crate) fn map_in_order<I: Send, O: Send>(
    mut next: impl FnMut() -> Result<Option<I>>,
    work: impl Fn(I) -> O + Sync,
    mut take: impl FnMut(O) -> Result<()>,
) -> Result<()> {
    let work = &work;
    let threads = rayon::current_num_threads();
    let in_flight = (2 * threads - 1).min(16);
    let try_to_finish =
        move |job: &Mutex<Job<I, O>>| job.try_lock().map(|job| Job::finish(job, work)).is_ok();
    rayon::in_place_scope(|scope| {
        let mut jobs: VecDeque<Arc<Mutex<Job<I, O>>>> = VecDeque::new();
        let mut is_drained = false;
        loop {
            while !is_drained && jobs.len() < in_flight {
                let input = next()?;
                is_drained = input.is_none();
                let job = Arc::new(Mutex::new(Job { input, output: None }));
                jobs.push_back(job.clone());
                if threads > 1 && !is_drained {
                    scope.spawn(move |_| _ = try_to_finish(&job));
                }
            }
            let Some(oldest) = jobs.pop_front() else { return Ok(()) };
            for later in &jobs {
                if try_to_finish(&oldest) {
                    break;
                }
                try_to_finish(later);
            }
            let oldest = oldest.lock().map_err(|_| Error::new("a reading thread failed"))?;
            let output = Job::finish(oldest, work).output.take();
            output.map_or(Ok(()), &mut take)?;
        }
    })
}
