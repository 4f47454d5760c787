//! A user's zones, from GeoJSON.

use std::path::Path;

use elbowroom_model::{Context, Error, LatLon, Result};
use encoding_rs::{UTF_8, WINDOWS_1252};
use serde_json::Value;

/// The properties that name a zone unless the user says which does, in any letter case.
const ID_PROPERTIES: [&str; 3] = ["zone_id", "id", "name"];
const MOST_BYTES: u64 = 500 << 20;

/// Longitude and latitude.
type Ring = Vec<[f64; 2]>;

pub struct Zones(Vec<Zone>);

pub struct Zone {
    pub id: String,
    pub name: String,
    /// Each is an outline followed by its holes.
    polygons: Vec<Vec<Ring>>,
    latitudes: (f64, f64),
}

impl Zones {
    /// Features with one id are parts of one zone.
    pub fn read(path: &Path, id_property: Option<&str>) -> Result<Self> {
        if path.metadata().in_file(path)?.len() > MOST_BYTES {
            return Err(Error::in_file(
                path,
                "zones may take up to 500 MiB; simplify their outlines",
            ));
        }
        let text = read_text(path)?;
        let json: Value =
            serde_json::from_str(&text).context("this is not GeoJSON").in_file(path)?;
        let features = match json["features"].as_array() {
            Some(features) if !features.is_empty() => features.as_slice(),
            None if json["type"] == "Feature" => std::slice::from_ref(&json),
            _ => {
                return Err(Error::in_file(
                    path,
                    "it has no features; give a FeatureCollection of polygons",
                ));
            }
        };
        let zones = features.iter().zip(1..).map(|(feature, number)| {
            Zone::new(feature, id_property).context(&format!("feature {number}")).in_file(path)
        });
        zones.collect::<Result<_>>().map(Self)
    }

    /// Where zones overlap, the first in the file wins.
    pub fn at(&self, position: LatLon) -> Option<&Zone> {
        self.0.iter().find(|zone| zone.contains(position))
    }
}

impl Zone {
    fn new(feature: &Value, id_property: Option<&str>) -> Result<Self> {
        let id = match id_property {
            Some(name) => property(feature, name),
            None => (property(feature, ID_PROPERTIES[0])
                .or_else(|| property(feature, ID_PROPERTIES[1])))
            .or_else(|| text(&feature["id"]))
            .or_else(|| property(feature, ID_PROPERTIES[2])),
        };
        let id = id.ok_or_else(|| {
            let known = feature["properties"].as_object().into_iter().flat_map(|all| all.keys());
            Error::new(format!(
                "it has no {}; pick the property that names a zone with --zone-id, or `id` in [districts] (it has: {})",
                id_property.unwrap_or("zone_id, id or name"),
                known.cloned().collect::<Vec<_>>().join(", ")
            ))
        })?;
        let polygons = polygons(&feature["geometry"])?;
        let points = || polygons.iter().flatten().flatten();
        if points().any(|[lon, lat]| lon.abs() > 180.0 || lat.abs() > 90.0) {
            return Err(Error::new(
                "its coordinates are not longitude and latitude; save the zones as EPSG:4326",
            ));
        }
        let latitudes =
            points().fold((90.0, -90.0), |(low, high), [_, lat]| (lat.min(low), lat.max(high)));
        Ok(Self {
            name: property(feature, "name").unwrap_or_else(|| id.clone()),
            id,
            polygons,
            latitudes,
        })
    }

    fn contains(&self, at: LatLon) -> bool {
        let inside = |rings: &Vec<Ring>| {
            rings.iter().map(|ring| crossings(ring, at)).sum::<usize>() % 2 == 1
        };
        (self.latitudes.0..=self.latitudes.1).contains(&at.lat) && self.polygons.iter().any(inside)
    }
}

/// GeoJSON is UTF-8 by its specification, but older tools write their own code page.
fn read_text(path: &Path) -> Result<String> {
    let bytes = std::fs::read(path).in_file(path)?;
    let (text, marked, is_faulty) = UTF_8.decode(&bytes);
    if !is_faulty {
        return Ok(text.into_owned());
    }
    let has_good_accents = text.chars().any(|c| !c.is_ascii() && c != char::REPLACEMENT_CHARACTER);
    let encoding = if has_good_accents { marked } else { WINDOWS_1252 };
    tracing::warn!(
        "{}: it is not clean UTF-8, and was read as {}; check the zones' names",
        path.display(),
        encoding.name()
    );
    Ok(encoding.decode(&bytes).0.into_owned())
}

/// The edges that a ray from `at` to the east crosses. A point on a border of two zones is in one.
fn crossings(ring: &Ring, at: LatLon) -> usize {
    let edges = ring.iter().zip(ring.iter().cycle().skip(1));
    let upward = edges.map(|(a, b)| if a[1] <= b[1] { (a, b) } else { (b, a) });
    upward
        .filter(|(low, high)| low[1] <= at.lat && at.lat < high[1])
        .filter(|(low, high)| {
            at.lon < low[0] + (high[0] - low[0]) * (at.lat - low[1]) / (high[1] - low[1])
        })
        .count()
}

fn polygons(geometry: &Value) -> Result<Vec<Vec<Ring>>> {
    fn each<T>(list: &Value, read: impl Fn(&Value) -> Option<T>) -> Option<Vec<T>> {
        list.as_array()?.iter().map(read).collect()
    }
    let point = |point: &Value| Some([point[0].as_f64()?, point[1].as_f64()?]);
    let polygon = |rings: &Value| each(rings, |ring| each(ring, point));
    let found = match geometry["type"].as_str() {
        Some("Polygon") => polygon(&geometry["coordinates"]).map(|polygon| vec![polygon]),
        Some("MultiPolygon") => each(&geometry["coordinates"], polygon),
        // Editing a map leaves stray lines and points in collections.
        Some("GeometryCollection") => {
            each(&geometry["geometries"], |part| Some(polygons(part).unwrap_or_default()))
                .map(|all| all.concat())
        }
        Some(other) => {
            return Err(Error::new(format!("it is a {other}; a zone must be a polygon")));
        }
        None => geometry.is_null().then(Vec::new),
    };
    found.ok_or_else(|| Error::new("its coordinates are not rings of [longitude, latitude]"))
}

fn property(feature: &Value, name: &str) -> Option<String> {
    let properties = feature["properties"].as_object()?;
    let any_case = || Some(properties.iter().find(|(key, _)| key.eq_ignore_ascii_case(name))?.1);
    text(properties.get(name).or_else(any_case)?)
}

fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string().trim_end_matches(".0").to_owned()),
        _ => None,
    }
}
