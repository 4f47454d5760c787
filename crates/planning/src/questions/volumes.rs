//! The riders on each hop, for the map.

use serde::{Deserialize, Serialize};

use crate::answer::Answer;
use crate::error::Result;
use crate::study::Study;
use crate::table::Kind::{Count, Key, LoadFactor};
use crate::table::Table;

#[derive(Serialize, Deserialize)]
struct Hop {
    pattern_id: String,
    position: usize,
    riders: f64,
    /// `None` on a line whose riders are on no run.
    load_factor: Option<f64>,
}

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let days = study.per_day();
    let [loads, flows] = ["loads", "flows"].map(|name| study.table(name));
    let query = format!(
        "WITH by_trip AS (
             SELECT pattern_id, position, sum(load) AS riders, avg(load_factor) AS load_factor FROM {loads}
             GROUP BY 1, 2, CAST(coalesce(scheduled_time, date_trunc('hour', departure_time)) AS TIME)
             UNION ALL SELECT pattern_id, position, riders, NULL FROM {flows})
         SELECT pattern_id, position, round(sum(riders) / {days}, 1) AS riders, round(max(load_factor), 3) AS load_factor
         FROM by_trip GROUP BY 1, 2 HAVING sum(by_trip.riders) > 0 ORDER BY 1, 2"
    );
    let table = Table::of(
        ("hops", "Riders on each hop"),
        "A hop leaves the stop at its position.",
        &[
            ("pattern_id", "pattern_id", Key),
            ("position", "position", Key),
            ("riders", "Riders a day", Count),
            ("load_factor", "Fullest trip", LoadFactor),
        ],
        study.rows::<Hop>(&query, &[])?,
    )?;
    Ok(Answer { tables: vec![table], ..Answer::new("How many ride on each hop?") })
}
