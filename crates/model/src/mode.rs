//! The kinds of vehicle that lines are run with.

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Mode {
    Bus,
    Tram,
    Metro,
    Rail,
    Ferry,
    Cable,
    Other,
}

impl Mode {
    pub const ALL: [Self; 7] =
        [Self::Bus, Self::Tram, Self::Metro, Self::Rail, Self::Ferry, Self::Cable, Self::Other];

    pub fn name(self) -> &'static str {
        ["bus", "tram", "metro", "rail", "ferry", "cable", "other"][self as usize]
    }

    pub fn from_name(name: &str) -> Option<Self> {
        Self::ALL.into_iter().find(|mode| mode.name().eq_ignore_ascii_case(name))
    }

    /// From GTFS's `route_type`, basic or extended.
    pub fn from_route_type(code: i32) -> Self {
        match code {
            3 | 11 | 200..=299 | 700..=899 => Self::Bus,
            0 | 5 | 900..=999 => Self::Tram,
            1 | 12 | 400..=699 => Self::Metro,
            2 | 100..=199 | 300..=399 => Self::Rail,
            4 | 1000..=1099 | 1200..=1299 => Self::Ferry,
            6 | 7 | 1300..=1499 => Self::Cable,
            _ => Self::Other,
        }
    }

    /// A `route_type` that stands for the mode.
    pub fn route_type(self) -> i32 {
        [3, 0, 1, 2, 4, 6, 1700][self as usize]
    }
}
