//! What the router's commands share: the places, the time, the restrictions and the format.

mod answer;
pub(crate) mod directions;
mod pairs;
mod restrictions;
mod time;
mod travel;

use std::path::PathBuf;

use elbowroom_input::Pipeline;
use elbowroom_model::Result;
use elbowroom_router::{Router, Time};

use crate::caller::Caller;
pub(crate) use answer::Answer;
use answer::Format;
pub(crate) use restrictions::RestrictionFlags;
use time::{At, time_in};
pub(crate) use travel::TravelFlags;

#[derive(clap::Args)]
pub(crate) struct Question {
    /// The pipeline file
    pipeline: PathBuf,
    /// Where to start: a stop id, a stop name, a stop code, or lat,lon
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    #[arg(required_unless_present = "pairs")]
    from: Option<String>,
    /// Where to go
    #[arg(long, value_name = "PLACE", allow_hyphen_values = true)]
    #[arg(required_unless_present = "pairs")]
    to: Option<String>,
    /// The local time, as YYYY-MM-DDTHH:MM or HH:MM [default: now]
    #[arg(long, value_name = "TIME")]
    at: Option<At>,
    /// A CSV with the columns from, to and optionally at; each row is answered as a line of JSON
    #[arg(long, value_name = "FILE", conflicts_with_all = ["from", "to"])]
    pairs: Option<PathBuf>,
    /// How to write the answer; with --pairs, text means json
    #[arg(long, value_enum, default_value_t)]
    format: Format,
}

impl Question {
    pub(crate) fn pipeline(&self) -> Result<Pipeline> {
        Pipeline::read(&self.pipeline)
    }

    /// Opens the snapshot, and gives what `ask` answers for the router, from, to and time.
    pub(crate) fn answer<A: Answer>(
        &self,
        pipeline: &Pipeline,
        caller: &mut Caller,
        ask: impl Fn(&Router, &str, &str, Time) -> elbowroom_router::Result<A> + Sync,
    ) -> Result<()> {
        let router = caller.router(pipeline)?;
        let timezone = router.snapshot().rules().timezone;
        let at = time_in(&router, self.at.as_ref())?;
        if let Some(file) = &self.pairs {
            return pairs::answer(file, timezone, at, self.format, |from, to, at| {
                ask(&router, from, to, at)
            });
        }
        let [from, to] = [&self.from, &self.to].map(|place| place.as_deref().unwrap_or_default());
        let answer = ask(&router, from, to, at)?;
        for warning in answer.warnings() {
            tracing::warn!("{warning}");
        }
        match self.format {
            Format::Geojson => caller.answer(&answer.text(), &answer.geojson(), true),
            format => caller.answer(&answer.text(), &answer, format == Format::Json),
        }
    }
}
