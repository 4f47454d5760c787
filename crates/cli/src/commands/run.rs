//! `elbowroom run`.

use std::num::NonZeroUsize;
use std::path::{Path, PathBuf};

use elbowroom_etl::{Options, Summary, date_ranges};
use elbowroom_input::Pipeline;
use elbowroom_model::Result;
use serde_json::json;

use crate::account::Account;
use crate::caller::Caller;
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
    /// Give up what only files that are gone could bring back: damaged rows, or with --full every
    /// archived day
    #[arg(long)]
    drop_missing: bool,
    /// Check every stored file, and mend what is damaged
    #[arg(long)]
    verify: bool,
    /// Go on under another card key, keeping every stored day
    #[arg(long)]
    new_key: bool,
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

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    const MOST_THREADS: usize = 512;
    let Arguments {
        pipeline,
        full,
        drop_missing,
        verify,
        new_key,
        ignore_quality,
        memory_limit,
        threads,
    } = arguments;
    let threads = threads.map(|threads| threads.get().min(MOST_THREADS));
    run_with(
        &pipeline,
        &Options {
            full,
            drop_missing,
            verify,
            new_key,
            ignore_quality,
            memory_limit,
            threads,
            withdraw: None,
        },
        caller,
    )
}

pub(crate) fn run_with(path: &Path, options: &Options, caller: &mut Caller) -> Result<()> {
    let pipeline = Pipeline::read(path)?;
    let summary = elbowroom_etl::run(&pipeline, options)?;
    caller.announce(&summary_text(&pipeline, &summary));
    caller.give(&json!({
        "snapshot": summary.snapshot,
        "published": summary.is_published,
        "files_read": summary.files_read,
        "days_inferred": summary.days_redone,
        "unusable": summary.unusable,
        "deleted": summary.deleted,
    }))
}

fn summary_text(pipeline: &Pipeline, summary: &Summary) -> String {
    let mut account = Account::default();
    account.lines("Unusable", &summary.unusable);
    if !summary.is_published {
        account
            .line("Snapshot", &format!("{} is up to date; there is nothing new", summary.snapshot));
        account.lines("Deleted", &summary.deleted);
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
        date_ranges(&summary.days_redone)
    };
    account.line("New", &format!("files read: {}; inferred: {redone}", summary.files_read));
    account.lines("Deleted", &summary.deleted);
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
