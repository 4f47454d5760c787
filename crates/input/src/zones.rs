//! A user's zones, from GeoJSON.

use std::path::Path;

use elbowroom_model::spelling::option;
use elbowroom_model::{Context, Error, LatLon, Result};
use geojson::{Feature, Geometry, GeometryValue, PolygonType, feature};
use serde_json::Value;

use crate::table::decode_file;

/// The properties that name a zone unless the user says which does, in any letter case.
const ID_PROPERTIES: [&str; 3] = ["zone_id", "id", "name"];
const MOST_MIB: u64 = 500;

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
        if path.metadata().in_file(path)?.len() > MOST_MIB << 20 {
            let cause = format!("zones may take up to {MOST_MIB} MiB; simplify their outlines");
            return Err(Error::in_file(path, cause));
        }
        let text = decode_file(path, None, MOST_MIB)?;
        let mut json: Value =
            serde_json::from_str(&text).context("this is not GeoJSON").in_file(path)?;
        // Features are parsed one by one, so that an error can say which is wrong.
        let features = match json.get_mut("features").map(Value::take) {
            Some(Value::Array(features)) if !features.is_empty() => features,
            None if json["type"] == "Feature" => vec![json],
            _ => {
                let cause = "it has no features; give a FeatureCollection of polygons";
                return Err(Error::in_file(path, cause));
            }
        };
        let zones = features.into_iter().zip(1..).map(|(feature, number)| {
            let feature = serde_json::from_value(feature)
                .context("its coordinates or its other members are not GeoJSON");
            let zone = feature.and_then(|feature| Zone::new(&feature, id_property));
            zone.context(&format!("feature {number}")).in_file(path)
        });
        zones.collect::<Result<_>>().map(Self)
    }

    /// Where zones overlap, the first in the file wins.
    pub fn at(&self, position: LatLon) -> Option<&Zone> {
        self.0.iter().find(|zone| zone.contains(position))
    }
}

impl Zone {
    fn new(feature: &Feature, id_property: Option<&str>) -> Result<Self> {
        let id = match id_property {
            Some(name) => property(feature, name),
            None => (property(feature, ID_PROPERTIES[0])
                .or_else(|| property(feature, ID_PROPERTIES[1])))
            .or_else(|| own_id(feature))
            .or_else(|| property(feature, ID_PROPERTIES[2])),
        };
        let id = id.ok_or_else(|| {
            let known = feature.properties_iter().map(|(key, _)| key);
            Error::new(format!(
                "it has no {}; pick the property that names a zone with {}, or `id` in [districts] (it has: {})",
                id_property.unwrap_or("zone_id, id or name"),
 option("zone_id"),
                known.cloned().collect::<Vec<_>>().join(", ")
            ))
        })?;
        let polygons = feature.geometry.as_ref().map_or(Ok(Vec::new()), polygons)?;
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

fn polygons(geometry: &Geometry) -> Result<Vec<Vec<Ring>>> {
    match &geometry.value {
        GeometryValue::Polygon { coordinates } => Ok(vec![rings(coordinates)?]),
        GeometryValue::MultiPolygon { coordinates } => coordinates.iter().map(rings).collect(),
        // Editing a map leaves stray lines and points in collections.
        GeometryValue::GeometryCollection { geometries } => {
            Ok(geometries.iter().flat_map(|part| polygons(part).unwrap_or_default()).collect())
        }
        other => {
            Err(Error::new(format!("it is a {}; a zone must be a polygon", other.type_name())))
        }
    }
}

fn rings(polygon: &PolygonType) -> Result<Vec<Ring>> {
    let rings = polygon.iter().map(|ring| {
        ring.iter().map(|position| position.as_slice().first_chunk().copied()).collect()
    });
    let rings: Option<Vec<Ring>> = rings.collect();
    rings.ok_or_else(|| Error::new("its coordinates are not rings of [longitude, latitude]"))
}

fn own_id(feature: &Feature) -> Option<String> {
    match feature.id.clone()? {
        feature::Id::String(id) => text(&id.into()),
        feature::Id::Number(id) => text(&id.into()),
    }
}

fn property(feature: &Feature, name: &str) -> Option<String> {
    let any_case = || feature.properties_iter().find(|(key, _)| key.eq_ignore_ascii_case(name));
    text(feature.property(name).or_else(|| Some(any_case()?.1))?)
}

fn text(value: &Value) -> Option<String> {
    match value {
        Value::String(text) if !text.is_empty() => Some(text.clone()),
        Value::Number(number) => Some(number.to_string().trim_end_matches(".0").to_owned()),
        _ => None,
    }
}
