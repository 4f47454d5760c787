//! The sections on where vehicles were full.

use elbowroom_model::{Crowding, CrowdingLevels};
use elbowroom_planning::review::{DayCrowding, FullRun, LineCrowding, LoadProfile};
use elbowroom_planning::words::{count, hour_name, percent, whole_percent};
use maud::{Markup, Render, html};

use crate::html::{
    Chart, card, legend, line_badge, line_toward, meter, section, side_by_side, table,
};

const TITLE: &str = "The fullest lines of the last day";
/// The class of each crowding level.
const SHADES: [&str; Crowding::ALL.len()] = ["shade0", "shade1", "shade2", "shade3", "shade4"];

pub(super) fn draw(crowding: Option<&DayCrowding>) -> Markup {
    let Some(day) = crowding else {
        let why = "No load is known for this day. Loads need counts, or taps that name a vehicle or match a trip.";
        return section(TITLE, html! { p { (why) } });
    };
    html! {
        (section(TITLE, html! { (lines(&day.lines, day.levels)) (runs(&day.fullest_runs)) }))
        (section("Load profiles of the last day", side_by_side(day.profiles.iter().map(profile))))
    }
}

fn lines(lines: &[LineCrowding], levels: CrowdingLevels) -> Markup {
    let in_use = || lines.iter().flat_map(|line| line.by_hour.keys().copied());
    let hours = || in_use().min().unwrap_or_default()..=in_use().max().unwrap_or_default();
    let scale = html! {
        span.heat { @for hour in hours() { i { (format!("{:02}", hour.rem_euclid(24))) } } }
    };
    let rows = lines.iter().map(|line| {
        let cells = hours().map(|hour| heat(hour, line.by_hour.get(&hour).copied(), levels));
        [
            html! { (line_badge(line.line_name.as_str())) " " (line.long_name) },
            html! { span.heat { @for cell in cells { (cell) } } },
            count(line.runs as f64).render(),
            count(line.crowded_runs as f64).render(),
            meter(line.mean_peak),
        ]
    });
    let headings: [&dyn Render; _] = [&"Line", &scale, &"Runs seen", &"Crowded", &"Mean peak"];
    let names = Crowding::ALL.map(|level| match level {
        Crowding::SeatsFree => level.name().to_owned(),
        _ => format!("{}, from {}", level.name(), percent(levels.start_of(level))),
    });
    let entries = SHADES.into_iter().zip(names.iter().map(String::as_str));
    let entries = Vec::from_iter(entries.chain([("unknown", "no run seen")]));
    let note = "Each cell is the fullest run seen to set out in that hour, as a percentage of its capacity. \
                The mean peak is how full a run gets, on average.";
    let body = html! { (table(headings, 2, rows)) (legend(&entries)) };
    card("Lines with the most crowded runs", note, body)
}

fn heat(hour: i32, load_factor: Option<f64>, levels: CrowdingLevels) -> Markup {
    let Some(load_factor) = load_factor else { return html! { i.unknown {} } };
    // The figure is that of the tables, unless it would then name a level that its shade is not.
    let figure = whole_percent(load_factor);
    let figure = figure - f64::from(u8::from(levels.of(figure / 100.0) > levels.of(load_factor)));
    html! { i class=(SHADES[levels.of(load_factor) as usize]) title=(hour_name(hour)) { (figure) } }
}

fn runs(runs: &[FullRun]) -> Markup {
    let rows = runs.iter().map(|run| {
        [
            line_toward(run.line_name.as_str(), run.headsign.if_any()),
            html! { (run.peak_time.format("%H:%M")) },
            html! { (run.peak_stop_name) },
            html! { (run.vehicle_id.as_deref().unwrap_or("unknown")) },
            html! { (count(run.peak_load)) " of " (count(run.capacity)) },
            html! { (percent(run.load_factor)) },
        ]
    });
    let table = table(["Line", "Time", "Leaving", "Vehicle", "On board", "Full"], 4, rows);
    card(
        "The fullest runs",
        "Each at the stop where it left with the most riders. One run's load is rough, and the highest are the likeliest to be too high.",
        table,
    )
}

fn profile(profile: &LoadProfile) -> Markup {
    let LoadProfile { hops, capacity, line_name, .. } = profile;
    let values = hops.iter().flat_map(|hop| [hop.in_hour, hop.all_day]);
    let mut chart = Chart::new(hops.len(), values.chain([*capacity]));
    let crowded = SHADES[Crowding::Packed as usize];
    for (slot, hop) in hops.iter().enumerate() {
        let tip = format!("Leaving {}: {}", hop.stop_name, count(hop.in_hour));
        chart.bar(slot, hop.in_hour, if hop.is_crowded { crowded } else { "main" }, &tip);
    }
    chart.level(*capacity, "capacity");
    chart.line(hops.iter().map(|hop| hop.all_day), "mean");
    if let Some(slot) = profile.fullest_hop {
        let text = format!("{} from {}", count(hops[slot].in_hour), hops[slot].stop_name);
        chart.callout(slot, hops[slot].in_hour, &text);
        chart.label(0, &hops[0].stop_name);
        chart.label(hops.len() - 1, &profile.last_stop_name);
    }
    let hour = format!("{}–{}", hour_name(profile.hour), hour_name(profile.hour + 1));
    let entries =
        [("main", &*hour), (crowded, "Crowded"), ("mean", "All day"), ("capacity", "Capacity")];
    let runs = profile.runs;
    card(
        line_toward(line_name.as_str(), profile.headsign.if_any()),
        &format!("Mean departing load of the {runs} run(s) seen to set out in its fullest hour."),
        html! { (chart.finish(&format!("The load along line {line_name}"))) (legend(&entries)) },
    )
}
