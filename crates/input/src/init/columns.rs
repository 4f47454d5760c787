//! Gives each field the column that its name and its values speak for most.

use std::collections::{BTreeMap, HashMap, HashSet};

use elbowroom_model::{LatLon, Network};

use super::ids::KnownIds;
use super::sample::{Column, Sample};
use super::time_columns::{self, Order};
use super::vocabulary::Words;
use crate::cells::{number, whole_number};
use crate::networks::geometry::{median, middle_of};
use crate::records::Schema;

/// The least score, out of a name's 100, on which a guess is made.
const LEAST_SCORE: f64 = 12.0;
const MOST_KINDS: usize = 40;

pub(super) struct Guesses<'a> {
    pub sample: &'a Sample,
    /// One column for a field, or two for a date and a time of day.
    pub fields: BTreeMap<&'static str, Vec<usize>>,
    pub order: Order,
}

impl<'a> Guesses<'a> {
    pub(super) fn new(schema: &Schema, sample: &'a Sample, network: Option<&Network>) -> Self {
        let mut guesses = Self { sample, fields: BTreeMap::new(), order: Order::Plain };
        if let Some(time) = time_columns::guess(sample) {
            guesses.fields.insert("time", time.columns);
            guesses.order = time.order;
        }
        let scorer = Scorer::new(sample, network);
        let mut scores = Vec::new();
        for &field in schema.fields.iter().filter(|&&field| field != "time") {
            let columns = sample.columns.iter().enumerate();
            scores.extend(columns.map(|(at, column)| (scorer.score(field, column), field, at)));
        }
        scores.retain(|&(score, ..)| score >= LEAST_SCORE);
        scores.sort_by(|a, b| b.0.total_cmp(&a.0));
        for (_, field, at) in scores {
            if !guesses.is_used(at) {
                guesses.fields.entry(field).or_insert(vec![at]);
            }
        }
        if guesses.column("lat").is_none() || guesses.column("lon").is_none() {
            guesses.fields.retain(|&field, _| field != "lat" && field != "lon");
        }
        guesses
    }

    pub(super) fn is_used(&self, column: usize) -> bool {
        self.fields.values().any(|columns| columns.contains(&column))
    }

    pub(super) fn column(&self, field: &str) -> Option<&'a Column> {
        self.fields.get(field).map(|columns| &self.sample.columns[columns[0]])
    }

    /// The values of `kind` that pass a test of their words.
    pub(super) fn kinds(&self, test: impl Fn(&Words) -> bool) -> Vec<&'a str> {
        let values = self.column("kind").into_iter().flat_map(|column| &column.values);
        values.map(|(value, _)| value.as_str()).filter(|value| test(&Words::of(value))).collect()
    }

    /// The values that may be card ids, and must not be shown from whichever column they are in.
    pub(super) fn secrets(&self) -> HashSet<&'a str> {
        let doubtful =
            self.sample.columns.iter().filter(|column| column.words.likeness("card_id") >= 25.0);
        let values = doubtful.chain(self.column("card_id")).flat_map(|column| &column.values);
        // Lines are numbered 1, 2, 3 too, and so short a card id says nothing of a person.
        values.map(|(value, _)| value.as_str()).filter(|value| value.len() > 3).collect()
    }

    pub(super) fn middle_longitude(&self) -> Option<f64> {
        median(self.column("lon")?.values.iter().filter_map(|(value, _)| number(value)))
    }
}

struct Scorer<'a> {
    sample: &'a Sample,
    lines: KnownIds<'a>,
    stops: KnownIds<'a>,
    middle: Option<LatLon>,
}

impl<'a> Scorer<'a> {
    fn new(sample: &'a Sample, network: Option<&'a Network>) -> Self {
        Self {
            sample,
            lines: network.map(KnownIds::lines).unwrap_or_default(),
            stops: network.map(KnownIds::stops).unwrap_or_default(),
            middle: network.and_then(|network| middle_of(&network.stops)),
        }
    }

    fn score(&self, field: &str, column: &Column) -> f64 {
        let by_name = column.words.likeness(field);
        if column.values.is_empty() {
            return if by_name == 100.0 { by_name } else { 0.0 };
        }
        let if_so = |is_fit: bool, score: f64| if is_fit { score } else { 0.0 };
        let most = |test: &dyn Fn(&str) -> bool| column.share(test) > 0.9;
        let variety = column.values.len() as f64 / column.filled() as f64;
        match field {
            "lat" | "lon" => self.as_coordinate(field, column, by_name),
            _ if by_name == 100.0 => 200.0,
            "tap_id" => if_so(by_name > 0.0 && self.identifies_rows(column), by_name),
            "card_id" => {
                let is_code = |cell: &str| {
                    cell.len() >= 6 && cell.chars().all(|c| c.is_ascii_alphanumeric() || c == '-')
                };
                let by_values =
                    if_so((0.1..0.98).contains(&variety) && most(&is_code), LEAST_SCORE);
                // A card is used a few times a day; a kind of card, by thousands.
                if_so(
                    variety > 0.005 && (column.values.len() > 9 || variety > 0.1),
                    by_name + by_values,
                )
            }
            "line_id" => {
                let says_so = column.share(|cell| Words::of(cell).names_a_line()) > 0.5;
                by_name + by_matches(&self.lines, column, by_name) + if_so(says_so, 20.0)
            }
            "stop_id" if column.words.is_of_alighting() => 0.0,
            "stop_id" => by_name + by_matches(&self.stops, column, by_name),
            "alight_stop_id" if column.words.is_of_alighting() => {
                by_name + by_matches(&self.stops, column, by_name)
            }
            "direction" => if_so(column.values.len() <= 8, by_name),
            "kind" if column.values.len() <= MOST_KINDS => as_kind(column, by_name),
            "riders" => if_so(
                most(&|cell| whole_number(cell).is_some_and(|n| (1..100).contains(&n))),
                by_name,
            ),
            "vehicle_id" => by_name,
            _ => 0.0,
        }
    }

    /// Where the network is outweighs a name, because exports do swap the two.
    fn as_coordinate(&self, field: &str, column: &Column, by_name: f64) -> f64 {
        let Some(usual) = median(column.values.iter().filter_map(|(cell, _)| number(cell))) else {
            return 0.0;
        };
        let has_decimals =
            column.share(|cell| number(cell).is_some_and(|n| n.fract() != 0.0)) > 0.3;
        let (limit, wanted) = match field {
            "lat" => (90.0, self.middle.map(|middle| middle.lat)),
            _ => (180.0, self.middle.map(|middle| middle.lon)),
        };
        let is_near = wanted.is_some_and(|wanted| (usual - wanted).abs() < 0.5);
        let is_either = column.words.likeness("lat").max(column.words.likeness("lon")) > 0.0;
        match () {
            () if usual.abs() > limit || !has_decimals && by_name < 100.0 => 0.0,
            () if is_near && is_either => 110.0 + by_name,
            () if is_near => 50.0,
            () => by_name,
        }
    }

    /// Whether no two different rows share a value. A row uploaded twice does.
    fn identifies_rows(&self, column: &Column) -> bool {
        let mut first_rows = HashMap::new();
        let clashes = column.cells.iter().enumerate().filter(|&(row, cell)| {
            let first = *first_rows.entry(cell).or_insert(row);
            self.sample.columns.iter().any(|other| other.cells[first] != other.cells[row])
        });
        clashes.count() * 1000 <= self.sample.rows
    }
}

/// A few small numbers match a network's ids by chance, so those count only beside a fitting name.
fn by_matches(known: &KnownIds<'_>, column: &Column, by_name: f64) -> f64 {
    let share = column.share(|cell| known.has(cell) || known.by_loose_match(cell).is_some());
    let is_small = |cell: &str| whole_number(cell).is_some_and(|number| number < 10);
    let is_telling = by_name > 0.0 || share > 0.6 && column.share(is_small) < 0.8;
    if is_telling { 45.0 * share } else { 0.0 }
}

/// A column matters as `kind` only if some value is not a boarding.
fn as_kind(column: &Column, by_name: f64) -> f64 {
    let has =
        |test: fn(&Words) -> bool| column.values.iter().any(|(value, _)| test(&Words::of(value)));
    // `IN` and `OUT` are also directions, and `Off peak` is a fare.
    let has_exits = has(Words::means_exit)
        && has(Words::means_entry)
        && column.words.likeness("direction") == 0.0;
    let is_named = by_name > 0.0 && (has(Words::means_exit) || has(Words::means_no_ride));
    match (has_exits, is_named) {
        (true, _) => 70.0 + by_name,
        (_, true) => by_name,
        _ => 0.0,
    }
}
