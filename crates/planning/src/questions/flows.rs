//! Where do a stop's riders go, where do people change, and what are the main flows?

use elbowroom_model::FEWEST_RIDERS_SHOWN;

use crate::answer::Kind::{Count, Decimal, Key, Line, Text};
use crate::answer::{Answer, Row, Table};
use crate::error::{Error, Result};
use crate::study::Study;
use crate::words::{count, counted, day_name};

const DISTRICT_CENTRES: &str = "centres AS (
    SELECT district_id, avg(lat) AS lat, avg(lon) AS lon FROM districts d JOIN stops s ON s.stop_id = d.stop_id GROUP BY 1)";

pub(super) fn answer(study: &Study, stop_id: Option<&str>) -> Result<Answer> {
    let mut answer = Answer::new("Where do riders go, and where do they change?");
    let stops = busiest_stops(study)?;
    let is_stop_chosen = stop_id.is_some();
    let Some(stop_id) = stop_id.or(stops.rows.first().map(|stop| stop.text("stop_id"))) else {
        return Ok(answer.saying("No rider is known for these days."));
    };
    let network = study.router.network();
    let listed = stops.rows.iter().find(|stop| stop.text("stop_id") == stop_id);
    let today = network.stops.iter().find(|stop| stop.id == stop_id);
    let name = today.map(|stop| stop.name.as_str()).or(listed.map(|stop| stop.text("stop_name")));
    let name = name.ok_or_else(|| {
        Error::NotFound(format!("no stop has the id {stop_id:?}; /api/v1/stops finds them"))
    })?;
    answer.chosen.insert("stop_id", stop_id.to_owned());
    let district_flows = district_flows(study)?;
    let [to_stops, to_districts] = destinations(study, stop_id, name)?;
    let changes = changes(study)?;

    let between = district_flows.rows.iter().find(|flow| flow.get("from_id") != flow.get("to_id"));
    answer.findings.extend(between.map(|flow| {
        let journeys = counted(flow.number("journeys"), "journey");
        format!(
            "The main flow is from the district of {} to that of {}: {journeys} a day.",
            flow.text("from_name"),
            flow.text("to_name")
        )
    }));
    let boardings = counted(listed.map_or(0.0, |stop| stop.number("boardings")), "boarding");
    let commonest = match to_stops.rows.first().or(to_districts.rows.first()) {
        Some(to) => format!(
            "The most common destination is {}, with {} a day.",
            to.text("to_name"),
            counted(to.number("journeys"), "journey")
        ),
        None if study.has_only_counts() => {
            "Counts do not tell where riders go, or where they change.".to_owned()
        }
        None => format!(
            "No destination has the {FEWEST_RIDERS_SHOWN} riders that it takes to be shown."
        ),
    };
    let of_stop = format!("{name} has {boardings} on a {}. {commonest}", day_name(study.day_type));
    answer.findings.insert(if is_stop_chosen { 0 } else { answer.findings.len() }, of_stop);
    answer.findings.extend(changes.rows.first().map(|change| {
        format!(
            "The busiest change is at {}, from line {} to line {}: {} a day, who wait {} min.",
            change.text("stop_name"),
            change.text("from_line_name"),
            change.text("to_line_name"),
            counted(change.number("riders"), "rider"),
            count(change.number("wait_minutes")),
        )
    }));
    let is_guessed = |day: &&elbowroom_store::DayReport| {
        2 * day.legs_by_method.get("similar_riders").unwrap_or(&0) > day.taps.legs
    };
    if study.days().iter().any(is_guessed) {
        answer.findings.push("Most riders cannot be followed from ride to ride, so their destinations are a model's guesses, and few changes are seen.".to_owned());
    }
    answer.tables = vec![district_flows, to_stops, to_districts, changes, stops];
    Ok(answer)
}

fn busiest_stops(study: &Study) -> Result<Table> {
    let days = study.per_day();
    let query = format!(
        "SELECT stop_id, min(stop_name) AS stop_name, round(sum(boardings) / {days}, 1) AS boardings,
                round(sum(alightings) / {days}, 1) AS alightings
         FROM stop_activity GROUP BY 1 ORDER BY 3 DESC, 1"
    );
    let columns = [
        ("stop_name", "Stop", Text),
        ("boardings", "Get on", Count),
        ("alightings", "Get off", Count),
        ("stop_id", "Stop id", Text),
    ];
    Ok(Table::new(
        ("stops", "The busiest stops"),
        "Riders a day, with those who change.",
        &columns,
        study.rows(&query, &[])?,
    ))
}

fn pairs(study: &Study, from_kind: &str, to_kind: &str) -> String {
    format!(
        "(SELECT * FROM od_pairs WHERE day_type = '{}' AND from_kind = '{from_kind}' AND to_kind = '{to_kind}') p",
        study.day_type.name()
    )
}

fn note(study: &Study, start: &str, rows: &[Row]) -> String {
    let days = rows.first().map_or(String::new(), |row| {
        format!(", over the last {}", counted(row.number("days"), day_name(study.day_type)))
    });
    format!(
        "{start}{days}. A flow of fewer than {FEWEST_RIDERS_SHOWN} different riders is left out."
    )
}

fn district_flows(study: &Study) -> Result<Table> {
    let query = format!(
        "WITH {DISTRICT_CENTRES}
         SELECT from_id, from_name, to_id, to_name, journeys_per_day AS journeys, days,
                a.lat AS from_lat, a.lon AS from_lon, z.lat AS to_lat, z.lon AS to_lon
         FROM {} JOIN centres a ON a.district_id = from_id JOIN centres z ON z.district_id = to_id
         ORDER BY from_id = to_id, journeys DESC, from_id, to_id",
        pairs(study, "district", "district")
    );
    let rows = study.rows(&query, &[])?;
    let mut columns = vec![
        ("from_name", "From", Text),
        ("to_name", "To", Text),
        ("journeys", "Journeys a day", Count),
    ];
    columns.extend(
        ["from_id", "to_id", "from_lat", "from_lon", "to_lat", "to_lon"]
            .map(|name| (name, name, Key)),
    );
    Ok(Table::new(
        ("district_flows", "Flows between districts"),
        note(
            study,
            "From the first boarding to the last alighting, with journeys inside one district last",
            &rows,
        ),
        &columns,
        rows,
    ))
}

/// To stops, and to districts.
fn destinations(study: &Study, stop_id: &str, name: &str) -> Result<[Table; 2]> {
    let table = |names, kind, places: &str| {
        let query = format!(
            "WITH {DISTRICT_CENTRES}
             SELECT to_id AS to_{kind}_id, to_name, journeys_per_day AS journeys, days, lat, lon
             FROM {} JOIN {places} ON {places}.{kind}_id = to_id WHERE from_id = $1 ORDER BY journeys DESC, 1",
            pairs(study, "stop", kind)
        );
        let rows = study.rows(&query, &[stop_id])?;
        let id = format!("to_{kind}_id");
        let columns = [
            ("to_name", "To", Text),
            ("journeys", "Journeys a day", Decimal),
            (&id, &id, Key),
            ("lat", "lat", Key),
            ("lon", "lon", Key),
        ];
        Result::Ok(Table::new(
            names,
            note(study, &format!("Journeys that start at {name}"), &rows),
            &columns,
            rows,
        ))
    };
    Ok([
        table(("destinations", "From this stop to stops"), "stop", "stops")?,
        table(("to_districts", "From this stop to districts"), "district", "centres")?,
    ])
}

fn changes(study: &Study) -> Result<Table> {
    let days = study.per_day();
    let query = format!(
        "SELECT stop_id, from_line_id, to_line_id, min(stop_name) AS stop_name,
                min(from_line_name) AS from_line_name, min(to_line_name) AS to_line_name,
                round(sum(riders) / {days}, 1) AS riders, round(sum(riders * wait_minutes) / sum(riders), 1) AS wait_minutes
         FROM changes GROUP BY 1, 2, 3
         HAVING max(cards) >= {FEWEST_RIDERS_SHOWN} AND sum(changes.riders) >= {FEWEST_RIDERS_SHOWN} ORDER BY 7 DESC, 1, 2, 3"
    );
    Ok(Table::new(
        ("changes", "Where people change"),
        format!(
            "The wait includes any walk. A change that never had {FEWEST_RIDERS_SHOWN} different riders on one day is left out."
        ),
        &[
            ("stop_name", "At", Text),
            ("from_line_name", "From", Line),
            ("to_line_name", "To", Line),
            ("riders", "Riders a day", Count),
            ("wait_minutes", "Wait, min", Decimal),
            ("stop_id", "stop_id", Key),
            ("from_line_id", "from_line_id", Key),
            ("to_line_id", "to_line_id", Key),
        ],
        study.rows(&query, &[])?,
    ))
}
