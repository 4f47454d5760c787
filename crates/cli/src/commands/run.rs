//! `elbowroom run`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use elbowroom_etl::{Options, Summary};
use elbowroom_input::Pipeline;
use elbowroom_model::Result;

use crate::account::{Account, ranges};
use crate::console;
use crate::size::parse_size;

/// Ingest what is new, rebuild the matrices and publish a snapshot
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The pipeline file
    pipeline: PathBuf,
    /// Read every file again and redo every day, on today's network
    #[arg(long)]
    full: bool,
    /// Let --full give up the days whose raw files are gone
    #[arg(long, requires = "full")]
    drop_missing: bool,
    #[arg(long, help = "Publish even if a night is past a limit of [quality]")]
    ignore_quality: bool,
    /// The memory to stay within, such as 512MB or 2GiB; what does not fit goes to disk
    #[arg(long, value_name = "SIZE", default_value = "1GiB", value_parser = parse_size)]
    memory_limit: u64,
    /// How many threads to use [default: one for each core]
    #[arg(long, value_name = "N")]
    threads: Option<NonZeroUsize>,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom run elbowroom-demo/pipeline.toml
  elbowroom run elbowroom-demo/pipeline.toml --memory-limit 2GB --threads 4
  elbowroom run elbowroom-demo/pipeline.toml --full";

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    const MOST_THREADS: usize = 512;
    let Arguments { pipeline, full, drop_missing, ignore_quality, memory_limit, threads } =
        arguments;
    let threads = threads.map(|threads| threads.get().min(MOST_THREADS));
    run_with(
        &pipeline,
        &Options { full, drop_missing, ignore_quality, memory_limit, threads, withdraw: None },
    )
}

pub(crate) fn run_pipeline(path: &Path) -> Result<()> {
    run_with(path, &Options::default())
}

pub(crate) fn run_with(path: &Path, options: &Options) -> Result<()> {
    let pipeline = Pipeline::read(path)?;
    console::print(&summary_text(&pipeline, &elbowroom_etl::run(&pipeline, options)?))
}

fn summary_text(pipeline: &Pipeline, summary: &Summary) -> String {
    let mut account = Account::default();
    if !summary.is_published {
        account
            .line("Snapshot", &format!("{} is up to date; there is nothing new", summary.snapshot));
        account.data(&summary.report);
        return account.text().to_owned();
    }
    account.line(
        "Published",
        &format!("{} at {}", summary.snapshot, pipeline.output.join("current").display()),
    );
    let redone = if summary.days_redone.is_empty() {
        "no day".to_owned()
    } else {
        ranges(&summary.days_redone)
    };
    account.line("New", &format!("files read: {}; inferred: {redone}", summary.files_read));
    if summary.spilled_bytes > 0 {
        account.line(
            "Spilled",
            &format!(
                "{} MB to disk, to stay within the memory limit",
                summary.spilled_bytes.div_ceil(1_000_000)
            ),
        );
    }
    account.data(&summary.report);
    account.line("Network", &format!("{} stops, {} patterns", summary.stops, summary.patterns));
    if summary.days_on_earlier_networks > 0 {
        account.line(
            "",
            &format!(
                "days that keep the earlier network they ran on: {}; --full moves them to this one",
                summary.days_on_earlier_networks
            ),
        );
    }
    account.line(
        "Matrices",
        &format!(
            "M has {} rides in its fullest band, D has {} walks",
            summary.rides, summary.walks
        ),
    );
    account.text().to_owned()
}
