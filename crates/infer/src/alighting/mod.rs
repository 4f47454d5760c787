//! The stage by line: a probability for each stop at which a party may have got off.
//!
//! A tap-out settles the matter ([`exits`]). Without one, each clue names a place. It is trusted as
//! far as such clues have proved true at that distance from the line ([`trust`]), and the trusted
//! share of the party goes to the stops from which the place is easiest to reach. What is not
//! trusted passes to the next clue, and in the end to where similar riders got off ([`flows`]).
//! That is [`weigh`], and [`choices`] does its arithmetic.
//!
//! The party's leg names the likeliest stop. Its run's load takes all the stops, each by its
//! probability, so errors that differ from rider to rider cancel out there.
//!
//! Similar riders are those whose exits or chains are known, and the [`counted`] ones. Where they are
//! few, a [`gravity`] model stands in. It sends riders to the stops from which others come back
//! ([`mirror`]), as far as the city's rides usually go.
//!
//! Nothing here is trained beforehand. Trust is fitted to a sample of the day's own parties
//! ([`fit`]), and flows to each line's own. [`line`] takes one line through the stage.

mod choices;
mod counted;
mod density;
mod exits;
mod fit;
mod flows;
mod gravity;
mod lanes;
mod line;
mod mirror;
mod moves;
mod onboard;
mod starts;
mod trust;
mod weigh;

pub(crate) use density::BoardingDensity;
pub(crate) use fit::{Example, fit};
pub use flows::FlowCell;
pub(crate) use flows::{DAY_PARTS, day_part};
pub use line::{BandFlow, LineDay};
pub(crate) use line::{Knowledge, infer_line};
