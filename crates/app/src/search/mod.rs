//! The router's searches, as requests.
//!
//! The router has each option's default and knows its valid values, since it is a library of its
//! own. A request gives the options their names, and tells which of them is at fault.

mod at;
mod ends;
mod pairs;
mod plan;
mod restrictions;
mod route;
mod searcher;
mod travel;

pub use at::At;
pub use ends::Ends;
pub use pairs::{Pair, Refusal};
pub use plan::{PlanChoices, PlanRequest, Planned};
pub use restrictions::RestrictionChoices;
pub use route::{CostChoices, PaperChoices, RouteChoices, RouteRequest};
pub use searcher::{Search, Searcher};
pub use travel::{MatrixChoices, MatrixRequest, ReachChoices, ReachRequest, TravelChoices};
