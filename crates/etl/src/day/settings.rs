//! The settings that a day's results depend on.

use std::collections::BTreeMap;

use chrono::{Days, NaiveDate, Timelike};
use elbowroom_infer::{Parameters, parameters};
use elbowroom_input::{IdMaps, Pipeline, read_capacities};
use elbowroom_model::Timezone;
use elbowroom_model::{Line, Network, Result};

use crate::state::{DayRecord, Input, fingerprint};

/// Raised when inference would give other results, so that stored days are redone.
const INFERENCE_VERSION: u32 = 2;

pub(crate) struct Settings<'a> {
    pub pipeline: &'a Pipeline,
    pub timezone: Timezone,
    pub parameters: Parameters,
    /// By input.
    id_maps: Vec<IdMaps>,
    capacities: BTreeMap<String, f64>,
}

impl<'a> Settings<'a> {
    pub(crate) fn read(pipeline: &'a Pipeline, timezone: Timezone) -> Result<Self> {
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

    /// Warns of the names in `[inference]` that are neither a mode nor a line, as a slip would go unnoticed.
    pub(crate) fn unknown_lines(&self, network: &Network) -> impl Iterator<Item = String> {
        let inference = &self.pipeline.inference;
        let gated = inference.gated.iter().flatten().map(|name| ("gated", name));
        let names =
            gated.chain(inference.headway_minutes.keys().map(|name| ("headway_minutes", name)));
        names.filter(|(_, name)| !network.lines.iter().any(|line| line.goes_by(name))).map(|(key, name)| {
            format!("[inference] {key} has {name:?}, but no line of the network has that mode, id or name")
        })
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

    pub(crate) fn line_scale(&self, line: &Line) -> Option<f64> {
        of_line(&self.pipeline.loads.line_scale, line)
    }

    /// Of the settings that shape what a day leaves for later ones.
    pub(crate) fn inference_fingerprint(&self) -> Result<String> {
        let zone = self.timezone.name();
        let speed = self.parameters.settings.walking_speed;
        fingerprint(&(INFERENCE_VERSION, zone, &self.id_maps, &self.pipeline.inference, speed))
    }

    /// Of the settings that only turn legs into loads. A bus bought today changes no earlier day.
    pub(crate) fn loads_fingerprint(&self, day: &DayRecord) -> Result<String> {
        let capacities: Vec<_> = day.vehicles.iter().map(|id| self.capacities.get(id)).collect();
        fingerprint(&(
            capacities,
            self.pipeline.vehicles.default_capacity,
            &self.pipeline.vehicles.line_capacity,
            &self.pipeline.loads,
            day.has_flows.then_some(&self.parameters.settings.bands),
        ))
    }
}

pub(crate) fn parameters(pipeline: &Pipeline) -> Parameters {
    let uses = |kind: &str| pipeline.inference.without.iter().all(|left_out| left_out != kind);
    let headways = pipeline.inference.headway_minutes.iter();
    let bands = pipeline.profile.calendar.bands.iter();
    let settings = parameters::Settings {
        walking_speed: pipeline.walking.metres_per_second as f32,
        transfer_wait: (pipeline.inference.transfer_minutes * 60.0) as i32,
        gated: pipeline.inference.gated.clone(),
        headways: headways.map(|(name, minutes)| (name.clone(), (minutes * 60.0) as i32)).collect(),
        bands: bands.map(|start| start.num_seconds_from_midnight() as i32).collect(),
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
