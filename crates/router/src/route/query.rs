//! What is asked of the router.

use std::fmt;
use std::str::FromStr;
use std::time::Duration;

use serde::{Deserialize, Serialize};
use utoipa::ToSchema;

use crate::{Error, Restrictions, Result, Time};

/// A request for routes between two places.
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub struct RouteQuery {
    /// A stop id, a stop name in any letter case with or without accents, a stop code, or `lat,lon`.
    pub from: String,
    /// As `from`.
    pub to: String,
    /// It picks the day type and the band of M.
    pub at: Time,
    /// How to search.
    pub options: RouteOptions,
    /// What not to use.
    pub restrictions: Restrictions,
}

impl RouteQuery {
    /// The least-cost route, now.
    pub fn new(from: impl Into<String>, to: impl Into<String>) -> Self {
        Self {
            from: from.into(),
            to: to.into(),
            at: Time::default(),
            options: RouteOptions::default(),
            restrictions: Restrictions::default(),
        }
    }

    /// The same query at another time.
    #[must_use]
    pub fn at(self, at: Time) -> Self {
        Self { at, ..self }
    }

    /// The same query within other restrictions.
    #[must_use]
    pub fn within(self, restrictions: Restrictions) -> Self {
        Self { restrictions, ..self }
    }

    /// The same query with other options.
    #[must_use]
    pub fn with(self, options: RouteOptions) -> Self {
        Self { options, ..self }
    }
}

/// The flags of `elbowroom route`. Start from the default, and set the fields that differ.
#[derive(Debug, Clone, Copy, PartialEq)]
#[non_exhaustive]
pub struct RouteOptions {
    /// `exact` by default.
    pub algorithm: Algorithm,
    /// One route for each Pareto-optimal triple of length, transfers and degree. `exact` only.
    pub all: bool,
    /// Up to this many routes that really differ, the cheapest included. `exact` only.
    pub alternatives: Option<usize>,
    /// What length is measured in: stops by default.
    pub length: LengthUnit,
    /// The length of a walk when length is in stops: 1 by default.
    pub walk_stops: f64,
    /// The cost of a transfer, c1 of Eq. 28: 10 by default.
    pub transfer_cost: f64,
    /// The cost of degree 0 against degree 1, c2 of Eq. 28: 20 by default.
    pub comfort_cost: f64,
    /// What `penalty` and `fuzzy` add for each walk: 10 by default.
    pub walk_penalty: f64,
    /// What `penalty` and `fuzzy` add for each boarding: 10 by default.
    pub transfer_penalty: f64,
    /// How `fuzzy` joins a penalty and a degree.
    pub fuzzy_penalty: FuzzyPenalty,
    /// No leg has a lower degree than this, from 0 (the default) to 1.
    pub min_degree: f64,
    /// No limit by default.
    pub max_transfers: Option<u32>,
    /// A search that takes longer ends in [`crate::ErrorKind::TimeLimit`]. No limit by default.
    pub time_limit: Option<Duration>,
}

impl Default for RouteOptions {
    fn default() -> Self {
        Self {
            algorithm: Algorithm::Exact,
            all: false,
            alternatives: None,
            length: LengthUnit::Stops,
            walk_stops: 1.0,
            transfer_cost: 10.0,
            comfort_cost: 20.0,
            walk_penalty: 10.0,
            transfer_penalty: 10.0,
            fuzzy_penalty: FuzzyPenalty::Sum,
            min_degree: 0.0,
            max_transfers: None,
            time_limit: None,
        }
    }
}

/// Searches add costs as whole numbers, which this keeps far from overflow.
const MAX_WEIGHT: f64 = 1e6;

impl RouteOptions {
    /// Costs that were chosen for one unit do not suit another, so they go back to their defaults.
    #[doc(hidden)]
    #[must_use]
    pub fn measured_in(self, length: LengthUnit) -> Self {
        let Self { transfer_cost, comfort_cost, .. } =
            if length == self.length { self } else { Self::default() };
        Self { length, transfer_cost, comfort_cost, ..self }
    }

    /// Refuses values out of range, and options that contradict each other. Every search calls it.
    pub fn validate(&self) -> Result<()> {
        for (name, value, most) in [
            ("the length of a walk in stops", self.walk_stops, MAX_WEIGHT),
            ("the transfer cost", self.transfer_cost, MAX_WEIGHT),
            ("the comfort cost", self.comfort_cost, MAX_WEIGHT),
            ("the walk penalty", self.walk_penalty, MAX_WEIGHT),
            ("the transfer penalty", self.transfer_penalty, MAX_WEIGHT),
            ("the minimum degree", self.min_degree, 1.0),
        ] {
            if !(0.0..=most).contains(&value) {
                return Err(Error::bad_query(format!(
                    "{name} must be a number from 0 to {most}, not {value:?}"
                )));
            }
        }
        let fault = match (self.all, self.alternatives) {
            (_, Some(0)) => "the number of alternatives must be at least 1".to_owned(),
            (true, Some(_)) => "ask for `all` routes or for `alternatives`, not both".to_owned(),
            (true, _) | (_, Some(2..)) if self.algorithm != Algorithm::Exact => format!(
                "`{}` finds one route; `all` and `alternatives` need the algorithm `exact`",
                self.algorithm
            ),
            _ => return Ok(()),
        };
        Err(Error::bad_query(fault))
    }
}

/// An enum that is written, and read, as one lower-case word.
macro_rules! choice {
    ($(#[$doc:meta])* $name:ident { $($(#[$note:meta])* $variant:ident = $word:literal,)+ }) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, Serialize, Deserialize, ToSchema)]
        #[serde(rename_all = "lowercase")]
        #[non_exhaustive]
        pub enum $name {
            $($(#[$note])* $variant,)+
        }

        impl $name {
            /// The words that it is parsed from.
            pub const NAMES: &[&str] = &[$($word),+];
        }

        impl fmt::Display for $name {
            fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
                f.pad(Self::NAMES[*self as usize])
            }
        }

        impl FromStr for $name {
            type Err = Error;

            fn from_str(text: &str) -> Result<Self> {
                match text {
                    $($word => Ok(Self::$variant),)+
                    _ => Err(Error::bad_query(format!(
                        "{} is not one of {}",
                        crate::shared::text::quoted(text),
                        Self::NAMES.join(", ")
                    ))),
                }
            }
        }
    };
}

choice! {
    /// How routes are searched for. Figure and equation numbers are those of Nasiboglu (2022).
    Algorithm {
        /// The least cost of Eq. 28.
        #[default]
        Exact = "exact",
        /// Fig. 2: the least length.
        Classic = "classic",
        /// Figs. 5 and 6: a heuristic with walk and transfer penalties.
        Penalty = "penalty",
        /// Figs. 9 and 10: FuzzyDijkstra, a heuristic.
        Fuzzy = "fuzzy",
    }
}

choice! {
    /// What the length of a route is measured in.
    LengthUnit {
        /// Stops ridden, and a fixed number for each walk.
        #[default]
        Stops = "stops",
        /// Metres ridden and walked.
        Metres = "metres",
        /// Minutes riding and walking, without waits.
        Minutes = "minutes",
    }
}

choice! {
    /// How `fuzzy` joins a step's penalty and its degree.
    FuzzyPenalty {
        /// `penalty + (1 - degree)`, which behaves as the paper's Table 3 does.
        #[default]
        Sum = "sum",
        /// `penalty * (1 - degree)`, as the paper's Fig. 10 is printed.
        Product = "product",
    }
}
