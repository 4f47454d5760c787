//! A user's own text, as it may appear in a message.

/// Longer text is no place, and is refused before it is compared with every name.
pub(crate) const MAX_CHARACTERS: usize = 300;

/// A user's text inside a message: on one line, and of a bounded length.
pub(crate) fn quoted(text: &str) -> String {
    let printable = text.chars().map(|letter| if letter.is_control() { ' ' } else { letter });
    format!("\"{}\"", printable.take(MAX_CHARACTERS).collect::<String>())
}
