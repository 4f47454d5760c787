//! An answer as GeoJSON (RFC 7946).

use serde::Serialize;
use serde_json::{Map, Value, json};

/// A feature for each leg of each item in the answer's `list`. Its properties are the leg's, the
/// `item`'s index and the leg's, and the item's own figures as `ITEM_FIGURE`.
pub(crate) fn collection(answer: &impl Serialize, list: &str, item: &str) -> Value {
    let mut answer = object(json!(answer));
    let mut features = Vec::new();
    for (index, figures) in take_list(&mut answer, list).enumerate() {
        let mut figures = object(figures);
        for (leg_index, leg) in take_list(&mut figures, "legs").enumerate() {
            let mut leg = object(leg);
            let through_stops = line(take_list(&mut leg, "path"));
            let geometry = leg.shift_remove("shape").map_or(
                through_stops,
                |points| json!({"type": "LineString", "coordinates": points}),
            );
            let mut properties = object(json!({ item: index, "leg": leg_index }));
            properties.extend(leg);
            let named =
                figures.iter().map(|(name, value)| (format!("{item}_{name}"), value.clone()));
            properties.extend(named);
            features
                .push(json!({"type": "Feature", "geometry": geometry, "properties": properties}));
        }
    }
    let mut collection = object(json!({"type": "FeatureCollection"}));
    collection.extend(answer);
    collection.insert("features".to_owned(), features.into());
    collection.into()
}

/// Null unless two of the waypoints have a position.
fn line(path: impl Iterator<Item = Value>) -> Value {
    let points = path.filter_map(|at| Some([at["lon"].as_f64()?, at["lat"].as_f64()?]));
    match points.collect::<Vec<_>>() {
        points if points.len() < 2 => Value::Null,
        points => json!({"type": "LineString", "coordinates": points}),
    }
}

fn object(value: Value) -> Map<String, Value> {
    if let Value::Object(members) = value { members } else { Map::new() }
}

fn take_list(members: &mut Map<String, Value>, name: &str) -> std::vec::IntoIter<Value> {
    match members.shift_remove(name) {
        Some(Value::Array(items)) => items.into_iter(),
        _ => Default::default(),
    }
}
