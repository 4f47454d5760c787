//! The forecast occupancy of the coming trips, as a GTFS-Realtime feed.
//!
//! GTFS-Realtime is the Protocol Buffers format that journey planners poll for news of a timetable's
//! trips. This feed predicts no times: it gives an occupancy status for each stop that a trip has
//! yet to leave.

mod messages;

use std::ops::Range;

use elbowroom_model::{
    Crowding, CrowdingLevels, DatedTrip, Estimate, Result, Source, Timetable, Trip, UnixTime,
    bare_id, clock_time,
};
use elbowroom_router::internal::TransitData;
use prost::Message;

use messages::{
    FeedEntity, FeedHeader, FeedMessage, Incrementality, OccupancyStatus, ScheduleRelationship,
    StopTimeUpdate, TripDescriptor, TripUpdate,
};

/// A vehicle seen with less than this share of its capacity on board is called empty.
const EMPTY_BELOW: f64 = 0.02;

pub(crate) struct Feed<'a> {
    pub data: &'a TransitData,
    /// The one GTFS feed to report on. Its consumers know its ids without its name.
    pub only: Option<&'a str>,
    pub timetable: &'a Timetable,
    pub levels: CrowdingLevels,
    /// The feed holds the trips that are under way at its start, or begin within it.
    pub window: Range<UnixTime>,
}

impl Feed<'_> {
    pub(crate) fn trips(&self) -> Result<Vec<FeedEntity>> {
        let mut entities = Vec::new();
        let times = self.window.start..=self.window.end + -1;
        for dated in self.timetable.trips_under_way(times, self.data.rules().timezone) {
            let trip = &self.timetable.trips[dated.trip];
            // A trip that only keeps a headway has no scheduled start to be known by, and the format
            // takes no news of one without predicted times.
            if !trip.is_headway_only && self.has(trip) && self.data.serves(dated.date) {
                let hops = self.data.hops_on(dated.trip, dated.date)?;
                let stops = self.coming_stops(dated, &hops);
                entities.extend((!stops.is_empty()).then(|| self.entity(dated, stops)));
            }
        }
        Ok(entities)
    }

    pub(crate) fn encode(&self, entity: Vec<FeedEntity>) -> Vec<u8> {
        let header = FeedHeader {
            gtfs_realtime_version: "2.0".to_owned(),
            incrementality: Incrementality::FullDataset.into(),
            timestamp: self.window.start.0.try_into().unwrap_or(0),
        };
        FeedMessage { header, entity }.encode_to_vec()
    }

    fn has(&self, trip: &Trip) -> bool {
        let network = self.data.network();
        self.only.is_none_or(|feed| network.lines[network.patterns[trip.pattern].line].feed == feed)
    }

    fn id(&self, id: &str) -> String {
        bare_id(self.only.unwrap_or_default(), id).to_owned()
    }

    /// The stops that the trip has yet to depart from. It never departs from its last.
    fn coming_stops(&self, dated: DatedTrip<UnixTime>, hops: &[Estimate]) -> Vec<StopTimeUpdate> {
        let network = self.data.network();
        let pattern = &network.patterns[self.timetable.trips[dated.trip].pattern];
        let calls = pattern.stops.iter().zip(dated.stop_times(self.timetable));
        calls
            .take(pattern.hops())
            .enumerate()
            .filter(|(_, (_, time))| dated.start + time.departure >= self.window.start)
            .map(|(position, (call, time))| StopTimeUpdate {
                stop_sequence: time.sequence,
                stop_id: self.id(&network.stops[call.stop].id),
                schedule_relationship: ScheduleRelationship::NoData.into(),
                departure_occupancy_status: self.status(hops.get(position)).into(),
            })
            .collect()
    }

    fn status(&self, hop: Option<&Estimate>) -> OccupancyStatus {
        use OccupancyStatus::*;
        let Some(hop) = hop.filter(|hop| hop.source != Source::Assumed) else {
            return NoDataAvailable;
        };
        if hop.occupancy < EMPTY_BELOW && hop.source <= Source::Band {
            return Empty;
        }
        match self.levels.of(hop.occupancy) {
            Crowding::SeatsFree => ManySeatsAvailable,
            Crowding::FewSeats => FewSeatsAvailable,
            Crowding::StandingRoom => StandingRoomOnly,
            Crowding::Packed => CrushedStandingRoomOnly,
            Crowding::Full => Full,
        }
    }

    fn entity(&self, dated: DatedTrip<UnixTime>, stops: Vec<StopTimeUpdate>) -> FeedEntity {
        let trip = &self.timetable.trips[dated.trip];
        let pattern = &self.data.network().patterns[trip.pattern];
        let start_date = dated.date.format("%Y%m%d").to_string();
        let start_time = clock_time(trip.start);
        let id = format!("{start_date} {start_time} {}", trip.id);
        let trip = TripDescriptor {
            trip_id: self.id(&trip.id),
            // The departures of a frequency share their id, and only this tells them apart.
            start_time: trip.from_frequency.then_some(start_time),
            start_date,
            route_id: self.id(&self.data.network().lines[pattern.line].id),
            direction_id: pattern.direction.parse().ok().filter(|&direction| direction <= 1),
        };
        FeedEntity { id, trip_update: TripUpdate { trip, stop_time_update: stops } }
    }
}

#[cfg(test)]
mod tests {
    use std::sync::Arc;

    use elbowroom_model::{
        Clock, DAY, DayType, Forecast, Line, Network, Pattern, PatternStop, Service, Stop,
        StopTime, Timezone, Walks,
    };
    use elbowroom_router::internal::RoutingRules;

    use super::*;

    /// One service on Monday 6 May 2024, with a trip at 24:30 and another at 24:40. Each has two
    /// hops of ten minutes: the first is 10% full, and the second 90%.
    fn night_line() -> TransitData {
        let call = PatternStop {
            stop: Default::default(),
            can_board: true,
            can_alight: true,
            metres: 0.0,
            minutes: 0.0,
            occupancy: None,
        };
        let network = Network {
            stops: vec![Stop::default()],
            lines: vec![Line::default()],
            patterns: vec![Pattern { stops: vec![call; 3], ..Pattern::default() }],
        };
        let time = |sequence: u32| {
            let seconds = 600 * sequence as i32;
            StopTime { arrival: seconds, departure: seconds, sequence, headsign: None }
        };
        let trip =
            |minute| Trip { start: DAY + 60 * minute, from_frequency: true, ..Trip::default() };
        let added = vec!["2024-05-06".parse().unwrap()];
        let timetable = Timetable {
            services: vec![Service { added, ..Service::default() }],
            trips: vec![trip(30), trip(40)],
            timings: vec![(0..3).map(time).collect()],
            ..Timetable::default()
        };
        let hop =
            |occupancy| Estimate { occupancy, source: Source::Observed, ..Estimate::default() };
        let forecast = Arc::new(Forecast { trips: vec![vec![hop(0.1), hop(0.9)]; 2] });
        let rules = RoutingRules::new(Timezone::named("Asia/Tokyo").unwrap());
        let walks = Walks::new(&network, &rules.walking);
        TransitData::new(network.into(), walks.into(), rules)
            .with_timetable(timetable.into(), Some(DayType::ALL.map(|_| forecast.clone())))
            .unwrap()
    }

    #[test]
    fn the_feed_has_the_stops_still_ahead_of_trips_that_start_before_the_window_ends() {
        let data = night_line();
        let tuesday = data.rules().timezone.origin_of("2024-05-07".parse().unwrap());
        let between = |from: i32, to: i32| {
            let (timetable, levels) = (data.timetable().unwrap(), CrowdingLevels::DEFAULT);
            let window = tuesday + 60 * from..tuesday + 60 * to;
            let trips =
                Feed { data: &data, only: None, timetable, levels, window }.trips().unwrap();
            Vec::from_iter(trips.into_iter().map(|entity| {
                let TripUpdate { trip, stop_time_update: stops } = entity.trip_update;
                assert_eq!(trip.start_date, "20240506");
                let statuses = stops.iter().map(|stop| stop.departure_occupancy_status);
                (trip.start_time.unwrap(), Vec::from_iter(statuses))
            }))
        };
        let roomy = i32::from(OccupancyStatus::ManySeatsAvailable);
        let packed = i32::from(OccupancyStatus::CrushedStandingRoomOnly);
        let [first, second] = ["24:30:00", "24:40:00"].map(String::from);
        assert_eq!(between(0, 30), []);
        assert_eq!(between(0, 40), [(first.clone(), vec![roomy, packed])]);
        assert_eq!(between(31, 41), [(first, vec![packed]), (second, vec![roomy, packed])]);
        assert_eq!(between(51, 90), []);
    }
}
