//! A file's rows as they are stored: cleaned and with cards hashed, but with the file's own ids,
//! so that a day can be redone on another network or mapping after its files are gone.

use std::hash::{Hash, Hasher};
use std::num::{NonZeroU32, NonZeroU64};

use arrow::array::Array;
use elbowroom_infer::{CardId, TextPage, hash_text};
use elbowroom_model::{LatLon, Result};
use elbowroom_store::tables::{Columns, Rows};
use rustc_hash::FxHashMap;

use crate::state::Input;

pub(crate) const LINE: usize = 0;
pub(crate) const DIRECTION: usize = 1;
pub(crate) const VEHICLE: usize = 2;
pub(crate) const STOP: usize = 3;
pub(crate) const ALIGHT_STOP: usize = 4;
pub(crate) const ID_COLUMNS: [&str; 5] =
    ["line_id", "direction", "vehicle_id", "stop_id", "alight_stop_id"];
const COUNT_COLUMNS: [&str; 3] = ["load", "boardings", "alightings"];
/// Positions are whole ten-millionths of a degree, about a centimetre.
const PARTS_OF_A_DEGREE: f64 = 1e7;

#[derive(Clone, Copy, Default)]
pub(crate) enum StoredId {
    #[default]
    None,
    Number(i64),
    /// An index into the stretch's tap texts.
    Text(u32),
}

/// A tap, a position or a count. What does not apply stays at its default.
#[derive(Clone, Copy, Default)]
pub(crate) struct Row {
    pub row: u32,
    /// Unix time.
    pub time: i64,
    pub tap_id: StoredId,
    pub card: Option<CardId>,
    /// By id column.
    pub ids: [Option<IdNumber>; 5],
    pub position: Option<[i32; 2]>,
    pub is_exit: bool,
    pub riders: u16,
    pub other_cells: u32,
    pub counts: [Option<f32>; 3],
}

impl Row {
    pub(crate) fn pack(at: LatLon) -> [i32; 2] {
        [at.lat, at.lon].map(|degrees| (degrees * PARTS_OF_A_DEGREE).round() as i32)
    }

    pub(crate) fn lat_lon(&self) -> Option<LatLon> {
        let [lat, lon] = self.position?.map(|parts| f64::from(parts) / PARTS_OF_A_DEGREE);
        Some(LatLon { lat, lon })
    }
}

/// An id's place in a [`Dictionary`]. It counts from 1 inside, so that an option of it is as small.
#[derive(Clone, Copy)]
pub(crate) struct IdNumber(NonZeroU32);

impl IdNumber {
    #[inline]
    pub(crate) fn index(self) -> usize {
        self.0.get() as usize - 1
    }
}

/// Distinct ids, numbered in the order in which they come.
#[derive(Default)]
pub(crate) struct Dictionary {
    pub ids: Vec<String>,
    numbers: FxHashMap<String, IdNumber>,
}

impl Dictionary {
    /// `None` for an empty id.
    #[inline]
    pub(crate) fn number(&mut self, id: &str) -> Option<IdNumber> {
        if id.is_empty() {
            return None;
        }
        if let Some(&number) = self.numbers.get(id) {
            return Some(number);
        }
        let number = IdNumber(NonZeroU32::MIN.saturating_add(self.ids.len() as u32));
        self.numbers.insert(id.to_owned(), number);
        self.ids.push(id.to_owned());
        Some(number)
    }
}

/// Some rows of one file and one day: one row group.
#[derive(Default)]
pub(crate) struct Stretch {
    pub rows: Vec<Row>,
    pub dictionaries: [Dictionary; 5],
    pub tap_texts: TextPage,
}

impl Stretch {
    pub(crate) fn columns(&self, input: Input) -> Columns {
        let rows = &self.rows;
        let mut columns = Columns::default()
            .long("row", rows.iter().map(|row| i64::from(row.row)))
            .long("time", rows.iter().map(|row| row.time))
            .int("lat", rows.iter().map(|row| row.position.map(|at| at[0])))
            .int("lon", rows.iter().map(|row| row.position.map(|at| at[1])));
        for (column, name) in ID_COLUMNS.into_iter().enumerate() {
            let numbers = rows.iter().map(|row| row.ids[column].map(IdNumber::index));
            columns = columns.labels(name, &self.dictionaries[column].ids, numbers);
        }
        match input {
            Input::Positions => columns,
            Input::Counts => (0..).zip(COUNT_COLUMNS).fold(columns, |columns, (column, name)| {
                columns.float(name, rows.iter().map(|row| row.counts[column].map(f64::from)))
            }),
            Input::Taps => columns
                .long(
                    "tap_number",
                    rows.iter().map(|row| {
                        if let StoredId::Number(number) = row.tap_id { Some(number) } else { None }
                    }),
                )
                .text("tap_text", rows.iter().map(|row| self.tap_text(row)))
                // Cash is stored as card 0, and an exit as no riders.
                .long("card", rows.iter().map(|row| row.card.map_or(0, |card| card.0.get() as i64)))
                .int(
                    "riders",
                    rows.iter().map(|row| if row.is_exit { 0 } else { i32::from(row.riders) }),
                )
                .int("other_cells", rows.iter().map(|row| row.other_cells as i32)),
        }
    }

    pub(crate) fn decode(stored: &Rows, input: Input) -> Result<Self> {
        let numbers = stored.longs("row")?.values();
        let times = stored.longs("time")?.values();
        let rows = numbers.iter().zip(times).map(|(&row, &time)| Row {
            row: row as u32,
            time,
            ..Row::default()
        });
        let mut stretch = Self { rows: rows.collect(), ..Self::default() };
        let lat = stored.ints("lat")?;
        let lon = stored.ints("lon")?;
        if lat.null_count() < stored.len() {
            stretch.fill(lat.iter().zip(lon), |row, (lat, lon)| {
                row.position = lat.zip(lon).map(Into::into)
            });
        }
        for (column, name) in ID_COLUMNS.into_iter().enumerate() {
            let mut dictionary = Dictionary::default();
            stretch.fill(stored.text(name)?.map(|id| dictionary.number(id)), |row, number| {
                row.ids[column] = number
            });
            stretch.dictionaries[column] = dictionary;
        }
        match input {
            Input::Positions => {}
            Input::Taps => stretch.decode_taps(stored)?,
            Input::Counts => {
                for (column, name) in COUNT_COLUMNS.into_iter().enumerate() {
                    stretch.fill(stored.floats(name)?, |row, riders| {
                        row.counts[column] = riders.map(|riders| riders as f32)
                    });
                }
            }
        }
        Ok(stretch)
    }

    fn decode_taps(&mut self, stored: &Rows) -> Result<()> {
        let texts = stored.text("tap_text")?;
        let mut page = TextPage::default();
        let ids = texts.map(|text| Some(page.push(text) as u32)).zip(stored.longs("tap_number")?);
        self.fill(ids, |row, (text, number)| {
            row.tap_id =
                number.map(StoredId::Number).or(text.map(StoredId::Text)).unwrap_or_default()
        });
        self.tap_texts = page;
        let figures = stored
            .longs("card")?
            .values()
            .iter()
            .zip(stored.ints("riders")?.values())
            .zip(stored.ints("other_cells")?.values());
        self.fill(figures, |row, ((&card, &riders), &other_cells)| {
            row.card = NonZeroU64::new(card as u64).map(CardId);
            row.riders = riders as u16;
            row.is_exit = riders == 0;
            row.other_cells = other_cells as u32;
        });
        Ok(())
    }

    fn fill<T>(&mut self, values: impl IntoIterator<Item = T>, set: impl Fn(&mut Row, T)) {
        self.rows.iter_mut().zip(values).for_each(|(row, value)| set(row, value));
    }

    /// See [`crate::state::DayRows::validator_bits`].
    pub(crate) fn validator_bits(&self) -> u64 {
        let bits = |column: usize| {
            Vec::from_iter(self.dictionaries[column].ids.iter().map(|id| 1 << (hash_text(id) % 64)))
        };
        let vehicles: Vec<u64> = bits(VEHICLE);
        let stops = bits(STOP);
        let bit = |row: &Row| {
            let of_vehicle = row.ids[VEHICLE].map(|id| vehicles[id.index()]);
            of_vehicle.or(row.ids[STOP].map(|id| stops[id.index()]))
        };
        self.rows.iter().filter_map(bit).fold(0, |all, bit| all | bit)
    }

    fn tap_text(&self, row: &Row) -> &str {
        if let StoredId::Text(index) = row.tap_id { self.tap_texts.get(index as usize) } else { "" }
    }

    /// Equal for a row and its copy in another version of the file, also a corrected one if it
    /// has a tap id or a card.
    pub(crate) fn identity(&self, row: &Row) -> u64 {
        let mut hasher = siphasher::sip::SipHasher13::new();
        row.time.hash(&mut hasher);
        match row.tap_id {
            StoredId::Number(number) => number.hash(&mut hasher),
            StoredId::Text(_) => self.tap_text(row).hash(&mut hasher),
            StoredId::None if row.card.is_some() => (row.card, row.is_exit).hash(&mut hasher),
            StoredId::None => {
                (row.position, row.is_exit).hash(&mut hasher);
                self.dictionaries.iter().zip(row.ids).for_each(|(dictionary, id)| {
                    id.map(|id| &dictionary.ids[id.index()]).hash(&mut hasher)
                });
            }
        }
        hasher.finish()
    }
}
