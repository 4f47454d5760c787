//! Passes progress and warnings to the watch of the call that they come from.

use std::fmt::{Debug, Write};

use elbowroom_model::{Event, Watch, printable};
use tracing::field::Field;
use tracing::{Level, Subscriber};
use tracing_subscriber::filter::LevelFilter;
use tracing_subscriber::layer::{Context, Layer, SubscriberExt};

pub(crate) fn start() {
    let subscriber = tracing_subscriber::registry().with(LevelFilter::INFO).with(ToWatch);
    // It fails only if logging has been started before.
    let _ = tracing::subscriber::set_global_default(subscriber);
}

struct ToWatch;

impl<S: Subscriber> Layer<S> for ToWatch {
    fn on_event(&self, event: &tracing::Event<'_>, _: Context<'_, S>) {
        let Some(watch) = Watch::current() else { return };
        let mut text = String::new();
        event.record(&mut |_: &Field, message: &dyn Debug| _ = write!(text, "{message:?}"));
        let text = printable(&text).into_owned();
        watch.tell(match *event.metadata().level() {
            Level::INFO => Event::Note(text),
            _ => Event::Warning(text),
        });
    }
}
