//! `elbowroom matrix`.

mod table;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use elbowroom_input::{ListedPlace, read_places};
use elbowroom_model::{Error, Result};
use elbowroom_router::{MatrixQuery, Router, TravelOptions};
use elbowroom_store::destination::write_file;

use crate::console;
use crate::question::{RestrictionFlags, TravelFlags, wrong_usage};
use table::{Format, Table};

/// Pairs that are answered, and written, before the next are begun. It bounds the memory.
const PAIRS_AT_ONCE: usize = 2_000_000;

/// Write the travel times between all pairs of some places, on the timetable
///
/// A file of places has the column `id`, and `stop_id` or `lat` with `lon`. The result has from_id,
/// to_id, minutes, transfers and occupancy; the last three are empty for a pair that is out of reach.
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// The file of origins
    #[arg(long, value_name = "FILE")]
    from: PathBuf,
    /// The file of destinations
    #[arg(long, value_name = "FILE")]
    to: PathBuf,
    /// The file to write; its name ends in .parquet or .csv
    #[arg(long, value_name = "FILE")]
    output: PathBuf,
    /// What takes longer, with waits and walks, is out of reach
    #[arg(long, value_name = "N", default_value_t = TravelOptions::default().max_minutes)]
    max_minutes: u32,
    /// Write a row for each origin, with the sum of this column over the destinations in its reach
    #[arg(long, value_name = "COLUMN")]
    count: Vec<String>,
    #[command(flatten)]
    travel: TravelFlags,
    #[command(flatten)]
    restrictions: RestrictionFlags,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom matrix city.toml --from homes.csv --to schools.csv --at 08:00 --output times.parquet
  elbowroom matrix city.toml --from homes.csv --to zones.csv --at 07:30 --window 60 \\
      --max-minutes 30 --max-occupancy 0.5 --count jobs --output jobs-seated.csv";

pub(crate) fn run(arguments: Arguments) -> Result<()> {
    let options = arguments.travel.options(arguments.max_minutes);
    let restrictions = arguments.restrictions.checked();
    let output = &arguments.output;
    let format = Format::of(output)
        .unwrap_or_else(|| wrong_usage("the name of --output must end in .parquet or .csv"));
    let counted = Vec::from_iter(arguments.count.iter().map(String::as_str));
    if BTreeSet::from_iter(counted.iter().chain(&["from_id"])).len() <= counted.len() {
        wrong_usage("each --count needs a column of its own, other than from_id");
    }
    let (router, at) = arguments.travel.open()?;
    let origins = places(&router, &arguments.from, &[], output)?;
    let destinations = places(&router, &arguments.to, &counted, output)?;
    let mut warnings = BTreeSet::new();
    let mut reached = 0;
    let parts = origins.chunks((PAIRS_AT_ONCE / destinations.len()).max(64)).map(|origins| {
        let [from, to] = [origins, &destinations].map(|listed| listed.iter().map(|one| &one.place));
        let query = MatrixQuery::new(from, to).at(at).with(options).within(restrictions.clone());
        let mut answer = router.matrix(&query)?;
        warnings.extend(answer.warnings.drain(..));
        reached += answer.travels.iter().flatten().flatten().count();
        Ok((origins, answer))
    });
    let table = Table { path: output, destinations: &destinations, counted: &counted };
    write_file(router.snapshot(), output, |file| table.write(format, file, parts))?;
    warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    console::announce(&format!(
        "Wrote {}: {} origins and {} destinations, with {reached} pairs within {} min",
        output.display(),
        origins.len(),
        destinations.len(),
        options.max_minutes
    ));
    Ok(())
}

fn places(
    router: &Router,
    file: &Path,
    figures: &[&str],
    output: &Path,
) -> Result<Vec<ListedPlace>> {
    if output
        .canonicalize()
        .is_ok_and(|output| file.canonicalize().is_ok_and(|file| file == output))
    {
        return Err(Error::in_file(
            file,
            "the matrix would replace its own places; give --output another name",
        ));
    }
    let places = read_places(file, figures)?;
    for listed in &places {
        router
            .check_place(&listed.place)
            .map_err(|cause| Error::in_row(file, listed.row, cause))?;
    }
    Ok(places)
}
