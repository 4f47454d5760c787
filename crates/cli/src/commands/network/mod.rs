//! `elbowroom network`.

mod files;
mod spaces;
mod statistics;

use std::path::PathBuf;

use clap::ValueEnum;
use elbowroom_input::{Pipeline, read_network};
use elbowroom_model::Result;

use crate::aligned::aligned;
use crate::console;
use crate::question::wrong_usage;
use spaces::{Graph, Space, Unit};
use statistics::Statistics;

/// Measure or write the network as an L, P, B or C graph
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// The graph; L' may be written Lprime, and so on [default: the sizes of all eight]
    #[arg(long, value_enum, ignore_case = true)]
    space: Option<Space>,
    /// What counts as a line; the paper counts each direction as one, which is `pattern`
    #[arg(long, value_enum, default_value_t)]
    by: Unit,
    /// What to write
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Format {
    /// Sizes and degree statistics
    #[default]
    Text,
    /// The same, with the distribution of degrees
    Json,
    /// The graph, for Gephi, NetworkX or igraph
    Graphml,
    /// The edges
    Csv,
    /// The nodes, with their names, positions and degrees
    NodesCsv,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom network pipelines/paper-example.toml
  elbowroom network pipelines/paper-example.toml --space C --format graphml > lines.graphml
  elbowroom network pipelines/paper-example.toml --space Lprime --format csv";

pub fn run(arguments: Arguments) -> Result<()> {
    let Arguments { pipeline, space, by, format } = arguments;
    if space.is_none() && !matches!(format, Format::Text | Format::Json) {
        wrong_usage("this format holds one graph; name it with --space");
    }
    let feed = read_network(&Pipeline::read(&pipeline)?)?;
    feed.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    let graph = |&space: &Space| Graph::new(&feed.network, space, by);
    let spaces = if space.is_some() { space.as_slice() } else { Space::value_variants() };
    let statistics = || spaces.iter().map(|space| Statistics::of(&graph(space)));
    match format {
        Format::Text => {
            console::print(&aligned(&Statistics::HEADER, statistics().map(|of| of.cells())))
        }
        Format::Json => console::print_json(&serde_json::json!({
            "spaces": statistics().collect::<Vec<_>>()
        })),
        Format::Graphml => console::print_with(|out| files::graphml(&graph(&spaces[0]), out)),
        Format::Csv => console::print_with(|out| files::edges(&graph(&spaces[0]), out)),
        Format::NodesCsv => console::print_with(|out| files::nodes(&graph(&spaces[0]), out)),
    }
}
