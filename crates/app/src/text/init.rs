//! What `init` guessed, and what is left to settle.

use crate::init::Initialized;

pub fn init(Initialized { pipeline, guesses, questions }: &Initialized) -> String {
    let mut text = format!("Wrote {}, with these guesses.\n{guesses}", pipeline.display());
    if !questions.is_empty() {
        text += "\nTo settle first\n";
        questions.iter().for_each(|question| text += &format!("  - {question}\n"));
    }
    format!("{text}\nNext: elbowroom run {}", pipeline.display())
}
