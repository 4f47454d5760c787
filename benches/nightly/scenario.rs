//! A scenario in which the busiest line loses every other trip.

use std::collections::HashSet;
use std::fs::{self, File};
use std::path::Path;

use crate::city::City;
use crate::cost::{compare, measure};
use crate::{REPEATS, Result, TAPS};

pub(crate) fn compare_with_night(feed: &Path, folder: &Path) -> Result<()> {
    let network = folder.join("timetabled.toml");
    fs::write(&network, format!("output = 'network'\n[network]\ngtfs = {feed:?}\n"))?;
    let city = City::simulate(&network, "timetabled", TAPS, 1)?;
    city.run_afresh(&[])?;
    let date = city.first_column("SELECT min(service_date) FROM runs")?.concat();
    let busiest = "SELECT line_id FROM runs GROUP BY 1 ORDER BY sum(boardings) DESC LIMIT 1";
    let trips = city.first_column(&format!(
        "SELECT trip_id FROM runs WHERE line_id = ({busiest}) ORDER BY pattern_id, start_time"
    ))?;
    let new_feed = folder.join("fewer-trips");
    zip::ZipArchive::new(File::open(feed)?)?.extract(&new_feed)?;
    let cut = HashSet::from_iter(trips.into_iter().step_by(2));
    for table in ["trips.txt", "stop_times.txt"] {
        remove_trips(&new_feed.join(table), &cut)?;
    }
    let scenario = || {
        let flags = ["--date", &date, "--to", "tried", "--gtfs"];
        measure(city.command("scenario").args(flags).arg(&new_feed))
    };
    compare(
        ("A scenario for 1.6 million taps", &scenario),
        ("that night", &|| city.run_afresh(&[])),
        REPEATS,
    )
}

fn remove_trips(table: &Path, trip_ids: &HashSet<String>) -> Result<()> {
    let contents = fs::read(table)?;
    let mut reader = csv::Reader::from_reader(contents.as_slice());
    let mut writer = csv::Writer::from_path(table)?;
    let header = reader.headers()?;
    let trip_id = header.iter().position(|name| name == "trip_id").ok_or("no trip_id")?;
    writer.write_record(header)?;
    for row in reader.records() {
        let row = row?;
        if !trip_ids.contains(&row[trip_id]) {
            writer.write_record(&row)?;
        }
    }
    Ok(writer.flush()?)
}
