//! The section on how many rode, and when.

use chrono::NaiveDate;
use elbowroom_model::DayType;
use elbowroom_store::DayReport;

use super::chart::Chart;
use super::figures::{HOURS, Ridership};
use super::html::{self, count, hour_name};
use crate::Scope;

/// The mean of the earlier days of the same type as the last.
pub(crate) struct Usual {
    pub day_type: DayType,
    pub days: usize,
    pub ridership: Ridership,
}

/// `riders` are those of `days`, which end with the last day of the report.
pub(crate) fn usual(scope: &Scope, days: &[&DayReport], riders: &[Ridership]) -> Option<Usual> {
    let date = days.last()?.date;
    let day_type = scope.day_type(date);
    let whole = DayReport::without_scraps(
        days.iter().copied().filter(|day| scope.day_type(day.date) == day_type).collect(),
    );
    let is_alike =
        |day: &&Ridership| day.date < date && whole.iter().any(|whole| whole.date == day.date);
    let alike = Vec::from_iter(riders.iter().filter(is_alike));
    let mean =
        |hour: usize| alike.iter().map(|day| day.by_hour[hour]).sum::<f64>() / alike.len() as f64;
    let ridership = Ridership { date, by_hour: std::array::from_fn(mean) };
    (ridership.total() > 0.0).then_some(Usual { day_type, days: alike.len(), ridership })
}

/// `days` ends with the day of the report.
pub(crate) fn section(scope: &Scope, days: &[Ridership], usual: Option<&Usual>) -> String {
    let cards = [by_hour(&days[days.len() - 1], usual), by_day(scope, days)];
    html::section("Ridership", &html::side_by_side(cards))
}

fn by_hour(day: &Ridership, usual: Option<&Usual>) -> String {
    let typical = usual.map(|usual| &usual.ridership.by_hour[HOURS]);
    let values = day.by_hour.iter().chain(typical.unwrap_or_default());
    let mut chart = Chart::new(HOURS.len(), values.copied());
    for (slot, hour) in HOURS.enumerate() {
        let riders = day.by_hour[hour];
        chart.bar(
            slot,
            riders,
            "main",
            &format!("{}: {} boardings", hour_name(hour), count(riders)),
        );
        if hour % 3 == 0 {
            chart.label(slot, &hour_name(hour));
        }
    }
    let name =
        usual.map(|usual| format!("Mean of {} earlier {}(s)", usual.days, usual.day_type.name()));
    let mut legend = vec![("main", "This day")];
    if let Some((typical, name)) = typical.zip(name.as_deref()) {
        chart.line(typical.iter().copied(), "mean");
        legend.push(("mean", name));
    }
    let body = chart.finish("Boardings in each hour of the day") + &html::legend(&legend);
    html::card("Boardings by hour", "A service day runs from 03:00 to 03:00.", &body)
}

fn by_day(scope: &Scope, days: &[Ridership]) -> String {
    let (first, last) = (days[0].date, days[days.len() - 1].date);
    let slot = |date: NaiveDate| (date - first).num_days() as usize;
    let mut chart = Chart::new(slot(last) + 1, days.iter().map(Ridership::total));
    for day in days {
        let class = match scope.day_type(day.date) {
            _ if day.date == last => "main",
            DayType::Weekday => "weekday",
            _ => "weekend",
        };
        let tip = format!("{}: {} boardings", day.date.format("%a %-d %b"), count(day.total()));
        chart.bar(slot(day.date), day.total(), class, &tip);
    }
    let every = [1, 2]
        .into_iter()
        .find(|every| slot(last) < 7 * every)
        .unwrap_or(7 * slot(last).div_ceil(42));
    // Counted back from the last day, so that it is always named.
    for date in first.iter_days().take(slot(last) + 1).skip(slot(last) % every).step_by(every) {
        chart.label(slot(date), &date.format("%-d %b").to_string());
    }
    let legend = [("main", "This day"), ("weekday", "Weekday"), ("weekend", "Weekend or holiday")];
    let body = chart.finish("Boardings on each day") + &html::legend(&legend);
    html::card("Boardings by day", "A gap is a day with no data.", &body)
}
