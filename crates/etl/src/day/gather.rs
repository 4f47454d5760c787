//! Loads a day's stored rows, and turns their ids into the network's indexes.

use std::collections::BTreeMap;
use std::sync::Mutex;

use elbowroom_input::IdMaps;
use elbowroom_model::{RejectReason, Result};
use elbowroom_store::StoredFiles;
use rayon::prelude::*;

use crate::infer::{
    ANY_DIRECTION, Count, Fix, Map, NO_CARD, NONE, Origin, Point, Reject, Tap, TapId, TapTexts,
    Track, UNKNOWN_LINE, Whereabouts, bucket_of, scramble,
};
use crate::ingest::rows::{
    ALIGHT_STOP, DIRECTION, Dictionary, ID_COLUMNS, LINE, Row, STOP, StoredId, Stretch, VEHICLE,
};
use crate::spool::{Spool, locked};
use crate::state::Input;

const UNKNOWN: u32 = UNKNOWN_LINE;

/// Gathers the rows of a day's files, from many threads.
pub struct Gatherer<'a> {
    pub map: &'a Map,
    /// The Unix time from which the day's times count.
    pub origin: i64,
    pub taps: &'a Spool<'a, Tap>,
    /// Picks the exits to leave out, by a number that each row's contents give.
    pub hides_exit: fn(u64) -> bool,
    pub gathered: Mutex<Gathered>,
}

#[derive(Default)]
pub struct Gathered {
    pub texts: TapTexts,
    pub rejects: Vec<Reject>,
    pub counts: Vec<Count>,
    /// Rows by column and id, for the ids that the network lacks.
    pub unmatched: BTreeMap<&'static str, BTreeMap<String, u64>>,
    vehicles: Dictionary,
    has_reported: Vec<bool>,
    fixes: Vec<Vec<Fix>>,
}

/// The day's vehicles, in the order of their ids.
pub struct Fleet {
    pub ids: Vec<String>,
    /// Whether each has a tap or a count.
    pub has_reported: Vec<bool>,
    pub tracks: Vec<Track>,
    /// From the number that a vehicle got as it came, to its place here.
    pub ranks: Vec<u32>,
}

impl Gatherer<'_> {
    pub fn add_part(
        &self,
        stored: &impl StoredFiles,
        name: &str,
        file: u32,
        input: Input,
        id_maps: &IdMaps,
    ) -> Result<()> {
        let groups = stored.row_groups(name)?;
        groups.all().into_par_iter().with_max_len(1).try_for_each(|group| {
            let mut stretch = Stretch::decode(&groups.rows(group..group + 1, &[])?, input)?;
            self.resolve(&mut stretch, input, id_maps);
            match input {
                Input::Taps => return self.add_taps(stretch, file),
                Input::Positions => self.add_positions(&stretch),
                Input::Counts => self.add_counts(&stretch, file),
            }
            Ok(())
        })
    }

    /// Replaces each row's ids with indexes, or with `UNKNOWN`.
    fn resolve(&self, stretch: &mut Stretch, input: Input, id_maps: &IdMaps) {
        let mappings = [
            &id_maps.line_id,
            &id_maps.direction,
            &id_maps.vehicle_id,
            &id_maps.stop_id,
            &id_maps.stop_id,
        ];
        for (column, (dictionary, mapping)) in stretch.dictionaries.iter().zip(mappings).enumerate()
        {
            let ids = dictionary.ids.iter().map(|id| mapping.get(id).unwrap_or(id));
            let indexes: Vec<Option<u32>> = match column {
                LINE => ids.map(|id| self.map.lines_named(id)).collect(),
                DIRECTION => ids.map(|id| self.map.direction_named(id).map(u32::from)).collect(),
                VEHICLE => {
                    let mut gathered = locked(&self.gathered);
                    ids.map(|id| Some(gathered.vehicle(id, input != Input::Positions))).collect()
                }
                _ => ids.map(|id| self.map.stop_named(id)).collect(),
            };
            let mut misses = vec![0; indexes.len()];
            for id in
                stretch.rows.iter_mut().map(|row| &mut row.ids[column]).filter(|id| **id != NONE)
            {
                *id = indexes[*id as usize].unwrap_or_else(|| {
                    misses[*id as usize] += 1;
                    UNKNOWN
                });
            }
            let mut gathered = locked(&self.gathered);
            for (id, rows) in dictionary.ids.iter().zip(misses).filter(|miss| miss.1 > 0) {
                *gathered
                    .unmatched
                    .entry(ID_COLUMNS[column])
                    .or_default()
                    .entry(id.clone())
                    .or_default() += rows;
            }
        }
    }

    fn whereabouts(&self, row: &Row) -> Whereabouts {
        let stop = known(row.ids[STOP]);
        let given = || row.lat_lon().map_or(Point::NOWHERE, |at| self.map.projection.point(at));
        let point = self.map.points.get(stop as usize).copied().unwrap_or_else(given);
        Whereabouts::new(
            row.ids[LINE],
            stop,
            point,
            u8::try_from(row.ids[DIRECTION]).unwrap_or(ANY_DIRECTION),
        )
    }

    fn add_taps(&self, stretch: Stretch, file: u32) -> Result<()> {
        let page = {
            let pages = &mut locked(&self.gathered).texts.pages;
            pages.push(stretch.tap_texts);
            pages.len() - 1
        };
        let (mut taps, mut rejects) = (Vec::with_capacity(stretch.rows.len()), Vec::new());
        for row in &stretch.rows {
            let (origin, at) = (Origin { file, row: row.row }, self.whereabouts(row));
            let is_hidden = (self.hides_exit)(scramble(row.time as u64 ^ u64::from(row.row) << 32));
            if row.ids[STOP] == UNKNOWN
                && !at.point.is_known()
                && (row.is_exit || row.ids[VEHICLE] == NONE)
            {
                let reason = if at.line == UNKNOWN {
                    RejectReason::UnknownLine
                } else {
                    RejectReason::UnknownStop
                };
                rejects.push(Reject { origin, reason });
                continue;
            }
            if row.is_exit && is_hidden {
                continue;
            }
            taps.push(Tap {
                card: row.card,
                id: match row.tap_id {
                    StoredId::None => TapId::NONE,
                    StoredId::Number(number) => TapId::number(number),
                    StoredId::Text(index) => TapId::text(page, index as usize),
                },
                origin,
                time: (row.time - self.origin) as i32,
                vehicle: row.ids[VEHICLE],
                at: Whereabouts { names_unknown_stop: (row.ids[STOP] == UNKNOWN).into(), ..at },
                alight_stop: if is_hidden { NONE } else { known(row.ids[ALIGHT_STOP]) },
                other_cells: row.other_cells,
                riders: row.riders,
                is_exit: row.is_exit.into(),
                padding: 0,
            });
        }
        locked(&self.gathered).rejects.extend(rejects);
        // Cash riders are spread by their minute, which a row shares with its duplicates.
        let card =
            |tap: &Tap| if tap.card == NO_CARD { scramble(tap.time as u64 / 60) } else { tap.card };
        self.taps.deal(&taps, |tap| bucket_of(card(tap), self.taps.buckets()))
    }

    fn add_positions(&self, stretch: &Stretch) {
        let mut gathered = locked(&self.gathered);
        for row in &stretch.rows {
            if let Some(fixes) = gathered.fixes.get_mut(row.ids[VEHICLE] as usize) {
                fixes.push(Fix {
                    time: (row.time - self.origin) as i32,
                    point: self.whereabouts(row).point,
                });
            }
        }
    }

    fn add_counts(&self, stretch: &Stretch, file: u32) {
        let mut gathered = locked(&self.gathered);
        for row in &stretch.rows {
            let (origin, at, [load, boardings, alightings]) =
                (Origin { file, row: row.row }, self.whereabouts(row), row.counts);
            match (at.line, at.stop) {
                (UNKNOWN, _) => {
                    gathered.rejects.push(Reject { origin, reason: RejectReason::UnknownLine })
                }
                (_, NONE) => {
                    gathered.rejects.push(Reject { origin, reason: RejectReason::UnknownStop })
                }
                _ => gathered.counts.push(Count {
                    origin,
                    time: (row.time - self.origin) as i32,
                    vehicle: row.ids[VEHICLE],
                    at,
                    load,
                    boardings,
                    alightings,
                }),
            }
        }
    }
}

fn known(index: u32) -> u32 {
    if index == UNKNOWN { NONE } else { index }
}

impl Gathered {
    fn vehicle(&mut self, id: &str, reports: bool) -> u32 {
        let number = self.vehicles.number(id);
        self.has_reported.resize(self.vehicles.ids.len(), false);
        self.fixes.resize_with(self.vehicles.ids.len(), Vec::new);
        self.has_reported.get_mut(number as usize).into_iter().for_each(|has| *has |= reports);
        number
    }

    /// Numbers the vehicles by their ids, so that nothing depends on which thread met one first.
    pub fn take_fleet(&mut self) -> Fleet {
        let ids = &self.vehicles.ids;
        let mut order: Vec<usize> = (0..ids.len()).collect();
        order.sort_by_key(|&vehicle| &ids[vehicle]);
        let mut ranks = vec![0; order.len()];
        order.iter().zip(0..).for_each(|(&vehicle, rank)| ranks[vehicle] = rank);
        self.counts.iter_mut().for_each(|count| {
            count.vehicle = ranks.get(count.vehicle as usize).copied().unwrap_or(NONE)
        });
        let fixes: Vec<Vec<Fix>> =
            order.iter().map(|&vehicle| std::mem::take(&mut self.fixes[vehicle])).collect();
        Fleet {
            ids: order.iter().map(|&vehicle| ids[vehicle].clone()).collect(),
            has_reported: order.iter().map(|&vehicle| self.has_reported[vehicle]).collect(),
            tracks: fixes.into_par_iter().map(Track::new).collect(),
            ranks,
        }
    }
}
