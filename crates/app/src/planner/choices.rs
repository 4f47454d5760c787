//! The options of the planner's questions.

use elbowroom_model::DayType;

use crate::options::options;

pub(super) const REACH_MINUTES: u32 = 30;
pub(super) const MOST_MINUTES: u32 = 240;

options! {
    /// A question takes those that concern it, and chooses for itself where they are left out.
    pub struct PlannerChoices {
        /// The days to cover [default: the first type that has data]
        day_type: DayType;
        /// For the question line [default: the fullest]
        line_id: String;
        /// For the question line [default: its fullest]
        pattern_id: String;
        /// For the question flows [default: the busiest]
        stop_id: String;
        /// For the question reach: a stop id, a stop name or lat,lon
        from: String;
        /// For the question reach: YYYY-MM-DDTHH:MM, or HH:MM on the last day of the type
        /// [default: 08:00]
        at: String;
        /// For the question reach: the longest time
        minutes: u32, up_to(MOST_MINUTES), at_least(1), default(REACH_MINUTES);
    }
}
