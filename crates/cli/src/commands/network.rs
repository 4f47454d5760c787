//! `elbowroom network`.

use std::path::PathBuf;

use clap::ValueEnum;
use elbowroom_app::text::aligned;
use elbowroom_app::{City, Result};
use elbowroom_model::Error;
use elbowroom_paper::graphs::{self, Graph, Statistics};

use crate::console;

/// Measure or write the network as an L, P, B or C graph
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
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

#[derive(Clone, Copy, ValueEnum)]
enum Space {
    /// Stops, joined where one follows the other on a line
    #[value(name = "L")]
    L,
    /// As L, with an edge for each line
    #[value(name = "L'", aliases = ["Lprime", "L-prime", "L′", "L’"])]
    LPrime,
    /// Stops, joined where a line serves both
    #[value(name = "P")]
    P,
    /// As P, with an edge for each line
    #[value(name = "P'", aliases = ["Pprime", "P-prime", "P′", "P’"])]
    PPrime,
    /// Lines and stops, joined where the line serves the stop
    #[value(name = "B")]
    B,
    /// As B, with an edge for each call of the line's patterns
    #[value(name = "B'", aliases = ["Bprime", "B-prime", "B′", "B’"])]
    BPrime,
    /// Lines, joined where they share a stop
    #[value(name = "C")]
    C,
    /// As C, with an edge for each shared stop
    #[value(name = "C'", aliases = ["Cprime", "C-prime", "C′", "C’"])]
    CPrime,
}

impl From<Space> for graphs::Space {
    fn from(space: Space) -> Self {
        match space {
            Space::L => Self::L,
            Space::LPrime => Self::LPrime,
            Space::P => Self::P,
            Space::PPrime => Self::PPrime,
            Space::B => Self::B,
            Space::BPrime => Self::BPrime,
            Space::C => Self::C,
            Space::CPrime => Self::CPrime,
        }
    }
}

#[derive(Clone, Copy, Default, ValueEnum)]
enum Unit {
    #[default]
    Line,
    Pattern,
}

impl From<Unit> for graphs::Unit {
    fn from(unit: Unit) -> Self {
        match unit {
            Unit::Line => Self::Line,
            Unit::Pattern => Self::Pattern,
        }
    }
}

const HEADER: [&str; 8] =
    ["Space", "Nodes", "Edges", "Components", "Least degree", "Median", "Mean", "Greatest"];

const EXAMPLES: &str = "\
Examples:
  elbowroom network pipelines/paper-example.toml
  elbowroom network pipelines/paper-example.toml --space C --format graphml > lines.graphml
  elbowroom network pipelines/paper-example.toml --space Lprime --format csv";

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let Arguments { pipeline, space, by, format } = arguments;
    if space.is_none() && !matches!(format, Format::Text | Format::Json) {
        return Err(Error::usage("this format holds one graph; name it with --space").into());
    }
    let network = City::new(pipeline).network()?;
    let graph = |&space: &Space| Graph::new(&network, space.into(), by.into());
    let spaces = if space.is_some() { space.as_slice() } else { Space::value_variants() };
    let statistics = || spaces.iter().map(|space| Statistics::of(&graph(space)));
    match format {
        Format::Text => console::print(&aligned(&HEADER, statistics().map(cells))),
        Format::Json => console::print_json(&serde_json::json!({
            "spaces": statistics().collect::<Vec<_>>()
        })),
        Format::Graphml => {
            console::print_data(|out| graphs::write_graphml(&graph(&spaces[0]), out))
        }
        Format::Csv => console::print_data(|out| graphs::write_edges_csv(&graph(&spaces[0]), out)),
        Format::NodesCsv => {
            console::print_data(|out| graphs::write_nodes_csv(&graph(&spaces[0]), out))
        }
    }
}

fn cells(of: Statistics) -> Vec<String> {
    vec![
        of.space.to_owned(),
        of.nodes.to_string(),
        of.edges.to_string(),
        of.components.to_string(),
        of.min_degree.to_string(),
        of.median_degree.to_string(),
        format!("{:.2}", of.mean_degree),
        of.max_degree.to_string(),
    ]
}
