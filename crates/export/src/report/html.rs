//! Text and numbers as they stand in the page.

pub(crate) use elbowroom_planning::words::count;

/// Text as typed, in an element or in a quoted attribute.
pub(crate) fn escape(text: &str) -> String {
    let entities = [('&', "&amp;"), ('<', "&lt;"), ('>', "&gt;"), ('"', "&quot;"), ('\'', "&#39;")];
    entities.iter().fold(text.to_owned(), |text, (letter, entity)| text.replace(*letter, entity))
}

/// A small share keeps a decimal, so that something never shows as nothing.
pub(crate) fn percent(share: f64) -> String {
    match 100.0 * share {
        tiny if tiny > 0.0 && tiny < 0.05 => "&lt;0.1%".to_owned(),
        edge if edge > 0.0 && edge < 10.0 || edge > 99.0 && edge < 100.0 => {
            format!("{:.1}%", edge.min(99.9))
        }
        other => format!("{other:.0}%"),
    }
}

pub(crate) fn hour_name(hour: usize) -> String {
    format!("{:02}:00", hour % 24)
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

/// The cells are HTML. The first `texts` columns are text, and the others are figures.
pub(crate) fn table(
    headings: &[&str],
    texts: usize,
    rows: impl Iterator<Item = Vec<String>>,
) -> String {
    let class = |column| if column < texts { "" } else { " class=\"figure\"" };
    let head = headings
        .iter()
        .enumerate()
        .map(|(at, name)| format!("<th scope=\"col\"{}>{name}</th>", class(at)));
    let body = rows.map(|cells| {
        let cells =
            cells.iter().enumerate().map(|(at, cell)| format!("<td{}>{cell}</td>", class(at)));
        format!("<tr>{}</tr>\n", String::from_iter(cells))
    });
    format!(
        "<div class=\"scroll\"><table><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table></div>",
        String::from_iter(head),
        String::from_iter(body)
    )
}

/// A share as a figure with a small bar.
pub(crate) fn meter(share: f64) -> String {
    let width = 100.0 * share.clamp(0.0, 1.0);
    format!("{}<span class=\"meter\"><i style=\"width:{width:.0}%\"></i></span>", percent(share))
}

/// Each entry is the class of its mark, and its HTML.
pub(crate) fn legend(entries: &[(&str, &str)]) -> String {
    let entries =
        entries.iter().map(|(class, name)| format!("<span><i class=\"{class}\"></i>{name}</span>"));
    format!("<p class=\"legend\">{}</p>", String::from_iter(entries))
}
