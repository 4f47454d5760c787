//! The forms that the answer of a search takes.

/// Serialized, it is its JSON.
pub trait Answer: serde::Serialize {
    fn text(&self) -> String;
    fn geojson(&self) -> serde_json::Value;
    fn warnings(&self) -> &[String];
}
