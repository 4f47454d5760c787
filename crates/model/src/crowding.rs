//! Crowding levels: the words for an occupancy, and the occupancy at which each starts.
//!
//! The pipeline file sets them, and each snapshot keeps them among its [`crate::Standards`].
//! Directions, the map, the GTFS-Realtime feed and the report all take them from there.

use std::fmt;
use std::str::FromStr;

use serde::{Deserialize, Serialize};

/// How full a vehicle feels to a rider, from the emptiest to the fullest.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Crowding {
    SeatsFree,
    FewSeats,
    StandingRoom,
    Packed,
    Full,
}

impl Crowding {
    pub const ALL: [Self; 5] =
        [Self::SeatsFree, Self::FewSeats, Self::StandingRoom, Self::Packed, Self::Full];

    pub fn name(self) -> &'static str {
        match self {
            Self::SeatsFree => "seats free",
            Self::FewSeats => "few seats",
            Self::StandingRoom => "standing room",
            Self::Packed => "packed",
            Self::Full => "full",
        }
    }
}

/// The occupancy at which each level after the first starts. They rise, from above 0 up to 1.
///
/// Capacity counts standing room, so the right figures depend on the vehicles' share of seats.
#[derive(Debug, Clone, Copy, PartialEq, Serialize, Deserialize)]
#[serde(try_from = "Vec<f64>")]
pub struct CrowdingLevels([f64; 4]);

impl CrowdingLevels {
    pub const DEFAULT: Self = Self([0.3, 0.5, 0.8, 0.95]);

    /// An occupancy at which a level starts belongs to that level.
    pub fn of(self, occupancy: f64) -> Crowding {
        let next = self.0.iter().position(|&start| occupancy < start);
        next.map_or(Crowding::Full, |index| Crowding::ALL[index])
    }

    pub const fn start_of(self, level: Crowding) -> f64 {
        match level {
            Crowding::SeatsFree => 0.0,
            _ => self.0[level as usize - 1],
        }
    }

    /// Where each level after the first starts.
    pub fn starts(self) -> [f64; 4] {
        self.0
    }

    pub(crate) fn is_default(&self) -> bool {
        *self == Self::DEFAULT
    }
}

impl Default for CrowdingLevels {
    fn default() -> Self {
        Self::DEFAULT
    }
}

impl TryFrom<Vec<f64>> for CrowdingLevels {
    type Error = &'static str;

    /// The error is what the starts must be.
    fn try_from(starts: Vec<f64>) -> Result<Self, Self::Error> {
        <[f64; 4]>::try_from(starts)
            .ok()
            .filter(|starts| {
                starts.is_sorted_by(|a, b| a < b) && starts[0] > 0.0 && starts[3] <= 1.0
            })
            .map(Self)
            .ok_or("four rising shares of capacity up to 1")
    }
}

/// The form that is parsed: `0.3,0.5,0.8,0.95`.
impl fmt::Display for CrowdingLevels {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&self.0.map(|start| start.to_string()).join(","))
    }
}

impl FromStr for CrowdingLevels {
    type Err = String;

    fn from_str(text: &str) -> Result<Self, String> {
        let shares: Option<Vec<f64>> = text.split(',').map(|s| s.trim().parse().ok()).collect();
        Self::try_from(shares.unwrap_or_default())
            .map_err(|wanted| format!("give {wanted}, as in {}", Self::DEFAULT))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_level_holds_its_own_start() {
        let levels = CrowdingLevels::DEFAULT;
        assert_eq!([0.0, 0.3, 0.5, 0.8, 0.95].map(|share| levels.of(share)), Crowding::ALL);
        assert_eq!([0.29, 0.49, 0.79, 0.94, 1.2].map(|share| levels.of(share)), Crowding::ALL);
        assert_eq!(Crowding::ALL.map(|level| levels.of(levels.start_of(level))), Crowding::ALL);
    }

    #[test]
    fn levels_are_four_rising_shares() {
        assert_eq!(CrowdingLevels::DEFAULT.to_string().parse(), Ok(CrowdingLevels::DEFAULT));
        assert_eq!("0.1, 0.2,0.3,1".parse(), Ok(CrowdingLevels([0.1, 0.2, 0.3, 1.0])));
        for bad in ["", "0.3,0.5,0.8", "0.5,0.3,0.8,0.9", "0,0.5,0.8,0.9", "0.3,0.5,0.8,1.1"] {
            assert!(bad.parse::<CrowdingLevels>().is_err(), "{bad}");
        }
    }
}
