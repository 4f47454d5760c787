//! The place that is simulated.

use elbowroom_model::{Calendar, Network, Timetable, Timezone};

#[derive(Clone, Copy)]
pub struct World<'a> {
    pub network: &'a Network,
    pub timetable: Option<&'a Timetable>,
    pub timezone: Timezone,
    pub calendar: &'a Calendar,
}
