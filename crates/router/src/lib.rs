//! Routes that weigh length, transfers and crowding, on a snapshot that `elbowroom run` published.
//!
//! ```
//! # mod support { include!(concat!(env!("CARGO_MANIFEST_DIR"), "/tests/support/mod.rs")); }
//! # let scratch = tempfile::tempdir()?;
//! # std::env::set_current_dir(&scratch)?;
//! # let city = support::City::of("red: Harbour Market Zoo @ 0.9; blue: Harbour Park Hill Zoo @ 0.1");
//! # city.publish("derived/city".as_ref());
//! use elbowroom_router::{RouteQuery, Router};
//!
//! let (router, at) = (&Router::open("derived/city")?, "2024-05-06T08:00".parse()?);
//! let answers = std::thread::scope(|threads| {
//!     ["Market", "Zoo"]
//!         .map(|to| threads.spawn(move || router.route(&RouteQuery::new("Harbour", to).at(at))))
//!         .map(|thread| thread.join().unwrap())
//! });
//! let best = &answers[1].clone()?.routes[0];
//! assert_eq!((best.length, best.transfers, best.degree), (3.0, 0, 0.909));
//! # Ok::<(), Box<dyn std::error::Error>>(())
//! ```

#![warn(missing_docs)]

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
mod search;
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
