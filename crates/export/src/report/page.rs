//! What stands around a report's sections.

use super::html::escape;
use crate::Scope;

/// `title` is plain text, and the others are HTML.
pub(crate) fn page(scope: &Scope, title: &str, heading: &str, body: &str) -> String {
    let manifest = scope.snapshot.manifest();
    let title = escape(title);
    let built =
        manifest.created.with_timezone(&manifest.rules.timezone).format("%-d %B %Y at %H:%M %Z");
    let simulated = if scope.simulated { " <mark>Simulated data</mark>" } else { "" };
    format!(
        r#"<!DOCTYPE html>
<html lang="en">
<head>
<meta charset="utf-8">
<meta name="viewport" content="width=device-width, initial-scale=1">
<meta http-equiv="Content-Security-Policy" content="default-src 'none'; style-src 'unsafe-inline'">
<title>{title}: {heading}</title>
<style>
{style}</style>
</head>
<body>
<header><p>{title}{simulated}</p><h1>{heading}</h1></header>
<main>
{body}</main>
<footer>A load is the number on board as a vehicle departs a stop. Unless it was counted, it is an
estimate from fare taps. {provenance} The snapshot was built on {built}.</footer>
</body>
</html>
"#,
        style = include_str!("../html/style.css"),
        provenance = escape(&scope.provenance()),
    )
}
