//! Which column of a file holds which field.

use elbowroom_model::{Error, Result};

use crate::cells::{name_key, shown};
use crate::pipeline::{Reading, keys};
use crate::table::{Header, Wanted};

/// A kind of file.
pub(crate) struct Schema {
    /// Its table in the pipeline file.
    pub section: &'static str,
    /// `time` comes first.
    pub fields: &'static [&'static str],
    pub required: &'static [&'static str],
    /// The file must have all the fields of one of these.
    pub one_of: &'static [&'static [&'static str]],
}

pub(crate) const TAPS: Schema = Schema {
    section: "taps",
    fields: keys::TAP_COLUMNS,
    required: &["time"],
    one_of: &[&["stop_id"], &["lat", "lon"], &["vehicle_id"]],
};
pub(crate) const POSITIONS: Schema = Schema {
    section: "positions",
    fields: keys::POSITION_COLUMNS,
    required: keys::POSITION_COLUMNS,
    one_of: &[&[]],
};
pub(crate) const COUNTS: Schema = Schema {
    section: "counts",
    fields: keys::COUNT_COLUMNS,
    required: &["time", "line_id", "stop_id"],
    one_of: &[&["load"], &["boardings", "alightings"]],
};

/// Names that mean the same in any file.
const SYNONYMS: [(&str, &str); 3] =
    [("time", "event_timestamp"), ("lat", "latitude"), ("lon", "longitude")];
/// The names of TIDES, which count only beside its `event_timestamp`: another system's
/// `transaction_id` need not be unique.
const TIDES: [(&str, &str); 5] = [
    ("tap_id", "transaction_id"),
    ("card_id", "token_id"),
    ("kind", "fare_action"),
    ("riders", "num_riders"),
    ("line_id", "route_id"),
];

fn usual_names(field: &'static str, is_tides: bool) -> impl Iterator<Item = &'static str> {
    let others = SYNONYMS.into_iter().chain(TIDES.into_iter().filter(move |_| is_tides));
    [field].into_iter().chain(others.filter(move |pair| pair.0 == field).map(|pair| pair.1))
}

impl Schema {
    fn advice(&self) -> String {
        format!("Give the export's names in [{}.columns] of the pipeline file", self.section)
    }

    pub(super) fn wanted(&self, reading: &Reading) -> Wanted {
        let mut wanted = Wanted { advice: self.advice(), ..Wanted::default() };
        for &field in self.fields {
            let usual = usual_names(field, true).map(String::from);
            let is_required =
                self.required.contains(&field) || field == "kind" && !reading.kinds.is_empty();
            match reading.columns.get(field) {
                Some(names) => wanted.required.extend(names.iter().map(|name| vec![name.clone()])),
                None if is_required => wanted.required.push(usual.collect()),
                None => wanted.optional.extend(usual),
            }
        }
        wanted
    }
}

pub(super) struct Layout {
    fields: &'static [&'static str],
    columns: Vec<Option<usize>>,
    /// The column of the time, or of the date and of the time of day.
    pub time: (usize, Option<usize>),
    /// The named columns that hold no field.
    pub others: Vec<usize>,
}

impl Layout {
    pub(super) fn new(schema: &Schema, reading: &Reading, header: &Header) -> Result<Self> {
        let find_all = |names: &Vec<String>| -> Result<Vec<_>> {
            names.iter().filter_map(|name| header.column(name).transpose()).collect()
        };
        let mut taken =
            reading.columns.values().map(find_all).collect::<Result<Vec<_>>>()?.concat();
        let is_tides = header.column("event_timestamp")?.is_some();
        let mut found = Vec::new();
        for &field in schema.fields {
            let columns = match reading.columns.get(field) {
                Some(names) => find_all(names)?,
                None => {
                    let usual =
                        find_all(&usual_names(field, is_tides).map(String::from).collect())?;
                    usual.into_iter().filter(|column| !taken.contains(column)).take(1).collect()
                }
            };
            taken.extend(&columns);
            found.push(columns);
        }
        // A data frame's index says where a row stood in one export, not which row it is.
        let is_index = |name: &str| {
            name.is_empty() || ["unnamed0", "indexlevel0"].contains(&name_key(name).as_str())
        };
        let others = (0..header.names.len())
            .filter(|at| !taken.contains(at) && !is_index(&header.names[*at]));
        let layout = Self {
            fields: schema.fields,
            columns: found.iter().map(|columns| columns.first().copied()).collect(),
            time: (found[0].first().copied().unwrap_or(0), found[0].get(1).copied()),
            others: others.collect(),
        };
        match layout.lack(schema) {
            None => Ok(layout),
            Some(lack) => {
                let names = header.list();
                let advice = schema.advice();
                let cause =
                    format!("there is no column for {lack}. The header has {names}. {advice}");
                Err(Error::in_file(&header.label, cause))
            }
        }
    }

    pub(super) fn column(&self, field: &str) -> Option<usize> {
        self.columns[self.fields.iter().position(|&known| known == field)?]
    }

    pub(super) fn used(&self) -> impl Iterator<Item = usize> {
        self.columns.iter().flatten().copied()
    }

    /// Whether the card ids may be in a column that nobody has mapped.
    pub(super) fn may_lack_cards(&self, reading: &Reading) -> bool {
        self.fields.contains(&"card_id")
            && !reading.columns.contains_key("card_id")
            && !self.others.is_empty()
            && self.column("card_id").or(self.column("alight_stop_id")).is_none()
    }

    fn lack(&self, schema: &Schema) -> Option<String> {
        let has = |field: &&str| self.column(field).is_some();
        let half_a_position = [("lat", "lon"), ("lon", "lat")];
        let other_half = half_a_position.iter().filter(|pair| has(&pair.0)).map(|pair| &pair.1);
        if let Some(field) = schema.required.iter().chain(other_half).find(|field| !has(field)) {
            return Some(shown(field));
        }
        let describe = |fields: &&[&str]| {
            fields.iter().map(|field| shown(field)).collect::<Vec<_>>().join(" with ")
        };
        let is_met = schema.one_of.iter().any(|fields| fields.iter().all(has));
        (!is_met).then(|| schema.one_of.iter().map(describe).collect::<Vec<_>>().join(" or "))
    }
}
