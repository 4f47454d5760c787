//! The sections on where vehicles were full.

use elbowroom_model::Crowding::{FewSeats, StandingRoom};
use elbowroom_model::CrowdingLevels;

use super::chart::Chart;
use super::figures::{CROWDED, Crowding, Line, LoadProfile, Peak};
use super::html::{self, count, escape, hour_name, meter, percent};

/// Where each shade of the heat table starts.
const SHADES: [f64; 5] = [
    0.0,
    CrowdingLevels::DEFAULT.start_of(FewSeats),
    CrowdingLevels::DEFAULT.start_of(StandingRoom),
    CROWDED,
    1.0,
];

pub(crate) fn sections(crowding: &Crowding) -> String {
    if crowding.lines.is_empty() {
        let why =
            "<p>No load is known for this day: its taps name no vehicle and match no trip.</p>";
        return html::section("The fullest lines of the last day", why);
    }
    let fullest = lines(&crowding.lines) + &runs(&crowding.fullest_runs);
    html::section("The fullest lines of the last day", &fullest)
        + &html::section(
            "Load profiles of the last day",
            &html::side_by_side(crowding.profiles.iter().map(profile)),
        )
}

fn badge(line_name: &str) -> String {
    format!("<b class=\"line\">{}</b>", escape(line_name))
}

fn lines(lines: &[Line]) -> String {
    let in_use = |hour: &usize| lines.iter().any(|line| line.by_hour[*hour].is_some());
    let mut hours = super::figures::HOURS.filter(in_use);
    let first = hours.next().unwrap_or_default();
    let hours = first..=hours.next_back().unwrap_or(first);
    let strip = |cells: String| format!("<span class=\"heat\">{cells}</span>");
    let scale = strip(hours.clone().map(|hour| format!("<i>{:02}</i>", hour % 24)).collect());
    let rows = lines.iter().map(|line| {
        vec![
            format!(
                "{} {}",
                badge(&line.line_name),
                escape(line.long_name.as_deref().unwrap_or(""))
            ),
            strip(hours.clone().map(|hour| heat(hour, line.by_hour[hour])).collect()),
            count(line.runs as f64),
            count(line.crowded_runs as f64),
            meter(line.mean_peak),
        ]
    });
    let starts = SHADES.map(|share| (100.0 * share).round());
    let lightest = format!("Under {}%", starts[1]);
    let spans = [1, 2, 3].map(|shade| format!("{}–{}%", starts[shade], starts[shade + 1] - 1.0));
    let legend = [
        ("shade0", lightest.as_str()),
        ("shade1", &spans[0]),
        ("shade2", &spans[1]),
        ("shade3", &spans[2]),
        ("shade4", "Full, or over"),
        ("unknown", "No run seen"),
    ];
    let body = html::table(&["Line", &scale, "Runs", "Crowded", "Mean peak"], 2, rows)
        + &html::legend(&legend);
    let note = "Each cell is the fullest run that set out in that hour, as a percentage of its capacity. \
                The mean peak is how full a run gets, on average.";
    html::card("Lines with the most crowded runs", note, &body)
}

fn heat(hour: usize, load_factor: Option<f64>) -> String {
    let Some(load_factor) = load_factor else { return "<i class=\"unknown\"></i>".to_owned() };
    let shade = SHADES.iter().rposition(|&start| load_factor >= start).unwrap_or(0);
    // Rounded down, so that the figure agrees with its shade.
    let figure = (100.0 * load_factor + 1e-9).floor();
    format!("<i class=\"shade{shade}\" title=\"{}\">{figure}</i>", hour_name(hour))
}

fn runs(runs: &[Peak]) -> String {
    let rows = runs.iter().map(|run| {
        vec![
            format!("{} {}", badge(&run.line_name), toward(run.headsign.as_deref())),
            run.departure_time.map(|time| time.format("%H:%M").to_string()).unwrap_or_default(),
            escape(&run.stop_name),
            escape(run.vehicle_id.as_deref().unwrap_or("unknown")),
            format!("{} of {}", count(run.load), count(run.capacity)),
            percent(run.load / run.capacity),
        ]
    });
    let table = html::table(&["Line", "Time", "Leaving", "Vehicle", "On board", "Full"], 4, rows);
    html::card("The fullest runs", "Each at the stop where it left with the most riders.", &table)
}

fn toward(headsign: Option<&str>) -> String {
    headsign.map(|sign| format!("to {}", escape(sign))).unwrap_or_default()
}

fn profile(profile: &LoadProfile) -> String {
    let LoadProfile { stops, capacity, .. } = profile;
    // Nobody departs the last stop.
    let hops = &stops[..stops.len().saturating_sub(1)];
    let load = |slot: usize| hops[slot].in_hour.unwrap_or(0.0);
    let values = (0..hops.len()).flat_map(|slot| [load(slot), hops[slot].all_day]);
    let mut chart = Chart::new(hops.len(), values.chain([*capacity]));
    for (slot, stop) in hops.iter().enumerate() {
        let class = if load(slot) >= CROWDED * capacity { "shade3" } else { "main" };
        chart.bar(
            slot,
            load(slot),
            class,
            &format!("Leaving {}: {}", stop.stop_name, count(load(slot))),
        );
    }
    chart.level(*capacity, "capacity");
    chart.line(hops.iter().map(|stop| stop.all_day), "mean");
    if let Some(fullest) = (0..hops.len()).rev().max_by(|&a, &b| load(a).total_cmp(&load(b))) {
        let text = format!("{} from {}", count(load(fullest)), hops[fullest].stop_name);
        chart.callout(fullest, load(fullest), &text);
        chart.label(0, &stops[0].stop_name);
        chart.label(hops.len() - 1, &stops[hops.len()].stop_name);
    }
    let hour = format!("{}–{}", hour_name(profile.hour), hour_name(profile.hour + 1));
    let legend = [
        ("main", hour.as_str()),
        ("shade3", "Crowded"),
        ("mean", "All day"),
        ("capacity", "Capacity"),
    ];
    html::card(
        &format!("{} {}", badge(&profile.line_name), toward(profile.headsign.as_deref())),
        &format!(
            "Mean departing load of the {} run(s) that set out in its fullest hour.",
            profile.runs
        ),
        &(chart.finish(&format!("The load along line {}", profile.line_name))
            + &html::legend(&legend)),
    )
}
