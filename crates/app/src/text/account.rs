//! The account of a snapshot's data in words, for `run` and `status`.

use std::collections::BTreeMap;

use chrono::NaiveDate;
use elbowroom_etl::date_ranges;
use elbowroom_model::{RejectReason, Source};
use elbowroom_store::Report;

/// Lines of a label and its text, aligned.
#[derive(Default)]
pub(super) struct Account(String);

impl Account {
    pub(super) fn line(&mut self, label: &str, text: &str) {
        self.0 += &format!("{label:<10} {text}\n");
    }

    /// The label stands before the first alone.
    pub(super) fn lines(&mut self, label: &str, texts: &[String]) {
        for (index, text) in texts.iter().enumerate() {
            self.line(if index == 0 { label } else { "" }, text);
        }
    }

    pub(super) fn text(&self) -> &str {
        &self.0
    }

    pub(super) fn data(&mut self, report: &Report) {
        let dates: Vec<NaiveDate> = report.days.iter().map(|day| day.date).collect();
        self.line(
            "Days",
            &if dates.is_empty() {
                "none: every occupancy is assumed".to_owned()
            } else {
                format!("{}: {}", dates.len(), date_ranges(&dates))
            },
        );
        if !report.missing_days.is_empty() {
            self.line(
                "Missing",
                &format!("{}: {}", report.missing_days.len(), date_ranges(&report.missing_days)),
            );
        }
        let incomplete = report.days.iter().filter(|day| day.is_complete == Some(false));
        let incomplete = Vec::from_iter(incomplete.map(|day| day.date));
        if !incomplete.is_empty() {
            self.line("Incomplete", &format!("{}: {}", incomplete.len(), date_ranges(&incomplete)));
        }
        let taps = &report.taps;
        self.line(
            "Tap rows",
            &format!(
                "{} = {} legs + {} exits + {} rejects",
                taps.rows, taps.legs, taps.exits, taps.rejects
            ),
        );
        for (index, (reason, rows)) in
            largest_first(&taps.rejects_by_reason).into_iter().enumerate()
        {
            let meaning = RejectReason::from_name(reason).map_or("", RejectReason::meaning);
            self.line(
                if index == 0 { "Rejects" } else { "" },
                &format!("{rows} {reason} ({meaning})"),
            );
        }
        let mut methods: BTreeMap<String, u64> = BTreeMap::new();
        for (method, legs) in report.days.iter().flat_map(|day| &day.legs_by_method) {
            *methods.entry(method.clone()).or_default() += legs;
        }
        let (journeys, runs, counts) = report.days.iter().fold((0, 0, 0), |sum, day| {
            (sum.0 + day.journeys, sum.1 + day.runs, sum.2 + day.counts)
        });
        if !methods.is_empty() {
            self.line("Alighting", &shares(largest_first(&methods)));
        }
        if counts > 0 {
            self.line("Counts", &format!("{counts} rows"));
        }
        if !dates.is_empty() {
            self.line("Found", &format!("{journeys} journeys, {runs} runs"));
        }
        let hops = Source::ALL
            .iter()
            .filter_map(|source| Some((source.name(), *report.hops.get(source.name())?)));
        self.line("Profiles", &shares(hops.collect()));
    }
}

fn largest_first(counts: &BTreeMap<String, u64>) -> Vec<(&str, u64)> {
    let mut counts: Vec<_> = counts.iter().map(|(name, &count)| (name.as_str(), count)).collect();
    counts.sort_by_key(|count| std::cmp::Reverse(count.1));
    counts
}

fn shares(counts: Vec<(&str, u64)>) -> String {
    let all: u64 = counts.iter().map(|count| count.1).sum();
    let shares = counts
        .iter()
        .map(|(name, count)| format!("{:.1}% {name}", 100.0 * *count as f64 / all as f64));
    shares.collect::<Vec<_>>().join(", ")
}
