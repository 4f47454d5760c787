//! `elbowroom reach`.

use std::io;

use elbowroom_model::{Result, counted, inert};
use elbowroom_router::{ReachAnswer, ReachQuery, ReachedStop};

use crate::aligned::aligned;
use crate::caller::Caller;
use crate::console;
use crate::question::directions;
use crate::question::{RestrictionFlags, TravelFlags};

/// List the stops that can be reached from a place in some minutes, on the timetable
#[derive(clap::Args)]
#[command(after_help = EXAMPLES, allow_negative_numbers = true)]
pub(crate) struct Arguments {
    /// Where to start: a stop id, a stop name, a stop code, or lat,lon
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    from: String,
    /// The longest time, with waits and walks
    #[arg(long, value_name = "N", default_value_t = 30)]
    minutes: u32,
    #[command(flatten)]
    travel: TravelFlags,
    /// How to write the stops
    #[arg(long, value_enum, default_value_t)]
    format: Format,
    #[command(flatten)]
    restrictions: RestrictionFlags,
}

#[derive(Clone, Copy, Default, clap::ValueEnum)]
enum Format {
    #[default]
    Text,
    Csv,
    Json,
    Geojson,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom reach city.toml --from Harbour --at 08:00 --minutes 30
  elbowroom reach city.toml --from Harbour --at 08:00 --max-occupancy 0.5 --format geojson";

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let options = arguments.travel.options(arguments.minutes)?;
    let restrictions = arguments.restrictions.checked()?;
    let (router, at) = arguments.travel.open(caller)?;
    let query = ReachQuery::new(arguments.from, arguments.minutes);
    let answer = router.reach(&query.at(at).with(options).within(restrictions))?;
    answer.warnings.iter().for_each(|warning| tracing::warn!("{warning}"));
    match arguments.format {
        Format::Text => caller.tell(&text(&answer)),
        Format::Csv => console::print_data(|out| write_csv(&answer.stops, out)),
        Format::Json => caller.answer(&text(&answer), &answer, true),
        Format::Geojson => caller.answer(&text(&answer), &answer.to_geojson(), true),
    }
}

fn text(answer: &ReachAnswer) -> String {
    let heading = format!(
        "From {}, leaving at {}: {} within {} min",
        answer.from_name,
        answer.at.format("%H:%M on %A %Y-%m-%d"),
        counted(answer.stops.len(), "stop"),
        answer.minutes
    );
    if answer.stops.is_empty() {
        return heading;
    }
    let rows = answer.stops.iter().map(|ReachedStop { stop_id, stop_name, travel, .. }| {
        vec![
            directions::stop(stop_name, stop_id),
            format!("{:.1}", travel.minutes),
            travel.transfers.to_string(),
            format!("{:.0}%", 100.0 * travel.occupancy),
        ]
    });
    format!("{heading}\n\n{}", aligned(&["Stop", "Minutes", "Transfers", "Fullest"], rows))
}

fn write_csv(stops: &[ReachedStop], out: &mut dyn io::Write) -> io::Result<()> {
    let mut table = csv::Writer::from_writer(Vec::new());
    table.write_record([
        "stop_id",
        "stop_name",
        "lat",
        "lon",
        "minutes",
        "transfers",
        "occupancy",
    ])?;
    for ReachedStop { stop_id, stop_name, lat, lon, travel, .. } in stops {
        let [id, name] = [inert(stop_id), inert(stop_name)];
        table.serialize((
            id,
            name,
            lat,
            lon,
            travel.minutes,
            travel.transfers,
            travel.occupancy,
        ))?;
    }
    out.write_all(&table.into_inner().map_err(|error| error.into_error())?)
}
