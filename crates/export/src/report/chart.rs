//! Bar and line charts as inline SVG.

use super::html::{count, escape};

const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 210.0;
const TOP: f64 = 18.0;
const BOTTOM: f64 = HEIGHT - 24.0;
const RIGHT: f64 = WIDTH - 4.0;
const LETTER_WIDTH: f64 = 6.6;
const WIDEST_BAR: f64 = 44.0;

/// A chart with a row of equal slots, and a scale from zero.
pub(crate) struct Chart {
    slots: f64,
    ceiling: f64,
    left: f64,
    marks: String,
}

impl Chart {
    pub(crate) fn new(slots: usize, values: impl IntoIterator<Item = f64>) -> Self {
        let highest = values.into_iter().fold(4.0, f64::max);
        let step = round_step(highest / 4.0);
        let lines = (highest / step).ceil();
        let ceiling = lines * step;
        let left = 10.0 + LETTER_WIDTH * count(ceiling).len() as f64;
        let mut chart = Self { slots: slots.max(1) as f64, ceiling, left, marks: String::new() };
        for value in (0..=lines as u32).map(|line| f64::from(line) * step) {
            let y = chart.y(value);
            let label = count(value);
            chart.marks += &format!(
                r#"<path class="grid" d="M{left:.1} {y:.1}H{RIGHT}"/><text x="{:.1}" y="{:.1}" text-anchor="end">{label}</text>"#,
                left - 6.0,
                y + 4.0
            );
        }
        chart
    }

    fn x(&self, slot: f64) -> f64 {
        self.left + (RIGHT - self.left) * slot / self.slots
    }

    fn y(&self, value: f64) -> f64 {
        BOTTOM - (BOTTOM - TOP) * value / self.ceiling
    }

    /// `tip` is plain text, shown under the pointer.
    pub(crate) fn bar(&mut self, slot: usize, value: f64, class: &str, tip: &str) {
        let width = (0.82 * (self.x(1.0) - self.left)).min(WIDEST_BAR);
        let (x, y) = (self.x(slot as f64 + 0.5) - width / 2.0, self.y(value));
        self.marks += &format!(
            r#"<rect class="{class}" x="{x:.1}" y="{y:.1}" width="{width:.1}" height="{:.1}"><title>{}</title></rect>"#,
            BOTTOM - y,
            escape(tip)
        );
    }

    pub(crate) fn level(&mut self, value: f64, class: &str) {
        self.marks += &format!(
            r#"<path class="{class}" d="M{:.1} {:.1}H{RIGHT}"/>"#,
            self.left,
            self.y(value)
        );
    }

    /// Plain text under the middle of a slot.
    pub(crate) fn label(&mut self, slot: usize, text: &str) {
        self.text(slot, HEIGHT - 7.0, text, "axis");
    }

    /// It is cut to length and moved as need be to stay inside the chart.
    fn text(&mut self, slot: usize, y: f64, text: &str, class: &str) {
        const MOST_LETTERS: usize = 30;
        let text = match text.char_indices().nth(MOST_LETTERS) {
            Some((cut, _)) => format!("{}…", &text[..cut]),
            None => text.to_owned(),
        };
        let half = LETTER_WIDTH * text.chars().count() as f64 / 2.0;
        let middle = self.x(slot as f64 + 0.5);
        let (x, anchor) = match middle {
            _ if middle - half < self.left - 12.0 => (self.left, "start"),
            _ if middle + half > WIDTH => (RIGHT, "end"),
            _ => (middle, "middle"),
        };
        let text = escape(&text);
        self.marks += &format!(
            r#"<text class="{class}" x="{x:.1}" y="{y:.1}" text-anchor="{anchor}">{text}</text>"#
        );
    }

    /// `description` is plain text, for those who cannot see the chart.
    pub(crate) fn finish(self, description: &str) -> String {
        let description = escape(description);
        format!(
            r#"<svg viewBox="0 0 {WIDTH} {HEIGHT}" role="img" aria-label="{description}">{}</svg>"#,
            self.marks
        )
    }
}

/// The least of 1, 2, 5, 10, 20 and so on that reaches `rough`.
fn round_step(rough: f64) -> f64 {
    let power = 10_f64.powf(rough.log10().floor());
    [1.0, 2.0, 5.0]
        .map(|digit| digit * power)
        .into_iter()
        .find(|&step| step >= rough)
        .unwrap_or(10.0 * power)
}
