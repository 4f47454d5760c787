//! The formats that the answer of a search is printed in.

use elbowroom_app::Result;
use elbowroom_app::text::Answer;

use crate::console;

#[derive(Clone, Copy, Default, clap::ValueEnum)]
pub(crate) enum Format {
    #[default]
    Text,
    Json,
    Geojson,
}

impl Format {
    pub(crate) fn print(self, answer: &impl Answer) -> Result<()> {
        console::warn(answer.warnings());
        match self {
            Self::Text => console::print(&answer.text()),
            Self::Json => console::print_json(answer),
            Self::Geojson => console::print_json(&answer.geojson()),
        }
    }
}
