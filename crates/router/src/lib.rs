//! Routes that weigh length, transfers and crowding, on a snapshot that `elbowroom run` published.

mod answer;
mod crowding;
mod deadline;
mod error;
mod geojson;
mod legs;
mod places;
mod plan;
mod query;
mod router;
mod time;

pub use answer::{Label, Route, RouteAnswer};
pub use crowding::crowding_words;
pub use error::{Error, ErrorKind, Result};
pub use legs::{Leg, OtherLine, RideLeg, WalkLeg, Waypoint};
pub use places::StopMatch;
pub use plan::{Journey, JourneyLeg, PlanAnswer, PlanOptions, PlanQuery, TimedRide, TimedWalk};
pub use query::{Algorithm, FuzzyPenalty, LengthUnit, RouteOptions, RouteQuery};
pub use router::Router;
pub use time::Time;
