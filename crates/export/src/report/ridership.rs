//! The section on how many rode, and when.

use chrono::NaiveDate;
use elbowroom_model::DayType;
use elbowroom_planning::review::{HOURS, Ridership};
use elbowroom_planning::words::{count, hour_name};
use maud::{Markup, html};

use crate::html::{Chart, card, legend, section, side_by_side};

pub(super) fn draw(ridership: &Ridership) -> Markup {
    section("Ridership", side_by_side([by_hour(ridership), by_day(ridership)]))
}

fn by_hour(Ridership { last, usual, .. }: &Ridership) -> Markup {
    let values = usual.iter().flat_map(|usual| usual.by_hour).chain(last.by_hour);
    let mut chart = Chart::new(HOURS.len(), values);
    for (slot, (hour, riders)) in HOURS.zip(last.by_hour).enumerate() {
        let tip = format!("{}: {} boardings", hour_name(hour), count(riders));
        chart.bar(slot, riders, "main", &tip);
        if hour % 3 == 0 {
            chart.label(slot, &hour_name(hour));
        }
    }
    let mut entries = vec![("main", "This day")];
    let name;
    if let Some(usual) = usual {
        chart.line(usual.by_hour.into_iter(), "mean");
        name = format!("Mean of {} earlier {}(s)", usual.days, usual.name);
        entries.push(("mean", &name));
    }
    let body = html! { (chart.finish("Boardings in each hour of the day")) (legend(&entries)) };
    card("Boardings by hour", "A service day runs from 03:00 to 03:00.", body)
}

fn by_day(Ridership { earlier, last, .. }: &Ridership) -> Markup {
    let days = || earlier.iter().chain([last]);
    let first = earlier.first().unwrap_or(last).date;
    let slot = |date: NaiveDate| (date - first).num_days() as usize;
    let end = slot(last.date);
    let mut chart = Chart::new(end + 1, days().map(|day| day.total));
    for day in days() {
        let class = match day.day_type {
            _ if !day.is_complete => "incomplete",
            _ if day.date == last.date => "main",
            DayType::Weekday => "weekday",
            _ => "weekend",
        };
        let tip = format!("{}: {} boardings", day.date.format("%a %-d %b"), count(day.total));
        chart.bar(slot(day.date), day.total, class, &tip);
    }
    let every = [1, 2].into_iter().find(|every| end < 7 * every).unwrap_or(7 * end.div_ceil(42));
    // Counted back from the last day, so that it is always named.
    for date in first.iter_days().take(end + 1).skip(end % every).step_by(every) {
        chart.label(slot(date), &date.format("%-d %b").to_string());
    }
    let mut entries =
        vec![("main", "This day"), ("weekday", "Weekday"), ("weekend", "Weekend or holiday")];
    entries.extend(days().any(|day| !day.is_complete).then_some(("incomplete", "Data is missing")));
    let body = html! { (chart.finish("Boardings on each day")) (legend(&entries)) };
    card("Boardings by day", "A gap is a day that has no data, or that was not asked for.", body)
}
