//! `elbowroom sql`.

use std::io;
use std::path::{Path, PathBuf};
use std::sync::Arc;

use elbowroom_input::{Frame, Pipeline};
use elbowroom_model::{Context, Result, printable};
use elbowroom_sql::{Database, Rendering};
use elbowroom_store::Snapshot;

use crate::caller::Caller;
use crate::console;
use crate::size::parse_size;

/// Query the tables with read-only SQL
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// One SQL statement, or - to read it from standard input
    query: String,
    /// How to print the answer
    #[arg(long, value_enum, default_value_t = Format::Table)]
    format: Format,
    /// Text for $1 in the query; give it again for $2, and so on
    #[arg(long = "parameter", value_name = "TEXT", allow_hyphen_values = true)]
    parameters: Vec<String>,
    /// The memory for the query, such as 512MB; past it, sorts, groups and joins spill to disk.
    /// Under 256MB, the program itself needs more than is left
    #[arg(long, value_name = "SIZE", value_parser = parse_size)]
    memory_limit: Option<u64>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

/// The frame in which a program gives its parameters, so that numbers stay numbers.
const TYPED_PARAMETERS: &str = "the parameters";

const EXAMPLES: &str = "\
Examples:
  elbowroom sql elbowroom-demo/pipeline.toml 'SHOW TABLES'
  elbowroom sql elbowroom-demo/pipeline.toml 'DESCRIBE loads'
  elbowroom sql elbowroom-demo/pipeline.toml --format csv \\
    'SELECT line_id, sum(weight) AS riders FROM legs GROUP BY 1 ORDER BY 2 DESC'
  elbowroom sql elbowroom-demo/pipeline.toml \\
    'SELECT * FROM stops WHERE stop_name = $1' --parameter University";

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let snapshot = Snapshot::open(&Pipeline::read(&arguments.pipeline)?.output)?;
    let query = match arguments.query.as_str() {
        "-" if caller.reply.is_none() => {
            io::read_to_string(io::stdin()).context("reading the query")?
        }
        _ => arguments.query,
    };
    let format = match arguments.format {
        Format::Table => elbowroom_sql::Format::Table,
        Format::Csv => elbowroom_sql::Format::Csv,
        Format::Json => elbowroom_sql::Format::Json,
    };
    let parameters: Vec<&str> = arguments.parameters.iter().map(String::as_str).collect();
    let database = Database::open(&Arc::new(snapshot), arguments.memory_limit)?;
    let query = query.trim_start_matches('\u{feff}');
    let batches =
        match caller.frame(Path::new(TYPED_PARAMETERS)).and_then(|row| row.batches.first()) {
            Some(row) => database.query_with(query, row)?,
            None => database.query(query, &parameters)?,
        };
    if let Some(reply) = &mut caller.reply {
        reply.table =
            Some(Frame { schema: batches.schema(), batches: batches.collect::<Result<_>>()? });
        return Ok(());
    }
    let mut answered = Ok(());
    console::print_with(|out| {
        Rendering::new(batches, format)
            .map_while(|piece| piece.map_err(|cause| answered = Err(cause)).ok())
            .try_for_each(|piece| {
                out.write_all(
                    match arguments.format {
                        Format::Table => printable(&piece),
                        Format::Csv => console::as_data(&piece),
                        Format::Json => console::escaped_json(&piece).into(),
                    }
                    .as_bytes(),
                )
            })
    })?;
    answered
}
