//! What stands around a report's sections.

use elbowroom_store::Snapshot;
use maud::{DOCTYPE, Markup, PreEscaped, html};

use crate::written::provenance;

pub(crate) fn page(
    snapshot: &Snapshot,
    is_simulated: bool,
    title: &str,
    heading: &str,
    body: Markup,
) -> String {
    let built = snapshot.manifest().created.with_timezone(&snapshot.rules().timezone);
    let page = html! {
        (DOCTYPE)
        html lang="en" {
            head {
                meta charset="utf-8";
                meta name="viewport" content="width=device-width, initial-scale=1";
                meta http-equiv="Content-Security-Policy"
                    content="default-src 'none'; style-src 'unsafe-inline'";
                title { (title) ": " (heading) }
                style { (PreEscaped(include_str!("style.css"))) }
            }
            body {
                header {
                    p { (title) @if is_simulated { " " mark { "Simulated data" } } }
                    h1 { (heading) }
                }
                main { (body) }
                footer {
                    "A load is the number on board as a vehicle departs a stop. "
                    "Unless it was counted, it is an estimate from fare taps. "
                    (provenance(snapshot, is_simulated))
                    " The snapshot was built on " (built.format("%-d %B %Y at %H:%M %Z")) "."
                }
            }
        }
        "\n"
    };
    page.into_string()
}
