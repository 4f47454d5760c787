//! Text and numbers as they stand in the page.

pub(crate) use elbowroom_planning::words::count;

/// Text as typed, in an element or in a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.to_owned(), |text, (letter, entity)| text.replace(*letter, entity))
}

/// `title` and `body` are HTML.
pub(crate) fn card(title: &str, note: &str, body: &str) -> String {
    format!("<div class=\"card\"><h3>{title}</h3><p class=\"note\">{note}</p>{body}</div>\n")
}

pub(crate) fn section(title: &str, body: &str) -> String {
    format!("<section><h2>{title}</h2>\n{body}</section>\n")
}

pub(crate) fn side_by_side(cards: impl IntoIterator<Item = String>) -> String {
    format!("<div class=\"cards\">\n{}</div>\n", String::from_iter(cards))
}

/// Each entry is the class of its mark, and its HTML.
pub(crate) fn legend(entries: &[(&str, &str)]) -> String {
    let entries =
        entries.iter().map(|(class, name)| format!("<span><i class=\"{class}\"></i>{name}</span>"));
    format!("<p class=\"legend\">{}</p>", String::from_iter(entries))
}
