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
            if !trip.is_headway_only && self.has(trip) {
                let hops = match self.data.forecast_day_type(dated.trip, dated.date)? {
                    Some(day_type) => self.data.forecast(day_type)?.hops(dated.trip),
                    None => &[],
                };
                let stops = self.coming_stops(dated, hops);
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
