//! A planner's answer as a section.

use elbowroom_planning::{Answer, Column, Kind, Row, Table, words};

use super::html::{self, count, escape};

const MOST_ROWS: usize = 12;
/// The shares of the load standard at which the shades of a load start. The last is for loads over it.
const SHADES: [f64; 4] = [0.0, 0.3, 0.55, 0.8];

pub(crate) fn section(answer: &Answer, max_load_factor: f64) -> String {
    let findings = answer.findings.iter().map(|finding| format!("<li>{}</li>", escape(finding)));
    let tables = answer.tables.iter().filter(|table| !table.rows.is_empty());
    let cards = tables.map(|table| card(table, MOST_ROWS, max_load_factor));
    let body = format!(
        "<ul class=\"findings\">{}</ul>{}",
        String::from_iter(findings),
        String::from_iter(cards)
    );
    html::section(&escape(&answer.title), &body)
}

/// A table of loads, or of a day's hours, is shown whole.
pub(crate) fn card(table: &Table, most_rows: usize, max_load_factor: f64) -> String {
    let is_grid = table.columns.iter().any(|column| column.kind == Kind::Load);
    let is_whole = is_grid || table.columns[0].name == "hour";
    let rows =
        &table.rows[..if is_whole { table.rows.len() } else { table.rows.len().min(most_rows) }];
    let columns = || table.columns.iter().filter(|column| column.kind != Kind::Key);
    let head = columns().map(|column| match column.kind {
        Kind::Load => {
            format!("<th scope=\"col\" class=\"stop\"><span>{}</span></th>", escape(&column.label))
        }
        kind => format!("<th scope=\"col\"{}>{}</th>", alignment(kind), escape(&column.label)),
    });
    let body = rows.iter().map(|row| {
        format!(
            "<tr>{}</tr>\n",
            String::from_iter(columns().map(|column| cell(column, row, max_load_factor)))
        )
    });
    let mut note = escape(&table.note);
    if rows.len() < table.rows.len() {
        note +=
            &format!(" These are the first {} of {}.", rows.len(), count(table.rows.len() as f64));
    }
    let class = if is_grid { "loads" } else { "answer" };
    let contents = format!(
        "<div class=\"scroll\"><table class=\"{class}\"><thead><tr>{}</tr></thead><tbody>\n{}</tbody></table></div>",
        String::from_iter(head),
        String::from_iter(body)
    );
    html::card(&escape(table.title), &note, &contents)
}

fn alignment(kind: Kind) -> &'static str {
    if matches!(kind, Kind::Text | Kind::Line) { "" } else { " class=\"figure\"" }
}

fn cell(column: &Column, row: &Row, max_load_factor: f64) -> String {
    let value = row.number(&column.name);
    let text = match column.kind {
        _ if row.get(&column.name).is_null() => String::new(),
        Kind::Key | Kind::Text => escape(row.text(&column.name)),
        Kind::Line => format!("<b class=\"line\">{}</b>", escape(row.text(&column.name))),
        Kind::Count => count(value),
        Kind::Decimal => format!("{value:.1}"),
        Kind::LoadFactor if value > max_load_factor => {
            format!("<b class=\"over\">{}</b>", words::percent(value))
        }
        Kind::Share | Kind::LoadFactor => words::percent(value),
        Kind::Change => format!("{:+}%", (100.0 * value).round() as i64),
        Kind::Load => {
            let share = value / row.number("capacity") / max_load_factor;
            let shade = if share > 1.0 {
                SHADES.len()
            } else {
                SHADES.iter().rposition(|&start| share >= start).unwrap_or(0)
            };
            return format!("<td class=\"shade{shade}\">{}</td>", count(value));
        }
    };
    format!("<td{}>{text}</td>", alignment(column.kind))
}
