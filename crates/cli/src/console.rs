//! Results go to standard output; progress, warnings and errors go to standard error, or to the
//! program that watches the call.

use std::fmt;
use std::io::{self, ErrorKind, IsTerminal, Write};

use elbowroom_model::{Context, Event as Told, Result, Watch, printable};
use tracing::{Event, Level, Subscriber};
use tracing_subscriber::fmt::FmtContext;
use tracing_subscriber::fmt::format::{FormatEvent, FormatFields, Writer};
use tracing_subscriber::registry::LookupSpan;

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(crate) enum TextOrJson {
    #[default]
    Text,
    Json,
}

/// Writes a result for people, ending it with a newline if it has none.
pub(crate) fn print(text: &str) -> Result<()> {
    print_with(|out| {
        write!(out, "{}{}", printable(text), if text.ends_with('\n') { "" } else { "\n" })
    })
}

pub(crate) fn print_json(value: &impl serde::Serialize) -> Result<()> {
    print(&escaped_json(&serde_json::to_string_pretty(value).context("writing JSON")?))
}

/// JSON lets some control characters stand, and escaping them changes no value.
pub(crate) fn escaped_json(json: &str) -> String {
    let mut escaped = String::with_capacity(json.len());
    for c in json.chars() {
        match c {
            '\u{7f}'..='\u{9f}' => escaped += &format!("\\u{:04x}", c as u32),
            _ => escaped.push(c),
        }
    }
    escaped
}

/// Text for programs stays exact, unless it goes to a terminal.
#[cfg(feature = "sql")]
pub(crate) fn as_data(text: &str) -> std::borrow::Cow<'_, str> {
    if io::stdout().is_terminal() { printable(text) } else { text.into() }
}

/// Streams a result for programs, which is exact unless it goes to a terminal.
pub(crate) fn print_data(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    if !io::stdout().is_terminal() {
        return print_with(write);
    }
    let mut text = Vec::new();
    write(&mut text).context("writing the result")?;
    print(&String::from_utf8_lossy(&text))
}

/// Streams a result. A reader that has had enough, as `head` has, is no error.
pub(crate) fn print_with(write: impl FnOnce(&mut dyn Write) -> io::Result<()>) -> Result<()> {
    let mut out = io::BufWriter::new(io::stdout().lock());
    match write(&mut out).and_then(|()| out.flush()) {
        Err(error) if error.kind() == ErrorKind::BrokenPipe => Ok(()),
        written => written.context("writing to standard output"),
    }
}

pub(crate) fn report(error: &str) {
    // With standard error closed, there is nobody left to tell.
    let _ = writeln!(io::stderr(), "error: {}", printable(error));
}

pub(crate) fn start_logging() {
    let logger = tracing_subscriber::fmt().log_internal_errors(false).with_writer(io::stderr);
    // It fails only if logging has been started before.
    let _ = logger.with_max_level(Level::INFO).event_format(PlainLine).try_init();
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
        let mut text = String::new();
        context.format_fields(Writer::new(&mut text), event)?;
        let text = printable(&text).into_owned();
        match (Watch::current(), *event.metadata().level()) {
            (Some(watch), Level::INFO) => watch.tell(Told::Note(text)),
            (Some(watch), _) => watch.tell(Told::Warning(text)),
            (None, Level::ERROR) => writeln!(line, "error: {text}")?,
            (None, Level::WARN) => writeln!(line, "warning: {text}")?,
            (None, _) => writeln!(line, "{text}")?,
        }
        Ok(())
    }
}
