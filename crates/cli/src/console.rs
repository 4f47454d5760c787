//! Results go to standard output; progress, warnings and errors go to standard error.

use std::fmt;
use std::io::{self, ErrorKind, Write};

use elbowroom_model::{Context, Error, Result};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::FmtContext;
use tracing_subscriber::fmt::format::{FormatEvent, FormatFields, Writer};
use tracing_subscriber::registry::LookupSpan;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(crate) enum TextOrJson {
    #[default]
    Text,
    Json,
}

/// Writes a result, ending it with a newline if it has none.
pub(crate) fn print(text: &str) -> Result<()> {
    print_with(|out| write!(out, "{text}{}", if text.ends_with('\n') { "" } else { "\n" }))
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&serde_json::to_string_pretty(value).context("writing JSON")?)
}

/// Streams a result. A reader that has had enough, as `head` has, is no error.
pub(crate) fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("writing to standard output"),
    }
}

pub(crate) fn report(error: &Error) {
    // With standard error closed, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "error: {error}");
}

pub(crate) fn start_logging() {
    let logger = tracing_subscriber::fmt().log_internal_errors(false).with_writer(io::stderr);
    logger.with_max_level(Level::INFO).event_format(PlainLine).init();
}

struct PlainLine;

impl<S, N> FormatEvent<S, N> for PlainLine
where
    S: Subscriber + for<'a> LookupSpan<'a>,
    N: for<'a> FormatFields<'a> + 'static,
{
    fn format_event(
        &self,
        context: &FmtContext<'_, S, N>,
        mut line: Writer<'_>,
        event: &Event<'_>,
    ) -> fmt::Result {
        match *event.metadata().level() {
            Level::ERROR => line.write_str("error: ")?,
            Level::WARN => line.write_str("warning: ")?,
            _ => {}
        }
        context.format_fields(line.by_ref(), event)?;
        writeln!(line)
    }
}
