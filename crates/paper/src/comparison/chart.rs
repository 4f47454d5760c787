//! The paper's Fig. 16 as SVG: degree and walking by penalties, with `exact` beside them.

use elbowroom_router::Algorithm;

use super::table::{Means, Table};

const WIDTH: f64 = 1000.0;
const LEGEND_HEIGHT: f64 = 44.0;
const TABLE_HEIGHT: f64 = 360.0;
const PLOT_WIDTH: f64 = 420.0;
const PLOT_HEIGHT: f64 = 230.0;
const BAR_WIDTH: f64 = 28.0;

/// Okabe and Ito's colours, which colour-blind readers can tell apart.
const SERIES: [(Algorithm, &str, &str); 3] = [
    (Algorithm::Penalty, "#e69f00", "penalty (modified Dijkstra)"),
    (Algorithm::Fuzzy, "#0072b2", "fuzzy (FuzzyDijkstra)"),
    (Algorithm::Exact, "#009e73", "exact"),
];

struct Panel {
    title: &'static str,
    figure: fn(&Means) -> f64,
    decimals: usize,
}

const PANELS: [Panel; 2] = [
    Panel { title: "(a) Degree: higher is better", figure: |means| means.degree, decimals: 2 },
    Panel { title: "(b) Metres walked", figure: |means| means.walk_metres, decimals: 0 },
];

pub fn chart_svg(tables: &[Table]) -> String {
    let height = LEGEND_HEIGHT + TABLE_HEIGHT * tables.len() as f64;
    let mut parts = vec![
        format!(
            r##"<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {height}" width="{WIDTH}" height="{height}" role="img" font-family="sans-serif" font-size="12" fill="#222">"##
        ),
        "<title>Mean degree and walking distance, by algorithm and penalties</title>".to_owned(),
        rectangle([0.0, 0.0, WIDTH, height], "white"),
    ];
    for ((_, colour, name), x) in SERIES.into_iter().zip([20.0, 230.0, 410.0]) {
        parts.extend([rectangle([x, 16.0, 14.0, 14.0], colour), text(x + 20.0, 27.0, "", name)]);
    }
    for (table, index) in tables.iter().zip(0..) {
        let top = LEGEND_HEIGHT + TABLE_HEIGHT * f64::from(index);
        parts.push(text(20.0, top + 18.0, r#"font-size="15" font-weight="bold""#, &table.title()));
        for (panel, left) in PANELS.iter().zip([60.0, 560.0]) {
            parts.push(format!(r#"<g transform="translate({left} {})">"#, top + 66.0));
            parts.extend(panel.draw(table));
            parts.push("</g>".to_owned());
        }
    }
    parts.join("\n") + "\n</svg>\n"
}

impl Panel {
    fn draw(&self, table: &Table) -> Vec<String> {
        let rows = || SERIES.iter().flat_map(|series| table.rows_of(series.0));
        let most = rows().map(|row| (self.figure)(&row.means)).fold(0.0, f64::max);
        let step = round_step(most.max(10_f64.powi(1 - self.decimals as i32)) / 5.0);
        let steps = (most / step).ceil().max(1.0);
        let y = |value: f64| PLOT_HEIGHT * (1.0 - value / (steps * step));
        let number = |value: f64| format!("{value:.*}", self.decimals);
        let mut parts = vec![text(-40.0, -22.0, r#"font-size="13""#, self.title)];
        for value in (0..=steps as u32).map(|line| f64::from(line) * step) {
            parts.push(rectangle([0.0, y(value), PLOT_WIDTH, 1.0], "#ddd"));
            parts.push(text(-6.0, y(value) + 4.0, r#"text-anchor="end""#, &number(value)));
        }
        let groups = table.rows_of(Algorithm::Penalty).count() as f64;
        let centre = |group: f64| PLOT_WIDTH * (group + 0.5) / (groups + 1.0);
        let middle = r#"text-anchor="middle""#;
        for ((algorithm, colour, _), shift) in SERIES.into_iter().zip([-0.5, 0.5, 0.0]) {
            for (row, group) in table.rows_of(algorithm).zip(0..) {
                let group = if algorithm == Algorithm::Exact { groups } else { group.into() };
                let x = centre(group) + shift * BAR_WIDTH;
                let value = (self.figure)(&row.means);
                let bar = [x - BAR_WIDTH / 2.0, y(value), BAR_WIDTH - 1.0, PLOT_HEIGHT - y(value)];
                parts.push(rectangle(bar, colour));
                parts.push(text(
                    x,
                    y(value) - 4.0,
                    &format!(r#"{middle} font-size="10""#),
                    &number(value),
                ));
                if algorithm != Algorithm::Fuzzy {
                    let name = row.penalties().unwrap_or_else(|| algorithm.to_string());
                    parts.push(text(centre(group), PLOT_HEIGHT + 18.0, middle, &name));
                }
            }
        }
        let axis = "Walk penalty, transfer penalty";
        parts.push(text(centre((groups - 1.0) / 2.0), PLOT_HEIGHT + 38.0, middle, axis));
        parts
    }
}

/// The least of 1, 2, 5, 10, 20 and so on, or their tenths, that is not below `least`.
fn round_step(least: f64) -> f64 {
    let power = 10_f64.powf(least.log10().floor());
    let steps = [1.0, 2.0, 5.0].map(|digit| digit * power);
    steps.into_iter().find(|&step| step >= least).unwrap_or(10.0 * power)
}

fn rectangle([x, y, width, height]: [f64; 4], colour: &str) -> String {
    format!(r#"<rect x="{x:.1}" y="{y:.1}" width="{width}" height="{height:.1}" fill="{colour}"/>"#)
}

/// No user's text reaches the chart, so nothing needs escaping.
fn text(x: f64, y: f64, style: &str, words: &str) -> String {
    format!(r#"<text x="{x:.1}" y="{y:.1}" {style}>{words}</text>"#)
}
