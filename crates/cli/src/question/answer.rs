//! An answer, and the formats that it is written in.

#[derive(Clone, Copy, Default, PartialEq, clap::ValueEnum)]
pub(super) enum Format {
    #[default]
    Text,
    Json,
    Geojson,
}

/// An answer, in each format.
pub(crate) trait Answer: serde::Serialize {
    fn text(&self) -> String;
    fn geojson(&self) -> serde_json::Value;
    fn warnings(&self) -> &[String];
}
