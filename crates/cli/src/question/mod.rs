//! What `route` and `plan` share: the places, the time and the format.

mod format;
mod pairs;

use std::path::PathBuf;

use elbowroom_app::text::Answer;
use elbowroom_app::{At, City, Ends, Result, Search};

pub(crate) use format::Format;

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
    /// Prints the answer to the request for the places, or for each of the pairs.
    pub(crate) fn answer<S>(self, request: impl Fn(Ends) -> S + Sync) -> Result<()>
    where
        S: Search<Answer: Answer>,
    {
        let (city, at) = (City::new(self.pipeline), self.at.unwrap_or_default());
        let Some(file) = &self.pairs else {
            let [from, to] = [self.from, self.to].map(Option::unwrap_or_default);
            return self.format.print(&city.search(&request(Ends { from, to, at }))?);
        };
        request(Ends::default()).check()?;
        city.with_searcher(|searcher| pairs::answer(searcher, file, &at, self.format, &request))
    }
}
