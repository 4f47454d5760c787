//! From one service day's taps, positions and counts to its legs and loads. It reads no files.
//!
//! A fare system records that a card got on, and seldom where it got off. But people start their
//! next ride near where their last one ended, and go home at night. So a card's other taps are
//! clues to each alighting stop, and the sum of all the riders' likely rides is each vehicle's load.
//! The field calls this *trip chaining*, or origin-destination-transfer (ODX) inference.
//!
//! The modules below stand in the order in which the data flows, and each uses only those above it.
//! [`infer`] runs them. Sums are always taken in an order that the rows' contents fix, so neither
//! the card key nor the number of threads can change a result.

// Every number that shapes a result.
pub mod parameters;

// The network and the timetable, in the form that inference reads.
mod city;

// What passes from stage to stage.
mod records;

// Where it waits in between.
mod spool;

// What is known of the day besides its taps.
mod day;

// The searches for the call at which a row was made.
mod calls;

// Which rows after 03:00 are still the day's.
mod overnight;

// By vehicle: the faults of its devices, and their repair.
mod devices;

// By card: duplicates, companions, and the clues to where each party was going.
mod cards;

// By vehicle again: the runs that it drove, and the stop at which each party got on.
mod runs;

// By line: a probability for each stop at which a party may have got off.
mod alighting;

// By station, behind gates: the same for stations, and then the trains between them.
mod rail;

// By run: the riders on board, with counts and the riders who never tap.
mod loads;

// By card again: which legs make one journey.
mod journeys;

// The stages, one after the other.
mod passes;

pub use alighting::{BandFlow, FlowCell, LineDay};
pub use cards::{Cancellation, CardTrace, Fare, cancelled_fares};
pub use city::{City, Direction, Lines, Point, Projection, Schedule, Stations};
pub use day::{Clock, Day, Rows};
pub use journeys::{JourneyId, Leg, Legs};
pub use loads::{CountedRiders, LoadSource, Scales, StopLoad, counted_riders, run_loads};
pub use overnight::{NightRow, rows_under_way};
pub use parameters::Parameters;
pub use passes::{Inferred, Past, infer};
pub use records::{
    Action, AlightPlace, CardId, Count, Fault, FaultKind, Fix, Method, Named, Origin, Place,
    Reject, Ride, SubVehicle, Tap, TapId, TapTexts, TextPage, TrainRide, VehicleIx, hash_text,
    scramble,
};
pub use runs::Run;
pub use spool::{Budget, Overflow, in_order};
