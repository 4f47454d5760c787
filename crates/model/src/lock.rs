//! Taking a lock.

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Ignores poisoning: the thread that panicked reports its own failure, and the others need not.
pub fn locked<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
