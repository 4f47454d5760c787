//! From past days' loads to the load that a rider should expect on a date, and its spread. It reads
//! no files.
//!
//! A *hop* is a pattern's way from one stop to the next. A *forecast* is the load to expect on each
//! hop of a scheduled trip. A *profile* is the same for each band of each day type, and the rides of
//! M follow from that.
//!
//! A [`Forecaster`] reduces each day's loads to a [`Digest`], which the caller may keep. The
//! [`History`] tells which past days are of a date's *season*, and only a bounded number of those
//! are read. [`predict`] fits each season that is to come, and gives tables and an [`Outlook`], from
//! which any date's forecast follows. Sums are taken in an order that the loads alone fix.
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

// One day's loads, run by run.
mod digest;

// What a feed ran on each day, and how two such days differ.
mod timetables;

// Which past days a date is forecast from.
mod seasons;

// The level and the weekly pattern of one series of days.
mod series;

// The same for the city and for each line.
mod levels;

// Means of occupancies, and how far to trust them.
mod sample;

// The occupancy of each hop, by band.
mod profile;

// The vehicles that drive each trip.
mod fleet;

// How far loads stray from their forecasts.
mod spread;

// Each trip's past loads, added up.
mod sums;

// What similar trips and earlier days say of a trip.
mod priors;

// The load of each hop, by trip.
mod trips;

// All of that for one season.
mod fit;

// From a season's tables to the forecast of one date.
mod outlook;

// The seasons that are to come.
mod prediction;

// The same for another version of the feed, from the current forecast alone.
mod carried;

// How well earlier days predict the last one, in several ways.
mod check;

// How well they predict each of many days, and how true the spread is.
mod backtest;

pub use backtest::{Accuracy, Backtest, ChanceBin, DayScore, Scores, score};
pub use carried::Carrier;
pub use check::{ForecastCheck, check};
pub use digest::{Digest, HopCell, RunCell};
pub use fit::TripTable;
pub use fleet::Room;
pub use forecaster::{Forecaster, Settings};
pub use hops::HopLoad;
pub use outlook::{Outlook, on_weekday};
pub use parameters::Parameters;
pub use prediction::{Prediction, predict};
pub use seasons::{History, PastDay, Season};
pub use service::own_day_types;
pub use spread::{HopSpread, TripDetail};
pub use successors::{SuccessorHops, successors};
pub use timetables::{Departure, TimetableCell, Timetables};
