// A network with its M and D, published as a snapshot. The crate's doc test includes this file too.

use std::path::Path;

use elbowroom_model::{
    Calendar, DayType, Degrees, Estimate, LatLon, Line, LineIx, Network, Pattern, PatternStop,
    Period, Profile, Rides, Stop, StopIx, Timetable, Walking, Walks,
};
use elbowroom_store::tables::{
    RidesWriter, write_network, write_profile, write_timetable, write_walks,
};
use elbowroom_store::{Draft, Output, Report, Rules};

#[derive(Debug, Default)]
pub(crate) struct City {
    pub network: Network,
    pub rides: Rides,
    pub walks: Walks,
    pub profile: Profile,

    pub timetable: Timetable,
    pub report: Report,
}

impl City {
    /// From patterns such as `red: A B C @ 0.9; blue: A C @ 0.1`, each with its occupancy. The
    /// stops lie 2 km apart, in the order in which they are first named.
    pub(crate) fn of(patterns: &str) -> Self {
        let mut city = Self::default();
        for pattern in patterns.split(';') {
            let (line, pattern) = pattern.split_once(':').unwrap();
            let (stops, occupancy) = pattern.split_once('@').unwrap();
            let stops: Vec<_> = stops.split_whitespace().map(|id| city.stop(id)).collect();
            city.add_pattern(line.trim(), &stops);
            let hop =
                Estimate { occupancy: occupancy.trim().parse().unwrap(), ..Estimate::default() };
            city.profile.patterns.push(vec![hop; stops.len() - 1]);
        }
        city.rides = Rides::from_profile(&city.network, &city.profile, &Degrees::default());
        city.walks = Walks::new(&city.network, &Walking::default());
        city
    }

    pub(crate) fn stop(&mut self, id: &str) -> StopIx {
        let stops = &mut self.network.stops;
        StopIx::new(stops.iter().position(|stop| stop.id == id).unwrap_or_else(|| {
            let position = LatLon::new(50.0 + 0.018 * stops.len() as f64, 10.0);
            stops.push(Stop { id: id.into(), name: id.into(), position, ..Stop::default() });
            stops.len() - 1
        }))
    }

    /// A pattern that is a line of its own.
    pub(crate) fn add_pattern(&mut self, id: &str, stops: &[StopIx]) -> &mut Pattern {
        let Network { lines, patterns, .. } = &mut self.network;
        let call = |&stop| PatternStop {
            stop,
            can_board: true,
            can_alight: true,
            metres: 2000.0,
            minutes: 4.0,
            occupancy: None,
        };
        let line = LineIx::new(lines.len());
        let stops = stops.iter().map(call).collect();
        lines.push(Line { id: id.into(), name: id.into(), ..Line::default() });
        patterns.push(Pattern { id: id.into(), line, stops, ..Pattern::default() });
        patterns.last_mut().unwrap()
    }

    /// It writes M for weekdays from 07:00 only, so a query that needs another band fails.
    pub(crate) fn publish(&self, folder: &Path) {
        let output = Output::lock(folder).unwrap();
        let draft = Draft::begin(&output).unwrap();
        let calendar = Calendar::default();
        let period = Period { day_type: DayType::Weekday, band: 1 };
        write_network(&draft, "", &self.network).unwrap();
        write_walks(&draft, &self.network, &self.walks).unwrap();
        write_timetable(&draft, "", &self.network, Some(&self.timetable)).unwrap();
        write_profile(&draft, &self.network, &calendar, period, &self.profile).unwrap();
        RidesWriter::new(&self.network, &calendar).write(&draft, period, &self.rides).unwrap();
        let timezone = elbowroom_model::Timezone::utc();
        let walking = Walking::default();
        let degrees = Degrees::default();
        draft
            .publish(
                Rules { timezone, calendar, walking, degrees, standards: Default::default() },
                self.report.clone(),
            )
            .unwrap();
    }
}
