//! The settings that the searches go by.

use elbowroom_model::{Calendar, CrowdingLevels, Degrees, Timezone, Walking};

/// How to read the times, walks and loads of a network.
#[derive(Debug, Clone, PartialEq)]
pub struct RoutingRules {
    /// The network's own.
    pub timezone: Timezone,
    /// Gives a time its day type and its band.
    pub calendar: Calendar,
    /// How far and how fast riders walk.
    pub walking: Walking,
    /// Gives a ride its degree.
    pub degrees: Degrees,
    /// Gives a ride its words for crowding.
    pub crowding_levels: CrowdingLevels,
}

impl RoutingRules {
    /// Those of a pipeline that sets nothing but its time zone.
    pub fn new(timezone: Timezone) -> Self {
        Self {
            timezone,
            calendar: Calendar::default(),
            walking: Walking::default(),
            degrees: Degrees::default(),
            crowding_levels: CrowdingLevels::DEFAULT,
        }
    }
}
