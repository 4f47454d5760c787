//! What looks wrong, and the section on the data's quality.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_model::RejectReason;
use elbowroom_store::{DayReport, Report, RowCounts};

use super::html::{self, count, escape, meter};

const MOST_LISTED: usize = 12;
/// More would push the answers off the first screen.
const MOST_ALERTS: usize = 5;

/// Nothing, on a morning when all is well.
pub(crate) fn alerts(report: &Report, shown: &[&DayReport]) -> String {
    let (older, latest) =
        report.warnings.split_at(report.warnings.len().saturating_sub(MOST_ALERTS));
    let mut alerts = latest.to_vec();
    if !older.is_empty() {
        alerts.push(format!("{} more, which `elbowroom status` lists.", older.len()));
    }
    if let Some((first, last)) = shown.first().zip(shown.last()) {
        let missing =
            report.missing_days.iter().filter(|date| (first.date..=last.date).contains(date));
        let missing: Vec<_> = missing.map(NaiveDate::to_string).collect();
        let lists = [
            ("Days with no data", &missing),
            ("Vehicles that gave no tap on the last day", &last.silent_vehicles),
        ];
        let lists = lists.into_iter().filter(|(_, items)| !items.is_empty());
        alerts.extend(lists.map(|(name, items)| format!("{name}: {}", listed(items))));
    }
    let items = String::from_iter(alerts.iter().map(|alert| format!("<li>{}</li>", escape(alert))));
    match alerts.is_empty() {
        true => String::new(),
        false => format!("<aside><h2>To look into</h2><ul>{items}</ul></aside>\n"),
    }
}

fn listed(items: &[String]) -> String {
    match items.split_at_checked(MOST_LISTED) {
        Some((first, rest)) if !rest.is_empty() => {
            format!("{} and {} more", first.join(", "), rest.len())
        }
        _ => items.join(", "),
    }
}

pub(crate) fn section(report: &Report, day: Option<&DayReport>) -> String {
    let mut cards = Vec::new();
    if let Some(day) = day.filter(|day| day.taps.rows > 0) {
        cards.push(rows("This day's rows", &day.taps));
        let note = "How the stop at which each rider got off was found.";
        cards.push(html::card(
            "Alighting stops",
            note,
            &shares(["Method", "Legs"], &day.legs_by_method),
        ));
    }
    cards.extend(day.filter(|day| !day.faults.is_empty()).map(faults));
    if report.taps.rows > 0 && day.is_none_or(|day| day.taps != report.taps) {
        cards.push(rows("All rows in the snapshot", &report.taps));
    }
    let note = "What routing knows of each hop in each band. Unknown is never taken for empty.";
    cards.push(html::card("Occupancy", note, &shares(["Source", "Hops"], &report.hops)));
    html::section("Data quality", &html::side_by_side(cards))
}

fn faults(day: &DayReport) -> String {
    let rows = day.faults.iter().map(|(kind, found)| {
        let vehicles = if found.vehicles.is_empty() {
            "The whole export".to_owned()
        } else {
            listed(&found.vehicles)
        };
        let fault = format!("<code>{}</code><small>{}</small>", escape(kind), escape(&vehicles));
        vec![fault, count(found.rows as f64), count(found.rows_set_aside as f64)]
    });
    let table = html::table(&["Fault and vehicles", "Rows", "Set aside"], 1, rows);
    html::card("Devices to mend", "This day's faults, with the worst vehicles first.", &table)
}

fn rows(title: &str, taps: &RowCounts) -> String {
    let accepted = [("Boardings".to_owned(), taps.legs), ("Exits".to_owned(), taps.exits)];
    let rejected = taps.rejects_by_reason.iter().map(|(reason, &rows)| {
        let meaning = RejectReason::from_name(reason).map_or("", RejectReason::meaning);
        (
            format!("Rejected: <code>{}</code><small>{}</small>", escape(reason), escape(meaning)),
            rows,
        )
    });
    let table = breakdown(["Outcome", "Rows"], accepted.into_iter().chain(rejected).collect());
    html::card(title, &format!("What became of {} rows of taps.", count(taps.rows as f64)), &table)
}

fn shares(headings: [&str; 2], counts: &BTreeMap<String, u64>) -> String {
    let named =
        counts.iter().map(|(name, &count)| (format!("<code>{}</code>", escape(name)), count));
    breakdown(headings, named.collect())
}

/// The largest part first. The names are HTML.
fn breakdown([kind, unit]: [&str; 2], mut parts: Vec<(String, u64)>) -> String {
    parts.retain(|&(_, part)| part > 0);
    parts.sort_by_key(|&(_, part)| std::cmp::Reverse(part));
    let total = parts.iter().map(|&(_, part)| part as f64).sum::<f64>();
    let rows = parts
        .into_iter()
        .map(|(name, part)| vec![name, count(part as f64), meter(part as f64 / total)]);
    html::table(&[kind, unit, "Share"], 1, rows)
}
