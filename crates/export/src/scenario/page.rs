//! `report.html`.

use chrono::NaiveDate;
use elbowroom_model::Result;
use elbowroom_scenario::Outcome;
use maud::html;

use super::affected::is_affected;
use super::findings::{FIXED_DEMAND, findings, riders_left_out};
use super::{charts, tables};
use crate::Scope;
use crate::html::{self, section, side_by_side, table_card};

const METHOD: &str = "Riders keep their trip where it still suits them. The others choose again \
    from when they wanted to travel, and a full vehicle leaves them for the next. A wait counts \
    from that time, which is estimated, and so are the riders left behind on the day itself. \
    Vehicle hours are in service, with no layovers.";

const MOST_ROWS: usize = 40;

/// What a scenario's report says that it is about.
pub struct ScenarioHeading<'a> {
    pub title: &'a str,
    /// The service day whose riders were taken.
    pub date: NaiveDate,
    /// The date of the new feed whose trips they were put on.
    pub feed_date: NaiveDate,
}

pub(super) fn page(scope: &Scope, heading: &ScenarioHeading, outcome: &Outcome) -> Result<String> {
    let standards = &scope.snapshot.rules().standards;
    let (trips, max_load_factor) = (&outcome.trips, standards.max_load_factor);
    let mut sentences = findings(outcome, standards);
    sentences.extend(riders_left_out(outcome).iter().map(|warning| format!("This has {warning}.")));
    let tables = [tables::lines(trips, max_load_factor)?, tables::trips(trips)?];
    let body = html! {
        aside { p { (FIXED_DEMAND) } }
        (section("What changes", html::findings(&sentences)))
        @if trips.iter().any(is_affected) {
            (section("Loads", side_by_side(charts::cards(trips, max_load_factor))))
            (section("Before and after", html! {
                @for table in &tables { (table_card(table, MOST_ROWS, max_load_factor)) }
            }))
        }
        (section("Method", html! { p { (METHOD) } }))
    };
    let ScenarioHeading { title, date, feed_date } = heading;
    let timetable = match date == feed_date {
        true => "another timetable".to_owned(),
        false => format!("the timetable of {}", feed_date.format("%-d %B %Y")),
    };
    let heading = format!("The riders of {}, on {timetable}", date.format("%A %-d %B %Y"));
    Ok(html::page(scope.snapshot, scope.simulated, &format!("{title} · Scenario"), &heading, body))
}
