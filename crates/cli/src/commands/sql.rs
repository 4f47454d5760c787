//! `elbowroom sql`.

use std::borrow::Cow;
use std::io;
use std::path::PathBuf;

use elbowroom_app::options::Size;
use elbowroom_app::{City, Rendering, Result, SqlFormat, SqlParameters, SqlRequest};
use elbowroom_model::{Context, printable};

use crate::console;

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
    #[arg(long, value_name = "SIZE")]
    memory_limit: Option<Size>,
}

#[derive(Clone, Copy, clap::ValueEnum)]
enum Format {
    Table,
    Csv,
    Json,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom sql elbowroom-demo/pipeline.toml 'SHOW TABLES'
  elbowroom sql elbowroom-demo/pipeline.toml 'DESCRIBE loads'
  elbowroom sql elbowroom-demo/pipeline.toml --format csv \\
    'SELECT line_id, sum(weight) AS riders FROM legs GROUP BY 1 ORDER BY 2 DESC'
  elbowroom sql elbowroom-demo/pipeline.toml \\
    'SELECT * FROM stops WHERE stop_name = $1' --parameter University";

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { pipeline, mut query, format, parameters, memory_limit } = arguments;
    if query == "-" {
        query = io::read_to_string(io::stdin()).context("reading the query")?;
    }
    let request = SqlRequest { query, parameters: SqlParameters::Text(parameters), memory_limit };
    let (format, made_safe): (_, fn(&str) -> Cow<str>) = match format {
        Format::Table => (SqlFormat::Table, printable),
        Format::Csv => (SqlFormat::Csv, console::as_data),
        Format::Json => (SqlFormat::Json, |json| console::escaped_json(json).into()),
    };
    City::new(pipeline).sql(&request, |batches| {
        let mut answered = Ok(());
        console::print_with(|out| {
            Rendering::new(batches, format)
                .map_while(|piece| piece.map_err(|cause| answered = Err(cause)).ok())
                .try_for_each(|piece| out.write_all(made_safe(&piece).as_bytes()))
        })?;
        answered
    })
}
