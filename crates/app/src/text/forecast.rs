//! A date's forecast, as a table.

use elbowroom_model::counted;
use elbowroom_router::ForecastAnswer;

use super::aligned::aligned;
use super::directions::chance;
use crate::forecast::DateForecast;

const HEADER: [&str; 10] = [
    "Trip",
    "Line",
    "Stop",
    "Leaves",
    "Riders",
    "8 days in 10",
    "Of room",
    "Seat",
    "Full",
    "Source",
];

pub fn forecast(forecast: &DateForecast) -> String {
    let ForecastAnswer { date, day_type, season, trips, .. } = &forecast.answer;
    let season = season.as_ref().map(|name| format!(", in {name}")).unwrap_or_default();
    let day = date.format("%A %Y-%m-%d");
    let heading = format!("{day} (as a {day_type}{season}): {}", counted(trips.len(), "trip"));
    if trips.is_empty() {
        return heading;
    }
    let rows = forecast.rows().map(|(trip, stop)| {
        let range = stop.load_p10.zip(stop.load_p90);
        // Only a trip's last stop has a certain seat, and nobody gets on there.
        let [seat, full] = [stop.seat_chance, stop.full_chance]
            .map(|it| it.filter(|_| stop.seat_chance != Some(1.0)).map(chance).unwrap_or_default());
        vec![
            trip.trip_id.clone(),
            trip.line_id.clone(),
            stop.stop_id.clone(),
            stop.departure_time.format("%H:%M").to_string(),
            stop.load.map(|load| format!("{load:.1}")).unwrap_or_default(),
            range.map(|(low, high)| format!("{low:.0} to {high:.0}")).unwrap_or_default(),
            format!("{:.0}%", 100.0 * stop.load_factor),
            seat,
            full,
            stop.source.to_owned(),
        ]
    });
    let key = "Seat and Full are the chances that it leaves the stop with a seat free, and full.";
    format!("{heading}\n{key}\n\n{}", aligned(&HEADER, rows))
}
