//! The sections, cards, tables and legends that `style.css` lays out.

use elbowroom_planning::words::fine_percent;
use maud::{Markup, Render, html};

pub(crate) fn section(title: &str, body: Markup) -> Markup {
    html! { section { h2 { (title) } (body) } "\n" }
}

pub(crate) fn card(title: impl Render, note: &str, body: Markup) -> Markup {
    html! { .card { h3 { (title) } p.note { (note) } (body) } "\n" }
}

pub(crate) fn side_by_side(cards: impl IntoIterator<Item = Markup>) -> Markup {
    html! { .cards { @for card in cards { (card) } } }
}

pub(crate) fn findings(sentences: &[String]) -> Markup {
    html! { ul.findings { @for sentence in sentences { li { (sentence) } } } }
}

/// The first `texts` columns are text, and the others are figures.
pub(crate) fn table<const COLUMNS: usize>(
    headings: [impl Render; COLUMNS],
    texts: usize,
    rows: impl IntoIterator<Item = [Markup; COLUMNS]>,
) -> Markup {
    let class = |column| (column >= texts).then_some("figure");
    html! {
        .scroll { table {
            thead { tr {
                @for (column, heading) in headings.iter().enumerate() {
                    th scope="col" class=[class(column)] { (heading) }
                }
            } }
            tbody { @for row in rows {
                tr { @for (column, cell) in row.iter().enumerate() {
                    td class=[class(column)] { (cell) }
                } }
                "\n"
            } }
        } }
    }
}

/// A share as a figure with a small bar.
pub(crate) fn meter(share: f64) -> Markup {
    let width = format!("width:{:.0}%", 100.0 * share.clamp(0.0, 1.0));
    html! { (fine_percent(share)) span.meter { i style=(width) {} } }
}

/// Each entry is the class of its mark, and its words.
pub(crate) fn legend(entries: &[(&str, &str)]) -> Markup {
    html! { p.legend { @for (class, words) in entries { span { i class=(class) {} (words) } } } }
}

pub(crate) fn line_badge(line_name: &str) -> Markup {
    html! { b.line { (line_name) } }
}

pub(crate) fn line_toward(line_name: &str, headsign: Option<&str>) -> Markup {
    html! { (line_badge(line_name)) @if let Some(headsign) = headsign { " to " (headsign) } }
}
