//! What passes from stage to stage.
//!
//! The day's input is [`Tap`]s, [`Count`]s and the vehicles' [`Fix`]es. Taps of those who got
//! on together become a [`Party`], which becomes a [`Boarding`] once its line and run are known,
//! and ends as an [`Outcome`]: a [`Ride`], or the reason why it has none. Meanwhile each tap waits
//! as a [`Member`], to become a leg or a reject.
//!
//! Times are seconds from the service date's GTFS origin, which is midnight on all but two days a year.

mod copies;
mod fault;
mod hash;
mod ids;
mod input;
mod outcome;
mod party;
mod tap_id;
mod track;

pub(crate) use copies::drop_copies;
pub use fault::{Action, Fault, FaultKind};
pub use hash::{hash_text, scramble};
pub use ids::{CardId, Origin, SubVehicle, VehicleIx};
pub(crate) use ids::{PartyId, fleet_order, rows_of};
pub(crate) use input::StopMargin;
pub use input::{AlightPlace, Count, Named, Place, Reject, Tap};
pub(crate) use outcome::{Member, Outcome, Role};
pub use outcome::{Method, Ride, TrainRide};
pub(crate) use party::{Boarding, Clue, ClueKind, Exit, OnRun, Party, StartHints};
pub use tap_id::{TapId, TapTexts, TextPage};
pub use track::Fix;
pub(crate) use track::{Track, Tracks};
