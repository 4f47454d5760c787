//! The tables of the pipeline file that tune the method, with their defaults and ranges.

use std::collections::BTreeMap;
use std::ops::RangeInclusive;
use std::path::{Component, Path, PathBuf};

use chrono::{NaiveTime, Timelike};
use elbowroom_model::{
    Aggregate, Calendar, CrowdingLevels, Degrees, Preference, Result, Standards, Walking,
};
use serde::Serialize;

use super::document::{Section, Value};
use crate::cells::normalize_id;

const SHARE: RangeInclusive<f64> = 0.0..=1.0;
const SCALE: RangeInclusive<f64> = 0.001..=10_000.0;
const MOST_BANDS: usize = 96;

#[derive(Debug, Clone, Serialize)]
pub struct ProfileSettings {
    /// 28 by default.
    pub window_days: u32,
    /// What the settings say. A snapshot's calendar also has what the feeds show.
    pub calendar: Calendar,
    /// For a line with no loads. `None` takes it to be like the others.
    pub assumed_occupancy: Option<f64>,
}

#[derive(Debug, Clone, Serialize)]
pub struct Inference {
    /// How many days back a day's inference looks: 0 to 28, and 7 by default.
    pub history_days: u32,
    /// The longest wait that still counts as a transfer. 30 by default.
    pub transfer_minutes: f64,
    /// The kinds of evidence to leave out: `next_boarding`, `first_boarding`, `habit` and
    /// `similar_riders`. None by default.
    pub without: Vec<String>,
    /// The modes and lines whose riders tap at a station. `None` leaves it to the lines' modes.
    pub gated: Option<Vec<String>>,
    /// Between the trains of a gated mode or line that has no timetable.
    pub headway_minutes: BTreeMap<String, f64>,
}

/// Riders for each rider who taps.
#[derive(Debug, Clone, Serialize)]
pub struct Loads {
    /// 1 by default.
    pub scale: f64,
    pub line_scale: BTreeMap<String, f64>,
}

/// Shares from 0 to 1, past which `run` fails. None is set by default.
#[derive(Debug, Clone, Serialize)]
pub struct Quality {
    pub min_share_of_usual_taps: Option<f64>,
    pub max_share_of_rejects: Option<f64>,
    pub max_share_of_silent_vehicles: Option<f64>,
}

#[derive(Debug, Clone)]
pub struct Privacy {
    /// Never inside the output folder. By default it lies beside it, as `OUTPUT.key`.
    pub key_file: PathBuf,
    /// At least 1. By default card-level rows are kept.
    pub retention_days: Option<u32>,
}

/// The defaults of `route`'s flags. Each that is not set stays the router's own.
#[derive(Debug, Clone, Copy, Default)]
pub struct Routing {
    /// `stops`, `metres` or `minutes`.
    pub length: Option<&'static str>,
    pub transfer_cost: Option<f64>,
    pub comfort_cost: Option<f64>,
}

impl Routing {
    pub(super) fn read(section: &Section) -> Result<Self> {
        let units = ["stops", "metres", "minutes"].map(|unit| (unit, unit));
        Ok(Self {
            length: section.read("length", |value| value.choice(&units))?,
            transfer_cost: section.number("transfer_cost", 0.0..=1e6)?,
            comfort_cost: section.number("comfort_cost", 0.0..=1e6)?,
        })
    }
}

/// A GeoJSON file of the user's districts.
#[derive(Debug, Clone)]
pub struct DistrictSource {
    pub file: PathBuf,
    /// The property that identifies one.
    pub id: Option<String>,
}

impl DistrictSource {
    pub(super) fn read(section: &Section) -> Result<Option<Self>> {
        let id = section.read("id", |value| Ok(value.text()?.to_owned()))?;
        match section.read("file", |value| value.path())? {
            None if id.is_some() => {
                Err(section.error("has an `id` but no `file`. Name a GeoJSON file"))
            }
            file => Ok(file.map(|file| Self { file, id })),
        }
    }
}

pub(super) fn read_standards(section: &Section) -> Result<Standards> {
    let usual = Standards::default();
    let limit = section.number("max_load_factor", 0.05..=5.0)?;
    let levels = section.read("crowding_levels", read_crowding_levels)?;
    Ok(Standards {
        max_load_factor: limit.unwrap_or(usual.max_load_factor),
        crowding_levels: levels.unwrap_or(usual.crowding_levels),
    })
}

fn read_crowding_levels(list: &Value) -> Result<CrowdingLevels> {
    let starts: Result<Vec<f64>> = list.items().iter().map(|start| start.number(SHARE)).collect();
    CrowdingLevels::try_from(starts.unwrap_or_default()).map_err(|wanted| {
        list.wrong(format!("{wanted}, such as {:?}", CrowdingLevels::DEFAULT.starts()))
    })
}

pub(super) fn read_walking(section: &Section) -> Result<Walking> {
    let usual = Walking::default();
    let speed = section.number("metres_per_second", 0.1..=10.0)?;
    Ok(Walking {
        radius_metres: section
            .number("radius_metres", 0.0..=5000.0)?
            .unwrap_or(usual.radius_metres),
        max_metres: section.number("max_metres", 1.0..=100_000.0)?.unwrap_or(usual.max_metres),
        metres_per_second: speed.unwrap_or(usual.metres_per_second),
    })
}

pub(super) fn read_degrees(section: &Section) -> Result<Degrees> {
    use Aggregate::{Max, Mean, Min, Owa};
    let aggregates = [("max", Max), ("mean", Mean), ("min", Min), ("owa", Owa)];
    let aggregate = section.read("aggregate", |value| value.choice(&aggregates))?;
    let preferences = [("inverse", Preference::Inverse), ("linear", Preference::Linear)];
    let preference = section.read("preference", |value| value.choice(&preferences))?;
    let usual = Degrees::default();
    Ok(Degrees {
        aggregate: aggregate.unwrap_or(usual.aggregate),
        orness: section.number("orness", SHARE)?.unwrap_or(usual.orness),
        preference: preference.unwrap_or(usual.preference),
        exponent: section.number("exponent", 0.01..=100.0)?.unwrap_or(usual.exponent),
    })
}

pub(super) fn numbers_by_id(
    section: &Section,
    range: RangeInclusive<f64>,
) -> Result<BTreeMap<String, f64>> {
    let entries = section.entries();
    entries.map(|(id, value)| Ok((normalize_id(id).into(), value.number(range.clone())?))).collect()
}

impl ProfileSettings {
    /// `calendar` lacks only its bands.
    pub(super) fn read(section: &Section, calendar: Calendar) -> Result<Self> {
        let bands = section.read("bands", read_bands)?.unwrap_or(Calendar::default().bands);
        Ok(Self {
            window_days: section.whole("window_days", 1..=3660)?.unwrap_or(28),
            calendar: Calendar { bands, ..calendar },
            assumed_occupancy: section.number("assumed_occupancy", SHARE)?,
        })
    }
}

pub(super) fn read_time_of_day(value: &Value) -> Result<NaiveTime> {
    let time = value.text()?.parse::<NaiveTime>().ok();
    let time = time.filter(|time| time.second() == 0 && time.nanosecond() == 0);
    time.ok_or_else(|| value.wrong("a time from \"00:00\" to \"23:59\""))
}

fn read_bands(list: &Value) -> Result<Vec<NaiveTime>> {
    let items = list.items();
    if !(1..=MOST_BANDS).contains(&items.len()) {
        return Err(list.error(format!("must list from 1 to {MOST_BANDS} times")));
    }
    let mut bands = Vec::new();
    for value in items {
        let start = read_time_of_day(&value)?;
        if bands.contains(&start) {
            return Err(value.error(format!("lists {} twice", start.format("%H:%M"))));
        }
        bands.push(start);
    }
    bands.sort_unstable();
    Ok(bands)
}

impl Inference {
    pub(super) fn read(section: &Section) -> Result<Self> {
        let evidence = ["next_boarding", "first_boarding", "habit", "similar_riders"];
        let evidence = evidence.map(|name| (name, name));
        let without = section.list("without", |value| value.choice(&evidence).map(String::from))?;
        let mut without = without.unwrap_or_default();
        without.sort_unstable();
        without.dedup();
        Ok(Self {
            history_days: section.whole("history_days", 0..=28)?.unwrap_or(7),
            transfer_minutes: section.number("transfer_minutes", 0.0..=1440.0)?.unwrap_or(30.0),
            without,
            gated: section.list("gated", |name| Ok(normalize_id(name.text()?).into()))?,
            headway_minutes: numbers_by_id(&section.section("headway_minutes")?, 1.0..=240.0)?,
        })
    }
}

impl Loads {
    pub(super) fn read(section: &Section) -> Result<Self> {
        Ok(Self {
            scale: section.number("scale", SCALE)?.unwrap_or(1.0),
            line_scale: numbers_by_id(&section.section("line_scale")?, SCALE)?,
        })
    }
}

impl Quality {
    pub(super) fn read(section: &Section) -> Result<Self> {
        Ok(Self {
            min_share_of_usual_taps: section.number("min_share_of_usual_taps", SHARE)?,
            max_share_of_rejects: section.number("max_share_of_rejects", SHARE)?,
            max_share_of_silent_vehicles: section.number("max_share_of_silent_vehicles", SHARE)?,
        })
    }
}

impl Privacy {
    pub(super) fn read(section: &Section, output: &Path) -> Result<Self> {
        let key_file = section.read("key_file", |value| {
            let path = value.path()?;
            if real_path(&path).starts_with(real_path(output)) {
                let why = "whoever gets the tables could then test card ids against them";
                return Err(value.error(format!("must lie outside `output`: {why}")));
            }
            Ok(path)
        })?;
        let beside_output = || {
            let has_name = output.file_name().is_some();
            let output = if has_name { output.components().collect() } else { real_path(output) };
            output.with_added_extension("key")
        };
        Ok(Self {
            key_file: key_file.unwrap_or_else(beside_output),
            retention_days: section.whole("retention_days", 1..=36_600)?,
        })
    }
}

/// An absolute path without links or `..`, also where its end does not exist yet.
pub(crate) fn real_path(path: &Path) -> PathBuf {
    let mut real = PathBuf::new();
    for step in std::path::absolute(path).as_deref().unwrap_or(path).components() {
        match step {
            Component::ParentDir => _ = real.pop(),
            _ => real.push(step),
        }
        real = real.canonicalize().unwrap_or(real);
    }
    real
}
