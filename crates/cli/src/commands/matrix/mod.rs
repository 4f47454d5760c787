//! `elbowroom matrix`.

mod table;

use std::collections::BTreeSet;
use std::path::{Path, PathBuf};

use arrow::datatypes::DataType;
use elbowroom_input::{Frame, ListedPlace, read_places};
use elbowroom_model::{Error, Event, Result, Step, Watch};
use elbowroom_router::{MatrixQuery, Router, TravelOptions};
use elbowroom_store::destination::write_file;

use crate::caller::Caller;
use crate::question::{RestrictionFlags, TravelFlags};
use table::{Format, Table};

/// Pairs that are answered, and written, before the next are begun. It bounds the memory.
const PAIRS_AT_ONCE: usize = 2_000_000;
/// For a program that takes the matrix without a file. So many fill about two gigabytes.
const MOST_PAIRS_KEPT: usize = 50_000_000;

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
    #[arg(long, value_name = "FILE", required = true)]
    output: Option<PathBuf>,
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

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let options = arguments.travel.options(arguments.max_minutes)?;
    let restrictions = arguments.restrictions.checked()?;
    let output = arguments.output()?;
    let counted = Vec::from_iter(arguments.count.iter().map(String::as_str));
    if BTreeSet::from_iter(counted.iter().chain(&["from_id"])).len() <= counted.len() {
        return Err(Error::usage("each --count needs a column of its own, other than from_id"));
    }
    let (router, at) = arguments.travel.open(caller)?;
    let origins = places(&router, caller, &arguments.from, &[])?;
    let destinations = places(&router, caller, &arguments.to, &counted)?;
    let mut warnings = BTreeSet::new();
    let mut reached = 0;
    let chunks = origins.chunks((PAIRS_AT_ONCE / destinations.len()).max(64));
    let total = chunks.len();
    let parts = chunks.enumerate().map(|(done, origins)| {
        if let Some(watch) = Watch::current() {
            let text = format!("Searching from {}", origins[0].id);
            watch.tell(Event::Step(Step { text, done, total }));
        }
        let [from, to] = [origins, &destinations].map(|listed| listed.iter().map(|one| &one.place));
        let query = MatrixQuery::new(from, to).at(at).with(options).within(restrictions.clone());
        let mut answer = router.matrix(&query)?;
        warnings.extend(answer.warnings.drain(..));
        reached += answer.travels.iter().flatten().flatten().count();
        Ok((origins, answer))
    });
    let table = Table { destinations: &destinations, counted: &counted };
    let mut text = String::new();
    if let Some((path, format)) = output {
        write_file(router.snapshot(), path, |file| table.write(path, format, file, parts))?;
        text = format!("Wrote {}: ", path.display());
    } else {
        if counted.is_empty() && origins.len() * destinations.len() > MOST_PAIRS_KEPT {
            return Err(Error::usage(format!(
                "at most {MOST_PAIRS_KEPT} pairs are kept in memory; ask for fewer origins at a time, or use --count"
            )));
        }
        let id_types = [&arguments.from, &arguments.to].map(|file| id_type(caller.frame(file)));
        let frame = table.frame(&id_types, parts)?;
        caller.reply.iter_mut().for_each(|reply| reply.table = Some(frame.clone()));
    }
    warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    caller.announce(&format!(
        "{text}{} origins and {} destinations, with {reached} pairs within {} min",
        origins.len(),
        destinations.len(),
        options.max_minutes
    ));
    Ok(())
}

impl Arguments {
    fn output(&self) -> Result<Option<(&Path, Format)>> {
        let Some(output) = &self.output else { return Ok(None) };
        let format = Format::of(output)
            .ok_or_else(|| Error::usage("the name of --output must end in .parquet or .csv"))?;
        let is_output = |file: &&PathBuf| {
            output
                .canonicalize()
                .is_ok_and(|output| file.canonicalize().is_ok_and(|file| file == output))
        };
        match [&self.from, &self.to].into_iter().find(is_output) {
            Some(file) => Err(Error::in_file(
                file,
                "the matrix would replace its own places; give --output another name",
            )),
            None => Ok(Some((output, format))),
        }
    }
}

fn places(
    router: &Router,
    caller: &Caller,
    file: &Path,
    figures: &[&str],
) -> Result<Vec<ListedPlace>> {
    let places = read_places(file, caller.frame(file), figures)?;
    for listed in &places {
        router
            .check_place(&listed.place)
            .map_err(|cause| Error::in_row(file, listed.row, cause))?;
    }
    Ok(places)
}

/// Ids that came as whole numbers go back as such, so that the answer joins with its places.
fn id_type(places: Option<&Frame>) -> DataType {
    let id = places.and_then(|places| places.schema.field_with_name("id").ok());
    id.map(|id| id.data_type().clone()).filter(DataType::is_integer).unwrap_or(DataType::Utf8)
}
