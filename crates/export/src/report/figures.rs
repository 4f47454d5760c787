//! The report's numbers, from SQL.

use chrono::NaiveDate;
use elbowroom_model::{CrowdingLevels, Result};
use elbowroom_store::DayReport;
use serde::Deserialize;

use crate::Scope;

/// A run is crowded once it is this full: where riders are told that it is packed.
pub(crate) const CROWDED: f64 = CrowdingLevels::DEFAULT.start_of(elbowroom_model::Crowding::Packed);
/// Hours count on past midnight to the end of the service day.
pub(crate) const HOURS: std::ops::Range<usize> = 3..27;

const LISTED_LINES: usize = 12;
const PROFILED_LINES: usize = 6;
const LISTED_RUNS: usize = 10;

/// Each run at its fullest stop, with the hour in which it set out. The first release stored no
/// `load_factor`.
const PEAKS: &str = "
    WITH ranked AS (
        SELECT run_id, line_id, pattern_id, vehicle_id, stop_id, departure_time, load, capacity,
               load / capacity AS load_factor,
               min(departure_time) OVER (PARTITION BY run_id) AS start,
               row_number() OVER (PARTITION BY run_id ORDER BY load DESC, position) AS place
        FROM day_loads)
    SELECT r.*, coalesce(s.stop_name, r.stop_id) AS stop_name, coalesce(l.line_name, r.line_id) AS line_name,
           l.long_name, p.headsign, (date_part('hour', start) + 21) % 24 + 3 AS hour
    FROM ranked r
    LEFT JOIN stops s ON s.stop_id = r.stop_id
    LEFT JOIN lines l ON l.line_id = r.line_id
    LEFT JOIN patterns p ON p.pattern_id = r.pattern_id AND p.position = 0
    WHERE place = 1";

/// Riders a day, by the hour of the service day.
pub(crate) struct Ridership {
    pub date: NaiveDate,
    pub by_hour: [f64; HOURS.end],
}

impl Ridership {
    pub(crate) fn total(&self) -> f64 {
        self.by_hour.iter().sum()
    }
}

/// Boardings come from taps, and from counters where there are no taps or they have expired.
pub(crate) fn ridership(scope: &Scope, day: &DayReport) -> Result<Ridership> {
    #[derive(Deserialize)]
    struct Hour {
        hour: usize,
        riders: f64,
    }
    scope.focus(&["legs", "loads"], &[day.date])?;
    let from_loads = if day.expired {
        "true"
    } else if day.counts > 0 {
        "source = 'counts'"
    } else {
        "false"
    };
    let query = format!(
        "SELECT (date_part('hour', time) + 21) % 24 + 3 AS hour, sum(riders) AS riders
         FROM (SELECT board_time AS time, weight AS riders FROM day_legs
               UNION ALL SELECT departure_time, boardings FROM day_loads WHERE {from_loads})
         WHERE time IS NOT NULL AND riders IS NOT NULL GROUP BY 1"
    );
    let mut by_hour = [0.0; HOURS.end];
    for Hour { hour, riders } in scope.database.rows(&query, &[])? {
        by_hour[hour] = riders;
    }
    Ok(Ridership { date: day.date, by_hour })
}

#[derive(Default)]
pub(crate) struct Crowding {
    pub runs: u64,
    pub crowded_runs: u64,
    /// The fullest first.
    pub lines: Vec<Line>,
    pub fullest_runs: Vec<Peak>,
    pub profiles: Vec<LoadProfile>,
}

#[derive(Deserialize)]
pub(crate) struct Line {
    line_id: String,
    pub line_name: String,
    pub long_name: Option<String>,
    pub runs: u64,
    pub crowded_runs: u64,
    pub mean_peak: f64,
    /// The load factor of the fullest run that set out in each hour.
    #[serde(skip)]
    pub by_hour: [Option<f64>; HOURS.end],
}

#[derive(Deserialize)]
pub(crate) struct Peak {
    pub line_name: String,
    pub headsign: Option<String>,
    pub vehicle_id: Option<String>,
    pub stop_name: String,
    pub departure_time: Option<chrono::NaiveDateTime>,
    pub load: f64,
    pub capacity: f64,
}

/// A line's fullest direction, in its fullest hour.
#[derive(Deserialize)]
pub(crate) struct LoadProfile {
    pattern_id: String,
    pub line_name: String,
    pub headsign: Option<String>,
    pub hour: usize,
    pub runs: u64,
    pub capacity: f64,
    #[serde(skip)]
    pub stops: Vec<ProfileStop>,
}

#[derive(Deserialize)]
pub(crate) struct ProfileStop {
    pub stop_name: String,
    pub in_hour: Option<f64>,
    pub all_day: f64,
}

pub(crate) fn crowding(scope: &Scope, date: NaiveDate) -> Result<Crowding> {
    scope.focus(&["loads"], &[date])?;
    scope.database.add_answer("peaks", PEAKS)?;
    let query = format!(
        "SELECT line_id, line_name, long_name, count(*) AS runs, avg(load_factor) AS mean_peak,
                count(*) FILTER (WHERE load_factor >= {CROWDED}) AS crowded_runs
         FROM peaks GROUP BY 1, 2, 3 ORDER BY crowded_runs DESC, mean_peak DESC, line_id"
    );
    let mut lines: Vec<Line> = scope.database.rows(&query, &[])?;
    let runs = lines.iter().map(|line| line.runs).sum();
    let crowded_runs = lines.iter().map(|line| line.crowded_runs).sum();
    lines.truncate(LISTED_LINES);
    lines.iter_mut().try_for_each(|line| add_hours(scope, line))?;
    let profiles = lines.iter().take(PROFILED_LINES).map(|line| load_profile(scope, line));
    let profiles = profiles.filter_map(Result::transpose).collect::<Result<_>>()?;
    let query =
        format!("SELECT * FROM peaks ORDER BY load_factor DESC, run_id LIMIT {LISTED_RUNS}");
    Ok(Crowding {
        runs,
        crowded_runs,
        lines,
        fullest_runs: scope.database.rows(&query, &[])?,
        profiles,
    })
}

fn add_hours(scope: &Scope, line: &mut Line) -> Result<()> {
    #[derive(Deserialize)]
    struct Hour {
        hour: usize,
        load_factor: f64,
    }
    let query = "SELECT hour, max(load_factor) AS load_factor FROM peaks
                 WHERE line_id = $1 AND hour IS NOT NULL GROUP BY 1";
    for Hour { hour, load_factor } in scope.database.rows(query, &[&line.line_id])? {
        line.by_hour[hour] = Some(load_factor);
    }
    Ok(())
}

fn load_profile(scope: &Scope, line: &Line) -> Result<Option<LoadProfile>> {
    let fullest = "
        SELECT pattern_id, line_name, headsign, hour, count(*) AS runs, avg(capacity) AS capacity,
               avg(load_factor) AS fullness
        FROM peaks WHERE line_id = $1 AND hour IS NOT NULL GROUP BY 1, 2, 3, 4
        ORDER BY fullness DESC, pattern_id, hour LIMIT 1";
    let Some(mut profile) = scope.database.rows::<LoadProfile>(fullest, &[&line.line_id])?.pop()
    else {
        return Ok(None);
    };
    let along = format!(
        "SELECT min(coalesce(s.stop_name, l.stop_id)) AS stop_name, avg(l.load) AS all_day,
                avg(l.load) FILTER (WHERE p.hour = {}) AS in_hour
         FROM day_loads l JOIN peaks p ON p.run_id = l.run_id LEFT JOIN stops s ON s.stop_id = l.stop_id
         WHERE l.pattern_id = $1 GROUP BY l.position ORDER BY l.position",
        profile.hour
    );
    profile.stops = scope.database.rows(&along, &[&profile.pattern_id])?;
    Ok(Some(profile))
}
