//! The settings that a day's results depend on.

use std::collections::{BTreeMap, BTreeSet};

use chrono::{Days, NaiveDate};
use chrono_tz::Tz;
use elbowroom_infer::{Parameters, parameters};
use elbowroom_input::{IdMaps, Pipeline, read_capacities};
use elbowroom_model::{Line, Result};

use crate::state::{Input, fingerprint};

/// Raised when inference would give other results, so that stored days are redone.
const INFERENCE_VERSION: u32 = 2;

pub(crate) struct Settings<'a> {
    pub pipeline: &'a Pipeline,
    pub timezone: Tz,
    pub parameters: Parameters,
    /// By input.
    id_maps: Vec<IdMaps>,
    capacities: BTreeMap<String, f64>,
}

impl<'a> Settings<'a> {
    pub(crate) fn read(pipeline: &'a Pipeline, timezone: Tz) -> Result<Self> {
        let id_maps = Input::ALL.iter().map(|input| {
            input.source(pipeline).map_or(Ok(IdMaps::default()), |source| source.id_maps())
        });
        let id_maps: Vec<IdMaps> = id_maps.collect::<Result<_>>()?;
        let mut capacities = read_capacities(&pipeline.vehicles)?;
        // The vehicles file may use the ids from before the mapping.
        for (from, to) in id_maps.iter().flat_map(|maps| &maps.vehicle_id) {
            if let Some(&capacity) = capacities.get(from) {
                capacities.entry(to.clone()).or_insert(capacity);
            }
        }
        Ok(Self { pipeline, timezone, parameters: parameters(pipeline), id_maps, capacities })
    }

    pub(crate) fn id_maps(&self, input: Input) -> &IdMaps {
        &self.id_maps[input as usize]
    }

    /// The earlier dates that a day's inference sees, each with whether it is of the same day type.
    pub(crate) fn earlier_dates(&self, date: NaiveDate) -> Vec<(NaiveDate, bool)> {
        let Pipeline { inference, privacy, profile, .. } = self.pipeline;
        let span = inference.history_days.min(privacy.retention_days.unwrap_or(u32::MAX));
        let dates = (1..=span).filter_map(|days| date.checked_sub_days(Days::new(days.into())));
        dates
            .map(|earlier| {
                (earlier, profile.calendar.day_type(earlier) == profile.calendar.day_type(date))
            })
            .collect()
    }

    pub(crate) fn capacity(&self, vehicle: Option<&String>, line: &Line) -> f64 {
        let vehicles = &self.pipeline.vehicles;
        let listed = vehicle.and_then(|id| self.capacities.get(id)).copied();
        listed
            .or_else(|| of_line(&vehicles.line_capacity, line))
            .unwrap_or(vehicles.default_capacity)
    }

    /// Riders for each one who taps: the line's setting, or what counts show, or the general setting.
    pub(crate) fn scale(&self, line: &Line, counted: Option<f64>) -> f64 {
        of_line(&self.pipeline.loads.line_scale, line)
            .or(counted)
            .unwrap_or(self.pipeline.loads.scale)
    }

    /// Of the settings that shape what a day leaves for later ones.
    pub(crate) fn inference_fingerprint(&self) -> Result<String> {
        let zone = self.timezone.name();
        let usual = (INFERENCE_VERSION, zone, &self.id_maps, &self.pipeline.inference);
        // The walking speed counts only where it is set, so that stored days are not redone for it.
        match self.parameters.settings.walking_speed {
            speed if speed == parameters::Settings::default().walking_speed => fingerprint(&usual),
            speed => fingerprint(&(usual, speed)),
        }
    }

    /// Of the settings that only turn legs into loads. A bus bought today changes no earlier day.
    pub(crate) fn loads_fingerprint(&self, vehicles: &BTreeSet<String>) -> Result<String> {
        let capacities: Vec<_> = vehicles.iter().map(|id| self.capacities.get(id)).collect();
        fingerprint(&(
            capacities,
            self.pipeline.vehicles.default_capacity,
            &self.pipeline.vehicles.line_capacity,
            &self.pipeline.loads,
        ))
    }
}

pub(crate) fn parameters(pipeline: &Pipeline) -> Parameters {
    let uses = |kind: &str| pipeline.inference.without.iter().all(|left_out| left_out != kind);
    let settings = parameters::Settings {
        walking_speed: pipeline.walking.metres_per_second as f32,
        transfer_wait: (pipeline.inference.transfer_minutes * 60.0) as i32,
        uses_next_boarding: uses("next_boarding"),
        uses_first_boarding: uses("first_boarding"),
        uses_habit: uses("habit"),
        uses_similar_riders: uses("similar_riders"),
    };
    Parameters { settings, ..Parameters::default() }
}

fn of_line(figures: &BTreeMap<String, f64>, line: &Line) -> Option<f64> {
    figures.get(&line.id).or_else(|| figures.get(&line.name)).copied()
}
