//! A value that is either at hand, or loaded when it is first needed.

use std::panic::RefUnwindSafe;
use std::sync::Arc;

use elbowroom_model::Result;
use once_cell::sync::OnceCell;

/// Its clones share the value, whichever of them loads it.
pub(crate) enum Lazy<T> {
    Ready(Arc<T>),
    Deferred(Arc<Loader<T>>),
}

pub(crate) struct Loader<T> {
    value: OnceCell<Arc<T>>,
    load: Box<dyn Fn() -> Result<T> + Send + Sync + RefUnwindSafe>,
}

impl<T> Lazy<T> {
    pub(crate) fn new(
        load: impl Fn() -> Result<T> + Send + Sync + RefUnwindSafe + 'static,
    ) -> Self {
        Self::Deferred(Arc::new(Loader { value: OnceCell::new(), load: Box::new(load) }))
    }

    pub(crate) fn ready(value: impl Into<Arc<T>>) -> Self {
        Self::Ready(value.into())
    }

    /// The first thread that asks loads the value. A failure is not kept, as its cause may pass.
    pub(crate) fn get(&self) -> Result<&Arc<T>> {
        match self {
            Self::Ready(value) => Ok(value),
            Self::Deferred(loader) => {
                loader.value.get_or_try_init(|| (loader.load)().map(Arc::new))
            }
        }
    }
}

impl<T> Clone for Lazy<T> {
    fn clone(&self) -> Self {
        match self {
            Self::Ready(value) => Self::Ready(Arc::clone(value)),
            Self::Deferred(loader) => Self::Deferred(Arc::clone(loader)),
        }
    }
}
