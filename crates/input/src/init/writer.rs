//! The draft of a pipeline file, and the means to add to it.

use std::fmt::Display;

/// None of its texts holds a card id.
#[derive(Default)]
pub struct Draft {
    /// The pipeline file.
    pub text: String,
    /// What was guessed, for a person.
    pub report: String,
    /// What the user should settle before the first run.
    pub questions: Vec<String>,
    pub warnings: Vec<String>,
}

#[derive(Default)]
pub(super) struct Writer {
    pub draft: Draft,
}

impl Writer {
    pub(super) fn line(&mut self, line: impl Display) {
        self.draft.text += &format!("{line}\n");
    }

    pub(super) fn say(&mut self, line: impl Display) {
        self.draft.report += &format!("{line}\n");
    }

    pub(super) fn guessed(&mut self, what: &str, guess: impl Display) {
        self.say(format!("  {what:<16} {guess}"));
    }

    pub(super) fn ask(&mut self, question: impl Into<String>) {
        self.draft.questions.push(question.into());
    }
}

pub(super) fn quoted(text: &str) -> String {
    // A JSON string is a TOML string on one line, but for the delete character.
    serde_json::Value::from(text).to_string().replace('\u{7f}', "\\u007f")
}
