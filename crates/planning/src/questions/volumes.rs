//! The riders on each hop, for the map.

use crate::answer::Kind::{Count, Key, LoadFactor};
use crate::answer::{Answer, Table};
use crate::error::Result;
use crate::study::Study;

pub(super) fn answer(study: &Study) -> Result<Answer> {
    let days = study.per_day();
    let query = format!(
        "WITH by_trip AS (
             SELECT pattern_id, position, sum(load) AS riders, avg(load_factor) AS load_factor FROM loads
             GROUP BY 1, 2, CAST(coalesce(scheduled_time, date_trunc('hour', departure_time)) AS TIME)
             UNION ALL SELECT pattern_id, position, riders, NULL FROM flows)
         SELECT pattern_id, position, round(sum(riders) / {days}, 1) AS riders, round(max(load_factor), 3) AS load_factor
         FROM by_trip GROUP BY 1, 2 HAVING sum(by_trip.riders) > 0 ORDER BY 1, 2"
    );
    let table = Table::new(
        ("hops", "Riders on each hop"),
        "A hop leaves the stop at its position.",
        &[
            ("pattern_id", "pattern_id", Key),
            ("position", "position", Key),
            ("riders", "Riders a day", Count),
            ("load_factor", "Fullest trip", LoadFactor),
        ],
        study.rows(&query, &[])?,
    );
    Ok(Answer { tables: vec![table], ..Answer::new("How many ride on each hop?") })
}
