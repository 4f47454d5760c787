//! Writes one source's part of the pipeline file, and says what it guessed.

use std::collections::HashMap;
use std::path::PathBuf;

use elbowroom_model::Network;

use super::columns::Guesses;
use super::ids::{KnownIds, Matches, prefixed_lines};
use super::time_columns::Order;
use super::vocabulary::Words;
use super::writer::{Writer, quoted};
use crate::cells::{counted, name_key, shown, some_of};
use crate::pipeline::DateOrder;
use crate::records::Schema;

fn list<'a>(items: impl IntoIterator<Item = &'a str>) -> String {
    format!("[{}]", items.into_iter().map(quoted).collect::<Vec<_>>().join(", "))
}

fn one_or_list(items: Vec<&str>) -> String {
    if items.len() == 1 { quoted(items[0]) } else { list(items) }
}

fn purpose(field: &str) -> &'static str {
    match field {
        "time" => "one column, or [\"DATE\", \"TIME OF DAY\"]",
        "tap_id" => "tells a row uploaded twice from a second rider",
        "card_id" => "chains a rider's trips; stored only as a keyed hash",
        "line_id" => "a line's id or short name",
        "direction" => "as the network writes it",
        "vehicle_id" => "needed for loads",
        "stop_id" => "where the rider boarded: a stop's id or code",
        "lat" | "lon" => "WGS 84 degrees",
        "kind" => "tells exits from boardings",
        "alight_stop_id" => "where the rider got off, if the row tells",
        _ => "riders on one tap; 1 if there is no such column",
    }
}

impl Writer {
    pub(super) fn source(
        &mut self,
        schema: &Schema,
        globs: &[String],
        files: &[PathBuf],
        guesses: &Guesses<'_>,
    ) {
        let name = schema.section;
        let sample = guesses.sample;
        let rows = counted(sample.rows as u64, "row");
        let read = sample.files_read.len();
        self.say(format!(
            "\n[{name}] from {rows} of {read} of {}",
            counted(files.len() as u64, "file")
        ));
        self.line(format!(
            "\n[{name}]\nfiles = {}",
            one_or_list(globs.iter().map(String::as_str).collect())
        ));
        if let Some(encoding) = sample.encoding {
            self.line(format!(
                "encoding = {}  # guessed: the files are not UTF-8",
                quoted(encoding.name())
            ));
            self.guessed("encoding", encoding.name());
        }
        match guesses.order {
            Order::Plain => {}
            Order::Shown(order) => {
                let order = if order == DateOrder::Dmy { "dmy" } else { "mdy" };
                self.line(format!("date_order = \"{order}\"  # as the dates show"));
                self.guessed("date_order", order);
            }
            Order::Unknown => {
                self.line("# date_order = \"dmy\"  # or \"mdy\": no date in the files tells");
                self.ask(format!("Set `date_order` in [{name}]: no date tells whether the day or the month comes first."));
            }
        }
        self.columns(schema, guesses);
        self.kinds(guesses);
    }

    fn columns(&mut self, schema: &Schema, guesses: &Guesses<'_>) {
        let section = schema.section;
        let sample = guesses.sample;
        self.line(format!("\n# The export's name for each column, guessed from names and values.\n[{section}.columns]"));
        for &field in schema.fields {
            let Some(columns) = guesses.fields.get(field) else {
                self.line(format!("# {field} = \"\"  # {}", purpose(field)));
                continue;
            };
            let names: Vec<_> =
                columns.iter().map(|&at| sample.columns[at].name.as_str()).collect();
            self.guessed(
                field,
                names.iter().map(|name| shown(name)).collect::<Vec<_>>().join(" and "),
            );
            self.line(format!("{field} = {}  # {}", one_or_list(names), purpose(field)));
        }
        let unused = (0..sample.columns.len()).filter(|&at| !guesses.is_used(at));
        let unused = some_of(unused.map(|at| shown(&sample.columns[at].name)), 30);
        if !unused.is_empty() {
            self.line(format!("# Not used: {unused}"));
            self.guessed("not used", unused);
        }
        if !sample.dropped.is_empty() {
            self.guessed(
                "not in all files",
                some_of(sample.dropped.iter().map(|name| shown(name)), 30),
            );
        }
        for field in schema.required.iter().filter(|field| guesses.column(field).is_none()) {
            self.ask(format!(
                "Name the column for `{field}` in [{section}.columns]: none was recognised."
            ));
        }
    }

    fn kinds(&mut self, guesses: &Guesses<'_>) {
        let Some(column) = guesses.column("kind") else { return };
        if name_key(&column.name) == "fareaction" {
            return self.guessed("kinds", "those of TIDES");
        }
        self.line("\n# Values of `kind`; any other value is a boarding.\n[taps.kinds]");
        let secrets = guesses.secrets();
        let ignored = guesses.kinds(|words| words.means_no_ride() && !words.means_exit());
        for (key, mut values) in [("exit", guesses.kinds(Words::means_exit)), ("ignore", ignored)] {
            values.retain(|value| !secrets.contains(value));
            values.truncate(40);
            if !values.is_empty() {
                self.guessed(
                    &format!("kinds: {key}"),
                    some_of(values.iter().map(|value| shown(value)), 8),
                );
            }
            self.line(format!("{key} = {}", list(values)));
        }
    }

    pub(super) fn network_ids(&mut self, taps: &Guesses<'_>, network: &Network) {
        self.say("\nIds that match the network");
        let secrets = taps.secrets();
        match taps.column("line_id") {
            Some(column) => {
                let prefixed = prefixed_lines(taps.sample, column, network);
                let known = KnownIds::lines(network);
                let suggest =
                    |id: &str| known.by_loose_match(id).or_else(|| prefixed.get(id).copied());
                self.matches("line_id", &Matches::new(column, &known, suggest, &secrets));
            }
            None => self.guessed("line ids", "the taps have none"),
        }
        match taps.column("stop_id") {
            Some(column) => self.matches(
                "stop_id",
                &Matches::new(column, &KnownIds::stops(network), |_| None, &secrets),
            ),
            None => self.guessed("stop ids", "the taps have none"),
        }
        self.directions(taps, network);
    }

    /// Which way a network calls 0 is its own choice, so these stay comments.
    fn directions(&mut self, taps: &Guesses<'_>, network: &Network) {
        let Some(column) = taps.column("direction") else { return };
        let mut own: Vec<_> =
            network.patterns.iter().map(|pattern| pattern.direction.as_str()).collect();
        own.retain(|direction| !direction.is_empty());
        own.sort_unstable();
        own.dedup();
        let secrets = taps.secrets();
        let values = column.values.iter().map(|(value, _)| value.as_str());
        let values: Vec<_> = values.filter(|value| !secrets.contains(value)).take(8).collect();
        if own.is_empty() || values.iter().all(|value| own.contains(value)) {
            return;
        }
        self.line(
            "\n# Check which of the network's directions each value is.\n# [taps.ids.direction]",
        );
        for value in &values {
            let target = Words::of(value).direction().and_then(|way| own.get(way));
            self.line(format!("# {} = {}", quoted(value), quoted(target.unwrap_or(&""))));
        }
        let [values, own] = [values, own].map(|all| some_of(all.into_iter().map(shown), 8));
        self.ask(format!(
            "Map the directions {values} to the network's {own} in [taps.ids.direction]."
        ));
    }

    pub(super) fn vehicle_ids(&mut self, taps: &Guesses<'_>, positions: &Guesses<'_>) {
        let (Some(ours), Some(theirs)) =
            (taps.column("vehicle_id"), positions.column("vehicle_id"))
        else {
            return;
        };
        self.say("\nIds that match the positions");
        let pairing = match (ours.values.as_slice(), theirs.values.as_slice()) {
            ([(one, _)], [(other, _)]) => HashMap::from([(one.as_str(), other.as_str())]),
            _ => HashMap::new(),
        };
        let suggest = |id: &str| pairing.get(id).copied();
        self.matches(
            "vehicle_id",
            &Matches::new(ours, &KnownIds::values_of(theirs), suggest, &taps.secrets()),
        );
    }

    fn matches(&mut self, field: &str, matches: &Matches<'_>) {
        let Matches { ids, matched, mappings, unmatched, share_of_rows } = matches;
        let noun = field.replace("_id", " ids");
        let mapped = if mappings.is_empty() {
            String::new()
        } else {
            format!(", and {} more once mapped", mappings.len())
        };
        let percent = (share_of_rows * 100.0).floor();
        self.guessed(&noun, format!("{matched} of {ids} match{mapped}: {percent}% of rows"));
        if matched == ids {
            return;
        }
        self.line(format!(
            "\n# Ids that differ: the export's on the left. These are guesses.\n[taps.ids.{field}]"
        ));
        for (from, to) in mappings {
            self.line(format!("{} = {}", quoted(from), quoted(to)));
        }
        if let Some((from, to)) = mappings.first_key_value() {
            self.ask(format!(
                "Check the mappings in [taps.ids.{field}], such as {} to {}.",
                shown(from),
                shown(to)
            ));
        }
        // A column of which little matches may be another one altogether, such as the cards.
        if *share_of_rows < 0.5 {
            self.ask(format!(
                "Most {noun} match nothing: check the column, or map them in [taps.ids.{field}]."
            ));
        } else if !unmatched.is_empty() {
            self.guessed("  unmatched", some_of(unmatched.iter().map(|id| shown(id)), 5));
            unmatched.iter().take(20).for_each(|id| self.line(format!("# {} = \"\"", quoted(id))));
        }
    }
}
