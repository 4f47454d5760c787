//! What the other Elbowroom crates share: the network and its timetable, the degree formulas,
//! and the stored snapshot. It has no engine.
//!
//! This crate is internal to Elbowroom. Programs use `elbowroom-router`.

mod calendar;
mod degree;
mod error;
mod geo;
mod ids;
mod matrices;
mod network;
mod occupancy;
mod reject;
pub mod store;
pub mod tables;
mod timetable;

pub use calendar::{Calendar, DayType, Period, SERVICE_DAY_START, instant_of, service_date};
pub use degree::{Aggregate, Degree, Degrees, Preference, Walking};
pub use error::{Context, Error, Result};
pub use geo::{LatLon, StopIndex};
pub use ids::{LineIx, PatternIx, ServiceIx, StopIx, TimingIx, TripIx};
pub use matrices::{PatternRides, Ride, Rides, Walk, Walks};
pub use network::{Line, Network, Pattern, PatternStop, Stop, StopKind};
pub use occupancy::{Estimate, Forecast, Profile, Source};
pub use reject::RejectReason;
pub use timetable::{Service, StopTime, Timetable, Transfer, TransferRule, Trip, gtfs_origin};
