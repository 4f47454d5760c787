//! A file for each question.

mod devices;
mod flows;
mod line;
pub(crate) mod overloaded_runs;
mod overloads;
mod punctuality;
mod reach;
mod service;
mod trend;
mod volumes;

use std::time::Duration;

use crate::answer::Answer;
use crate::doubts::guessed_stops;
use crate::error::Result;
use crate::identity::Lines;
use crate::study::Study;
use crate::trips::TripLoad;

/// The tables whose figures rest on where riders got on.
const BY_STOP: [&str; 10] = [
    "trips",
    "all_trips",
    "line_peaks",
    line::GRID,
    "district_flows",
    "destinations",
    "to_districts",
    "changes",
    "stops",
    "hops",
];

/// What is left out is chosen: the fullest line, the busiest stop, the morning peak.
#[derive(Debug, Clone)]
pub enum Question {
    Overloads,
    /// Every trip, whether overloaded or not.
    Trips,
    Line {
        line_id: Option<String>,
        pattern_id: Option<String>,
    },
    /// What `Line` tells of too few and too many trips, for all lines.
    Service,
    Flows {
        stop_id: Option<String>,
    },
    Punctuality,
    Trend,
    Reach {
        from: Option<String>,
        at: Option<String>,
        minutes: u32,
        time_limit: Option<Duration>,
    },
    Devices,
    Volumes,
}

impl Question {
    /// The usual limit of `Reach`.
    pub const MINUTES: u32 = 30;
}

impl Study<'_> {
    pub fn answer(&self, question: &Question) -> Result<Answer> {
        let mut answer = match question {
            Question::Overloads => overloads::answer(self),
            Question::Trips => overloads::all_trips(self),
            Question::Line { line_id, pattern_id } => {
                line::answer(self, line_id.as_deref(), pattern_id.as_deref())
            }
            Question::Service => service::answer(self),
            Question::Flows { stop_id } => flows::answer(self, stop_id.as_deref()),
            Question::Punctuality => punctuality::answer(self),
            Question::Trend => trend::answer(self),
            Question::Reach { from, at, minutes, time_limit } => {
                reach::answer(self, from.as_deref(), at.as_deref(), *minutes, *time_limit)
            }
            Question::Devices => devices::answer(self),
            Question::Volumes => volumes::answer(self),
        }?;
        // A table is often read or copied without the caveats.
        let doubt = guessed_stops(&self.days());
        if let Some(doubt) = doubt.filter(|_| !matches!(question, Question::Reach { .. })) {
            for table in answer.tables.iter_mut().filter(|table| BY_STOP.contains(&table.name)) {
                table.note += &format!(" {doubt}");
            }
        }
        Ok(answer)
    }

    /// The day of each, in its fullest direction.
    pub fn fullest_lines(&self, lines: usize) -> Result<Vec<Answer>> {
        let trips = TripLoad::read(self, &Lines::ALL)?;
        let days = overloads::by_line(&trips).into_iter().take(lines).map(|own| {
            let mut answer = self.answer(&Question::Line {
                line_id: Some(own[0].line_id.clone()),
                pattern_id: None,
            })?;
            answer.tables.retain(|table| table.name == line::GRID);
            Ok(answer)
        });
        days.collect()
    }

    /// Every question that needs no choice, with the day of the fullest `lines`.
    pub fn all_answers(&self, lines: usize) -> Result<Vec<Answer>> {
        let mut answers = vec![self.answer(&Question::Overloads)?];
        answers.extend(self.fullest_lines(lines)?);
        let others = [
            Question::Service,
            Question::Flows { stop_id: None },
            Question::Punctuality,
            Question::Trend,
            Question::Reach { from: None, at: None, minutes: Question::MINUTES, time_limit: None },
            Question::Devices,
        ];
        for question in &others {
            answers.push(self.answer(question)?);
        }
        Ok(answers)
    }
}
