//! Predicts the last day's occupancy from the days before it.

use elbowroom_forecast::{Digest, ForecastCheck, Parameters, check};
use elbowroom_model::Result;

use super::stored::Holdout;
use crate::summarise::occupancy::{LoadReader, forecaster, gather, window};

impl Holdout<'_> {
    /// `None` with fewer than two days of loads that are not stubs.
    pub fn forecast_last_day(&self) -> Result<Option<ForecastCheck>> {
        let Self { pipeline, snapshot, ref state, ref networks, ref stubs } = *self;
        let mut whole_days = state.real_days().filter(|(date, _)| !stubs.contains(date));
        let Some((date, _)) = whole_days.rfind(|(_, day)| day.report.runs > 0) else {
            return Ok(None);
        };
        let window = date.pred_opt().map(|last| window(state, last, &pipeline.profile).1);
        let mut earlier = window.unwrap_or_default();
        earlier.retain(|date| !stubs.contains(date));
        let parameters = Parameters::default();
        let forecaster = forecaster(&networks.current, &pipeline.profile, &parameters);
        let reader = LoadReader { stored: snapshot, networks, state };
        let digest = |date| Ok(Digest::new(&forecaster, date, &reader.read(date)?));
        check(&gather(&forecaster, &earlier, digest)?, date, |date| reader.read(date))
    }
}
