//! `elbowroom demo`.

use std::path::{Path, PathBuf};

use chrono::{Datelike, Days, NaiveDate, NaiveDateTime, NaiveTime, Utc};
use elbowroom_etl::Options;
use elbowroom_input::{Pipeline, read_network};
use elbowroom_model::{Context, Error, Result, counted};
use elbowroom_router::{Leg, RideLeg, Route, RouteAnswer, RouteOptions, RouteQuery, Router};
use elbowroom_sim::{
    CITY_NAME, CITY_TIMEZONE, Demand, Extras, Faults, Folder, Settings, Simulation, landmarks,
    write_city,
};

use super::run::run_with;
use super::simulate::{date, shell_word, world};
use crate::caller::Caller;
use crate::question::Answer;

/// Generate a small city with simulated riders, run the pipeline, and route around a crowd
#[derive(clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Arguments {
    /// The folder to write: new, empty, or an earlier demo's, which is replaced
    #[arg(default_value = "elbowroom-demo")]
    folder: PathBuf,
    /// Take this for today's date, to get the same figures on any day
    #[arg(long, value_name = "DATE", value_parser = date)]
    today: Option<NaiveDate>,
}

const EXAMPLES: &str = "\
Examples:
  elbowroom demo
  elbowroom demo trial && elbowroom serve trial/pipeline.toml";

const FULL_BUILD: &str = "
This quick build is barely optimised, and leaves out four commands. For those, and for real data:
  cargo install --locked --path .
";

const RIDERS: usize = 25_000;
/// Small buses fill with fewer riders, which keeps the demo quick.
const BUS_CAPACITY: u32 = 50;
const DAYS: usize = 8;
const TIMETABLE_DAYS: u64 = 5 * 366;
const PEAK: NaiveTime = NaiveTime::from_hms_opt(8, 0, 0).unwrap();
const QUIET: NaiveTime = NaiveTime::from_hms_opt(11, 0, 0).unwrap();

pub(crate) fn run(arguments: Arguments, caller: &mut Caller) -> Result<()> {
    let today = arguments.today.unwrap_or_else(|| Utc::now().date_naive());
    let folder = Folder::claim(&arguments.folder)?;
    let pipeline = simulate_city(&folder, today, caller)?;
    run_with(&pipeline.path, &Options::default(), caller)?;
    let router = Router::open(&pipeline.output).context("opening the demo's snapshot")?;
    let weekday = today.iter_days().find(|date| date.weekday().number_from_monday() <= 5);
    let detour = find_detour(&router, weekday.unwrap_or(today))?;
    caller.tell(&detour.story())?;
    caller.tell(&suggestions(&shell_word(&caller.program), folder.path(), &detour))
}

/// The simulated days end yesterday, and the timetable runs on for years, so no query needs a date.
fn simulate_city(folder: &Folder, today: NaiveDate, caller: &mut Caller) -> Result<Pipeline> {
    let start = today - Days::new(DAYS as u64);
    write_city(&folder.path().join("gtfs"), start, today + Days::new(TIMETABLE_DAYS))?;
    folder.write_pipeline(CITY_TIMEZONE, "[network]\ngtfs = \"gtfs\"\n", Extras::default())?;
    let pipeline = Pipeline::read(&folder.pipeline_file())?;
    let feed = read_network(&pipeline)?;
    let settings = Settings {
        demand: Demand::Riders(RIDERS),
        start: Some(start),
        days: Some(DAYS),
        seed: 1,
        bus_capacity: BUS_CAPACITY,
        faults: Faults::default(),
    };
    let mut taps = 0;
    Simulation::new(world(&pipeline, &feed), settings)?.write(
        folder,
        Extras::default(),
        &mut |day| taps += day.taps,
    )?;
    let stops = feed.network.stops.len();
    let lines = feed.network.lines.len();
    caller.tell(&format!(
        "{CITY_NAME} is a generated city with {stops} stops and {lines} bus lines.\n\
         Its {RIDERS} simulated riders tapped {taps} times in the last {DAYS} days.\n\n"
    ))?;
    Ok(pipeline)
}

/// A journey on which the crowd at the peak makes another route the best.
struct Detour {
    peak_time: NaiveDateTime,
    quiet: RouteAnswer,
    peak: RouteAnswer,
    /// The quiet hour's route, as it is at the peak.
    avoided: Route,
}

/// Of the journeys between the city's landmarks, the one whose detour spares the most crowding.
fn find_detour(router: &Router, date: NaiveDate) -> Result<Detour> {
    let mut detours = Vec::new();
    for from in landmarks() {
        for to in landmarks().filter(|&to| to != from) {
            let detour = Detour::between(router, &RouteQuery::new(from, to), date);
            detours.extend(detour.context("routing in the demo's city")?);
        }
    }
    let best = detours.into_iter().max_by(|a, b| a.relief().total_cmp(&b.relief()));
    best.ok_or_else(|| Error::new("no journey in the demo's city changes with the crowds"))
}

impl Detour {
    fn between(
        router: &Router,
        query: &RouteQuery,
        date: NaiveDate,
    ) -> elbowroom_router::Result<Option<Self>> {
        let at = |time| query.clone().at(date.and_time(time).into());
        let quiet = router.route(&at(QUIET))?;
        let peak = router.route(&at(PEAK))?;
        let Some((usual, detour)) = quiet.routes.first().zip(peak.routes.first()) else {
            return Ok(None);
        };
        if usual.length >= detour.length || lines(usual) == lines(detour) {
            return Ok(None);
        }
        // The load is the cause only if a rider who did not mind it would keep the usual route.
        let mut indifferent = RouteOptions::default();
        indifferent.comfort_cost = 0.0;
        let avoided = router.route(&at(PEAK).with(indifferent))?.routes.into_iter().next();
        let avoided =
            avoided.filter(|route| lines(route) == lines(usual) && route.length == usual.length);
        Ok(avoided.map(|avoided| Self { peak_time: date.and_time(PEAK), quiet, peak, avoided }))
    }

    /// The crowding that it spares, less a little for each transfer, which blurs the point.
    fn relief(&self) -> f64 {
        let detour = &self.peak.routes[0];
        fullness(&self.avoided) - fullness(detour) - 0.15 * f64::from(detour.transfers)
    }

    fn story(&self) -> String {
        let usual = &self.quiet.routes[0];
        let detour = &self.peak.routes[0];
        format!(
            "\nAt {}, a quiet hour\n{}\n\nAt {}, the morning peak\n{}\n\n\
             At the peak line {} is {:.0}% full, up from {:.0}%. So the best route becomes line {},\n\
             which is {} longer but {:.0}% full.",
            QUIET.format("%H:%M"),
            indented(&self.quiet.text()),
            PEAK.format("%H:%M"),
            indented(&self.peak.text()),
            lines(usual),
            100.0 * fullness(&self.avoided),
            100.0 * fullness(usual),
            lines(detour),
            counted(detour.length - usual.length, "stop"),
            100.0 * fullness(detour),
        )
    }
}

fn rides(route: &Route) -> impl Iterator<Item = &RideLeg> {
    route.legs.iter().filter_map(|leg| match leg {
        Leg::Ride(ride) => Some(&**ride),
        _ => None,
    })
}

fn lines(route: &Route) -> String {
    rides(route).map(|ride| ride.line_name.as_str()).collect::<Vec<_>>().join(" then ")
}

fn fullness(route: &Route) -> f64 {
    rides(route).map(|ride| ride.density).fold(0.0, f64::max)
}

fn indented(text: &str) -> String {
    let lines = text.lines().filter(|line| !line.is_empty());
    lines.map(|line| format!("  {line}")).collect::<Vec<_>>().join("\n")
}

/// `elbowroom` is the program as it was called: one that was built and not installed is not on the path.
fn suggestions(elbowroom: &str, folder: &Path, detour: &Detour) -> String {
    let [pipeline, truth, report] =
        ["pipeline.toml", "truth", "report.html"].map(|name| shell_word(folder.join(name)));
    let (from, to) = (shell_word(&detour.peak.from), shell_word(&detour.peak.to));
    let journey =
        format!("--from {from} --to {to} --at {}", detour.peak_time.format("%Y-%m-%dT%H:%M"));
    let routing = format!(
        "\nTry next:
  {elbowroom} serve {pipeline}
  {elbowroom} route {pipeline} {journey} --alternatives 3
  {elbowroom} plan {pipeline} {journey}\n"
    );
    let (preface, elbowroom) = match cfg!(feature = "sql") {
        true => ("", elbowroom),
        false => (FULL_BUILD, "elbowroom"),
    };
    format!(
        "{routing}{preface}  {elbowroom} export {pipeline} --format report --to {report}
  {elbowroom} evaluate {pipeline} --truth {truth}
  {elbowroom} sql {pipeline} 'SELECT line_id, max(load) FROM loads GROUP BY 1 ORDER BY 2 DESC'"
    )
}
