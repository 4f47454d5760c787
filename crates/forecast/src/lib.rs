//! From past days' loads to the occupancy that a rider should expect. It reads no files.
//!
//! A *hop* is a pattern's way from one stop to the next. Its *profile* is its usual occupancy in
//! each band of each day type, and the rides of M follow from that. A *forecast* is the same for
//! one scheduled trip.
//!
//! A [`Forecaster`] reduces each day's loads to a [`Digest`], which the caller may keep.
//! [`Evidence`] adds digests up one at a time, so memory does not grow with the number of days, and
//! gives an [`Outlook`]. Sums are taken in the order in which loads and days are given.
//!
//! Each module below uses only those above it. This crate is internal to Elbowroom.

// Every number that shapes a result.
mod parameters;

// One number for each hop, and one run's load on one.
mod hops;

// Which of today's hops an earlier network's have become.
mod successors;

// Which services run on which day types, and which patterns in which periods.
mod service;

// Today's network, timetable and settings.
mod forecaster;

// Which scheduled trip a run was.
mod matching;

// Means, and how far to trust them.
mod sample;

// One day's loads, summed up.
mod digest;

// Many days', by band.
mod profile;

// Many days', by trip.
mod trips;

// Both together, and what follows from them.
mod evidence;

// How well earlier days predict a later one.
mod check;

pub use check::{ForecastCheck, check};
pub use digest::{BandCell, Digest, TripCell};
pub use evidence::{Evidence, Outlook};
pub use forecaster::Forecaster;
pub use hops::HopLoad;
pub use parameters::Parameters;
pub use service::own_day_types;
pub use successors::{SuccessorHops, successors};
