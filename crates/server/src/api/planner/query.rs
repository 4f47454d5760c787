//! The parameters of the planner's questions.

use elbowroom_model::DayType;
use serde::Deserialize;
use utoipa::IntoParams;

#[derive(Deserialize, IntoParams)]
#[serde(deny_unknown_fields)]
#[into_params(parameter_in = Query)]
#[cfg_attr(not(feature = "sql"), expect(dead_code))]
pub(crate) struct PlannerQuery {
    /// `weekday`, `saturday` or `sunday`; the first that has data by default.
    #[param(value_type = Option<String>, pattern = "^(weekday|saturday|sunday)$")]
    pub day_type: Option<DayType>,
    /// For `line`; the fullest by default.
    pub line_id: Option<String>,
    /// For `line`; its fullest by default.
    pub pattern_id: Option<String>,
    /// For `flows`; the busiest by default.
    pub stop_id: Option<String>,
    /// For `reach`: a stop id, a stop name or `lat,lon`.
    pub from: Option<String>,
    /// For `reach`: `YYYY-MM-DDTHH:MM`, or `HH:MM` on the last day of the type; 08:00 by default.
    pub at: Option<String>,
    /// For `reach`.
    #[param(minimum = 1, maximum = 240, default = 30)]
    pub minutes: Option<u32>,
    /// `json` by default, or `xlsx`.
    #[param(value_type = Option<String>, pattern = "^(json|xlsx)$")]
    pub format: Option<Format>,
}

#[derive(Clone, Copy, PartialEq, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Format {
    Json,
    Xlsx,
}
