//! What every stage of a night is given.

use chrono::{NaiveDate, Utc};
use elbowroom_input::Pipeline;
use elbowroom_model::{Result, Timezone};
use elbowroom_store::{Draft, Output, Rules};

use crate::options::Options;

/// No stage changes it, but for adding files to the draft and removing them. Its zone and its calendar
/// are those of the settings, until the night has read the feeds and puts theirs in.
pub(crate) struct Tonight<'a> {
    pub pipeline: &'a Pipeline,
    pub options: &'a Options,
    pub output: &'a Output,
    /// The next snapshot, which nobody sees until it is published.
    pub draft: Draft<'a>,
    pub rules: Rules,
    /// In UTC. No decision reads the clock for itself.
    pub today: NaiveDate,
}

impl<'a> Tonight<'a> {
    pub(crate) fn begin(
        pipeline: &'a Pipeline,
        options: &'a Options,
        output: &'a Output,
    ) -> Result<Self> {
        let rules = Rules {
            timezone: pipeline.timezone.unwrap_or_else(Timezone::utc),
            calendar: pipeline.profile.calendar.clone(),
            walking: pipeline.walking,
            degrees: pipeline.degrees,
            standards: pipeline.standards,
        };
        let draft = Draft::begin(output)?;
        Ok(Self { pipeline, options, output, draft, rules, today: Utc::now().date_naive() })
    }

    /// Takes the files whose names start so out of the draft.
    pub(crate) fn remove(&self, prefixes: impl IntoIterator<Item = String>) -> Result<()> {
        prefixes.into_iter().try_for_each(|prefix| self.draft.remove(&prefix))
    }
}
