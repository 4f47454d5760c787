//! The few messages of GTFS-Realtime 2.0 that the feed uses, with the specification's tags.
//! Declaring them here spares users the Protocol Buffers compiler.

use prost::{Enumeration, Message};

#[derive(Message)]
pub(crate) struct FeedMessage {
    #[prost(message, required, tag = "1")]
    pub header: FeedHeader,
    #[prost(message, repeated, tag = "2")]
    pub entity: Vec<FeedEntity>,
}

#[derive(Message)]
pub(crate) struct FeedHeader {
    #[prost(string, required, tag = "1")]
    pub gtfs_realtime_version: String,
    #[prost(enumeration = "Incrementality", required, tag = "2")]
    pub incrementality: i32,
    #[prost(uint64, required, tag = "3")]
    pub timestamp: u64,
}

#[derive(Message)]
pub(crate) struct FeedEntity {
    #[prost(string, required, tag = "1")]
    pub id: String,
    #[prost(message, required, tag = "3")]
    pub trip_update: TripUpdate,
}

#[derive(Message)]
pub(crate) struct TripUpdate {
    #[prost(message, required, tag = "1")]
    pub trip: TripDescriptor,
    #[prost(message, repeated, tag = "2")]
    pub stop_time_update: Vec<StopTimeUpdate>,
}

#[derive(Message)]
pub(crate) struct TripDescriptor {
    #[prost(string, required, tag = "1")]
    pub trip_id: String,
    #[prost(string, optional, tag = "2")]
    pub start_time: Option<String>,
    #[prost(string, required, tag = "3")]
    pub start_date: String,
    #[prost(string, required, tag = "5")]
    pub route_id: String,
    #[prost(uint32, optional, tag = "6")]
    pub direction_id: Option<u32>,
}

#[derive(Message)]
pub(crate) struct StopTimeUpdate {
    #[prost(uint32, required, tag = "1")]
    pub stop_sequence: u32,
    #[prost(string, required, tag = "4")]
    pub stop_id: String,
    #[prost(enumeration = "ScheduleRelationship", required, tag = "5")]
    pub schedule_relationship: i32,
    #[prost(enumeration = "OccupancyStatus", required, tag = "7")]
    pub departure_occupancy_status: i32,
}

#[derive(Debug, Clone, Copy, Enumeration)]
pub enum Incrementality {
    FullDataset = 0,
}

#[derive(Debug, Clone, Copy, Enumeration)]
pub enum ScheduleRelationship {
    /// What the specification asks for where there is an occupancy but no predicted time.
    NoData = 2,
}

#[derive(Debug, Clone, Copy, Enumeration)]
pub enum OccupancyStatus {
    Empty = 0,
    ManySeatsAvailable = 1,
    FewSeatsAvailable = 2,
    StandingRoomOnly = 3,
    CrushedStandingRoomOnly = 4,
    Full = 5,
    NoDataAvailable = 7,
}
