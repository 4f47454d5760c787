//! A bar on a terminal; one plain line a step anywhere else.

use std::io::{self, IsTerminal};
use std::time::Duration;

use indicatif::{ProgressBar, ProgressStyle};

pub(crate) struct Progress {
    doing: &'static str,
    bar: Option<ProgressBar>,
}

impl Progress {
    pub(crate) fn new(doing: &'static str, steps: usize) -> Self {
        let bar = (steps > 0 && io::stderr().is_terminal()).then(|| {
            let style = ProgressStyle::with_template(
                "{spinner} {prefix} [{bar:24}] {pos}/{len} {wide_msg}",
            );
            let style =
                style.unwrap_or_else(|_| ProgressStyle::default_bar()).progress_chars("=> ");
            let bar = ProgressBar::new(steps as u64).with_style(style).with_prefix(doing);
            bar.enable_steady_tick(Duration::from_millis(120));
            bar
        });
        Self { doing, bar }
    }

    pub(crate) fn step<T>(&self, name: &str, work: impl FnOnce() -> T) -> T {
        match &self.bar {
            Some(bar) => bar.set_message(elbowroom_model::printable(name).into_owned()),
            None => tracing::info!("{} {name}", self.doing),
        }
        let result = work();
        self.bar.iter().for_each(|bar| bar.inc(1));
        result
    }
}

impl Drop for Progress {
    fn drop(&mut self) {
        self.bar.iter().for_each(ProgressBar::finish_and_clear);
    }
}
