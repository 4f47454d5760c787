//! Rows of a fare export.

use std::collections::BTreeMap;

use elbowroom_model::RejectReason;
use rustc_hash::FxHashMap;

use super::driver::Decode;
use super::fields::{Cells, Refusal};
use super::layout::{Layout, Schema, TAPS};
use super::{Batch, Tap, TapKind};
use crate::Source;
use crate::cells::{is_missing, name_key, normalize_id};
use crate::pipeline::{Action, kind_key};
use crate::table::{Header, Row};

const MOST_RIDERS: f64 = 1000.0;

pub(super) struct Taps {
    tap_id: Option<usize>,
    card_id: Option<usize>,
    line_id: Option<usize>,
    direction: Option<usize>,
    vehicle_id: Option<usize>,
    stop_id: Option<usize>,
    alight_stop_id: Option<usize>,
    lat: Option<usize>,
    lon: Option<usize>,
    riders: Option<usize>,
    kinds: Option<Kinds>,
    blank_cards: Vec<String>,
    /// Each unmapped column, with the hash of its name.
    others: Vec<(usize, u64)>,
}

impl Decode for Taps {
    const SCHEMA: Schema = TAPS;

    fn new(layout: &Layout, header: &Header, source: &Source) -> Self {
        let key = |column: usize| name_key(&header.names[column]);
        Self {
            tap_id: layout.column("tap_id"),
            card_id: layout.column("card_id"),
            line_id: layout.column("line_id"),
            direction: layout.column("direction"),
            vehicle_id: layout.column("vehicle_id"),
            stop_id: layout.column("stop_id"),
            alight_stop_id: layout.column("alight_stop_id"),
            lat: layout.column("lat"),
            lon: layout.column("lon"),
            riders: layout.column("riders"),
            kinds: layout.column("kind").map(|column| Kinds {
                column,
                is_tides: key(column) == "fareaction",
                listed: source.reading.kinds.clone(),
                seen: FxHashMap::default(),
            }),
            blank_cards: source.reading.blank_cards.clone(),
            others: layout.others.iter().map(|&at| (at, hash(FNV_START, &key(at)))).collect(),
        }
    }

    #[inline]
    fn decode(&mut self, cells: &mut Cells<'_>, batch: &mut impl Batch) -> Result<(), Refusal> {
        let kind = match self.kinds.as_mut().map_or(Action::Board, |kinds| kinds.of(cells.row)) {
            Action::Board => TapKind::Boarding,
            Action::Exit => TapKind::Exit,
            Action::Ignore => {
                let reason = RejectReason::IgnoredKind;
                return Err(Refusal::row(reason, reason.meaning()));
            }
        };
        let tap_id = cells.id(self.tap_id)?;
        let card_id = cells.id(self.card_id)?;
        let stop_id = cells.network_id(self.stop_id)?;
        let position = match cells.position(self.lat, self.lon) {
            Err(_) if !stop_id.is_empty() => None,
            position => position?,
        };
        let riders = cells.number(self.riders, "riders")?.unwrap_or(1.0);
        if !(1.0..=MOST_RIDERS).contains(&riders) || f64::from(riders as u16) != riders {
            return Err(Refusal::bad_value("`riders` is not a whole number from 1 to 1000"));
        }
        batch.tap(&Tap {
            row: cells.number,
            time: cells.time,
            tap_id: &tap_id,
            card_id: if self.blank_cards.iter().any(|blank| *blank == card_id) {
                ""
            } else {
                &card_id
            },
            line_id: &cells.network_id(self.line_id)?,
            direction: &cells.id(self.direction)?,
            vehicle_id: &cells.id(self.vehicle_id)?,
            stop_id: &stop_id,
            alight_stop_id: &cells.id(self.alight_stop_id)?,
            position,
            kind,
            riders: riders as u16,
            other_cells: if tap_id.is_empty() { self.hash_of_others(cells.row) } else { 0 },
        });
        Ok(())
    }
}

impl Taps {
    /// A sum, so that the columns' order does not matter.
    fn hash_of_others(&self, row: &Row<'_>) -> u32 {
        let present = self.others.iter().take_while(|&&(column, _)| column < row.width());
        let cells = present.map(|&(column, name)| (name, row.cell(column)));
        let filled = cells.filter(|(_, cell)| !is_missing(cell));
        let hashes = filled.map(|(name, cell)| hash(name, normalize_id(cell)));
        hashes.fold(0, |sum, hash| sum.wrapping_add((hash ^ hash >> 32) as u32))
    }
}

const FNV_START: u64 = 0xcbf2_9ce4_8422_2325;

/// FNV-1a. The result is stored, so it must not change with a library's version.
fn hash(start: u64, text: &str) -> u64 {
    let bytes = text.bytes().chain([0xff]);
    bytes.fold(start, |hash, byte| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3))
}

struct Kinds {
    column: usize,
    is_tides: bool,
    listed: BTreeMap<String, Action>,
    seen: FxHashMap<String, Action>,
}

impl Kinds {
    fn of(&mut self, row: &Row<'_>) -> Action {
        let cell = row.cell(self.column);
        if let Some(&action) = self.seen.get(cell) {
            return action;
        }
        let key = kind_key(cell);
        let names_exits = self.listed.values().any(|&action| action == Action::Exit);
        let action = self.listed.get(&key).copied().unwrap_or(match key.as_str() {
            "exit" | "transfer exit" if self.is_tides || !names_exits => Action::Exit,
            "enter" | "transfer entrance" => Action::Board,
            _ if self.is_tides && !is_missing(cell) => Action::Ignore,
            _ => Action::Board,
        });
        self.seen.insert(cell.to_owned(), action);
        action
    }
}
