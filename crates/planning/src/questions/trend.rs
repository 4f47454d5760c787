//! What has changed since last week, by line?

use chrono::{Days, NaiveDate};
use elbowroom_model::{DayType, counted};
use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::days::{rows_on, whole_days};
use crate::error::Result;
use crate::study::Study;
use crate::table::Kind::{Change, Count, Key, Line};
use crate::table::Table;
use crate::words::{Name, count, percent, span};

const WEEK: Days = Days::new(7);

/// A line's totals over some days, and over the same days a week before.
#[derive(Serialize, Deserialize)]
struct LineTrend {
    line_id: String,
    line_name: Name,
    boardings: f64,
    boardings_before: f64,
    /// `None` where nobody boarded before.
    change: Option<f64>,
    runs: u32,
    runs_before: u32,
    overloaded: u32,
    overloaded_before: u32,
}

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let mut answer =
        Answer { is_of_all_days: true, ..Answer::new("What has changed since last week?") };
    let (now, before) = matching_days(study);
    let Some((&first, &last)) = now.first().zip(now.last()) else {
        return Ok(
            answer.saying("No day of the last week has data for the same day a week before.")
        );
    };
    let lines: Vec<LineTrend> = study.rows(&query(&now, &before, study.max_load_factor()), &[])?;
    let sum = |figure: fn(&LineTrend) -> f64| lines.iter().map(figure).sum::<f64>();
    answer.findings.push(format!(
        "Boardings {}, and overloaded runs {}.",
        with_share(sum(|line| line.boardings_before), sum(|line| line.boardings)),
        went(sum(|line| line.overloaded_before.into()), sum(|line| line.overloaded.into())),
    ));
    let describe = |line: &LineTrend| {
        format!(
            "Line {} won or lost the most riders. Its boardings {}, and its runs {}.",
            line.line_name,
            with_share(line.boardings_before, line.boardings),
            went(line.runs_before.into(), line.runs.into()),
        )
    };
    let has_changed = |line: &&LineTrend| count(line.boardings) != count(line.boardings_before);
    answer.findings.extend(lines.first().filter(has_changed).map(describe));
    let days = format!("{} ({})", counted(now.len(), "day"), span((first, last)));
    answer.findings.push(format!("This compares {days} with the same days a week before."));
    answer.tables.push(Table::of(
        ("lines", "Change by line"),
        "Totals over those days, the largest change in boardings first. Fewer runs may also mean missing data.",
        &[
            ("line_name", "Line", Line),
            ("change", "Change", Change),
            ("boardings", "Boardings", Count),
            ("boardings_before", "A week before", Count),
            ("runs", "Runs", Count),
            ("runs_before", "Runs before", Count),
            ("overloaded", "Overloaded", Count),
            ("overloaded_before", "Overloaded before", Count),
            ("line_id", "line_id", Key),
        ],
        lines,
    )?);
    Ok(answer)
}

/// The whole days of the period's last week that have a whole day of their type a week before, and those.
fn matching_days(study: &Study) -> (Vec<NaiveDate>, Vec<NaiveDate>) {
    let Some((_, last)) = study.period() else { return Default::default() };
    let stored = study.report.days.iter();
    let fortnight =
        Vec::from_iter(stored.filter(|day| (0..14).contains(&(last - day.date).num_days())));
    let mut pairs = Vec::new();
    for day_type in DayType::ALL {
        let dates = whole_days(&fortnight, day_type, &study.rules.calendar);
        let with_earlier =
            dates.iter().filter_map(|&date| Some((date, date.checked_sub_days(WEEK)?)));
        pairs.extend(with_earlier.filter(|(_, earlier)| dates.contains(earlier)));
    }
    pairs.sort_unstable();
    pairs.into_iter().unzip()
}

fn query(now: &[NaiveDate], before: &[NaiveDate], standard: f64) -> String {
    let week = |dates: &[NaiveDate], is_now: bool| {
        let [stop_activity, runs] = ["stop_activity", "runs"].map(|table| rows_on(table, dates));
        format!(
            "SELECT {is_now} AS is_now, line_id, line_name, boardings, 0 AS run, 0 AS overload FROM {stop_activity}
             UNION ALL SELECT {is_now}, line_id, line_name, 0.0, 1, CAST(load_factor > {standard:?} AS INT) FROM {runs}"
        )
    };
    let both = |column: &str, name: &str| {
        format!(
            "sum(CASE WHEN is_now THEN {column} ELSE 0 END) AS {name}, sum(CASE WHEN is_now THEN 0 ELSE {column} END) AS {name}_before"
        )
    };
    format!(
        "SELECT *, boardings / nullif(boardings_before, 0) - 1 AS change
         FROM (SELECT line_id, min(line_name) AS line_name, {}, {}, {} FROM ({} UNION ALL {}) GROUP BY 1)
         ORDER BY abs(boardings - boardings_before) DESC, line_id",
        both("boardings", "boardings"),
        both("run", "runs"),
        both("overload", "overloaded"),
        week(now, true),
        week(before, false),
    )
}

/// `went from 7 to 9`, or `stayed at 7`.
fn went(before: f64, now: f64) -> String {
    match [count(before), count(now)] {
        [before, now] if before == now => format!("stayed at {now}"),
        [before, now] => format!("went from {before} to {now}"),
    }
}

/// `went from 100 to 103 (up 3%)`.
fn with_share(before: f64, now: f64) -> String {
    let share = now / before - 1.0;
    let way = if share > 0.0 { "up" } else { "down" };
    match share.is_finite() && share.abs() >= 0.005 {
        true => format!("{} ({way} {})", went(before, now), percent(share.abs())),
        false => went(before, now),
    }
}
