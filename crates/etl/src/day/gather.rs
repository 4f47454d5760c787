//! Loads a day's stored rows, and turns their ids into the network's indexes.

use std::collections::BTreeMap;
use std::sync::Mutex;

use elbowroom_infer::{
    AlightPlace, Cancellation, City, Count, Direction, Fare, Fix, Lines, Named, Origin, Place,
    Point, Reject, Spool, Tap, TapId, TapTexts, Track, VehicleIx, scramble,
};
use elbowroom_input::IdMaps;
use elbowroom_model::{RejectReason, Result, StopIx, locked};
use elbowroom_store::StoredFiles;
use rayon::prelude::*;

use crate::ingest::rows::{
    ALIGHT_STOP, DIRECTION, Detail, Dictionary, ID_COLUMNS, LINE, Row, STOP, StoredId, Stretch,
    VEHICLE,
};
use crate::state::Input;

/// Gathers the rows of a day's files, from many threads.
pub(super) struct Gatherer<'a> {
    pub city: &'a City,
    /// The Unix time from which the day's times count.
    pub origin: i64,
    pub taps: &'a Spool<'a, Tap>,
    /// Picks the exits to leave out, by a number that each row's contents give.
    pub hides_exit: fn(u64) -> bool,
    pub gathered: Mutex<Gathered>,
}

#[derive(Default)]
pub(super) struct Gathered {
    pub texts: TapTexts,
    pub rejects: Vec<Reject>,
    pub counts: Vec<Count>,
    pub cancellations: Vec<Cancellation>,
    /// The boardings among the rejects. A cancellation of one must not fall on another.
    pub rejected_fares: Vec<Fare>,
    /// Rows by column and id, for the ids that the network lacks.
    pub unmatched: BTreeMap<&'static str, BTreeMap<String, u64>>,
    vehicles: Dictionary,
    has_reported: Vec<bool>,
    fixes: Vec<Vec<Fix>>,
}

/// The day's vehicles, in the order of their ids.
pub(super) struct Fleet {
    pub ids: Vec<String>,
    /// Whether each has a tap or a count.
    pub has_reported: Vec<bool>,
    pub tracks: Vec<Track>,
    /// From the number that a vehicle got as it came, to its place here.
    pub ranks: Vec<VehicleIx>,
}

/// What each id of a stretch's dictionaries stands for.
struct Meanings {
    lines: Vec<Named<Lines>>,
    directions: Vec<Named<Direction>>,
    vehicles: Vec<Named<VehicleIx>>,
    stops: Vec<Named<StopIx>>,
    alight_stops: Vec<Named<StopIx>>,
}

#[inline]
fn named<T: Copy>(meanings: &[Named<T>], row: &Row, column: usize) -> Named<T> {
    row.ids[column].map_or(Named::Blank, |id| meanings[id.index()])
}

impl Gatherer<'_> {
    pub(super) fn add_part(
        &self,
        stored: &impl StoredFiles,
        name: &str,
        file: u32,
        input: Input,
        id_maps: &IdMaps,
    ) -> Result<()> {
        let groups = stored.row_groups(name)?;
        groups.all().into_par_iter().with_max_len(1).try_for_each(|group| {
            let stretch = Stretch::decode(&groups.rows(group..group + 1, &[])?, input)?;
            let meanings = self.meanings(&stretch, input, id_maps);
            match input {
                Input::Taps => return self.add_taps(stretch, &meanings, file),
                Input::Positions => self.add_positions(&stretch, &meanings),
                Input::Counts => self.add_counts(&stretch, &meanings, file),
            }
            Ok(())
        })
    }

    fn meanings(&self, stretch: &Stretch, input: Input, id_maps: &IdMaps) -> Meanings {
        let city = self.city;
        let vehicle = |id: &str| locked(&self.gathered).vehicle(id, input != Input::Positions);
        Meanings {
            lines: self.look_up(stretch, LINE, &id_maps.line_id, |id| city.lines_named(id)),
            directions: self
                .look_up(stretch, DIRECTION, &id_maps.direction, |id| city.direction_named(id)),
            vehicles: self.look_up(stretch, VEHICLE, &id_maps.vehicle_id, vehicle),
            stops: self.look_up(stretch, STOP, &id_maps.stop_id, |id| city.stop_named(id)),
            alight_stops: self
                .look_up(stretch, ALIGHT_STOP, &id_maps.stop_id, |id| city.stop_named(id)),
        }
    }

    /// Finds a column's ids, after the user's mapping, and counts the rows of those that it cannot.
    fn look_up<T>(
        &self,
        stretch: &Stretch,
        column: usize,
        mapping: &BTreeMap<String, String>,
        find: impl Fn(&str) -> Option<T>,
    ) -> Vec<Named<T>> {
        let ids = &stretch.dictionaries[column].ids;
        let meaning = |id: &String| match mapping.get(id).unwrap_or(id).as_str() {
            "" => Named::Blank,
            id => find(id).map_or(Named::Unknown, Named::Known),
        };
        let meanings: Vec<_> = ids.iter().map(meaning).collect();
        let is_unknown = |meaning: &Named<T>| matches!(meaning, Named::Unknown);
        if meanings.iter().any(is_unknown) {
            let mut rows = vec![0; ids.len()];
            stretch
                .rows
                .iter()
                .filter_map(|row| row.ids[column])
                .for_each(|id| rows[id.index()] += 1);
            let mut gathered = locked(&self.gathered);
            let unmatched = gathered.unmatched.entry(ID_COLUMNS[column]).or_default();
            for missed in (0..ids.len()).filter(|&id| is_unknown(&meanings[id])) {
                *unmatched.entry(ids[missed].clone()).or_default() += rows[missed];
            }
        }
        meanings
    }

    #[inline]
    fn place(&self, row: &Row, meanings: &Meanings) -> Place {
        let line = named(&meanings.lines, row, LINE);
        let own_point = || row.position.map(|at| self.point(at));
        let (stop, point) = match named(&meanings.stops, row, STOP) {
            Named::Known(stop) => {
                let stop = self.city.narrowed(stop, line.known(), own_point);
                match self.city.is_pinpointed(stop, own_point) {
                    true => (Named::Blank, own_point()),
                    false => (Named::Known(stop), self.city.point(stop).known()),
                }
            }
            blank_or_unknown => (blank_or_unknown, own_point()),
        };
        Place { line, stop, point, direction: named(&meanings.directions, row, DIRECTION).known() }
    }

    #[inline]
    fn alight_place(
        &self,
        row: &Row,
        meanings: &Meanings,
        line: Named<Lines>,
    ) -> Option<AlightPlace> {
        let point = row.alight_position().map(|at| self.point(at));
        let Some(stop) = named(&meanings.alight_stops, row, ALIGHT_STOP).known() else {
            return AlightPlace::at(point?);
        };
        // Behind the gates a ride may end on another line, so coordinates say more than the line.
        let line = line.known().filter(|_| point.is_none());
        Some(AlightPlace::Stop(self.city.narrowed(stop, line, || point)))
    }

    #[inline]
    fn point(&self, position: [i32; 2]) -> Point {
        self.city.projection.point(Row::unpack(position))
    }

    fn time(&self, row: &Row) -> i32 {
        (row.time - self.origin) as i32
    }

    fn add_taps(&self, stretch: Stretch, meanings: &Meanings, file: u32) -> Result<()> {
        let page = {
            let pages = &mut locked(&self.gathered).texts.pages;
            pages.push(stretch.tap_texts);
            pages.len() as u32 - 1
        };
        let mut taps = Vec::with_capacity(stretch.rows.len());
        let mut rejects = Vec::new();
        let mut rejected_fares = Vec::new();
        let mut cancellations = Vec::new();
        let tap_id = |id| match id {
            StoredId::None => None,
            StoredId::Number(number) => Some(TapId::Number(number as u64)),
            StoredId::Text(index) => Some(TapId::Text { page, index }),
        };
        for row in &stretch.rows {
            let Row { card, other_cells, riders, is_exit, .. } = *row;
            let origin = Origin { file, row: row.row };
            let id = tap_id(row.tap_id);
            let time = self.time(row);
            if let Detail::Cancels(fare) = row.detail {
                let fare = tap_id(fare);
                cancellations.push(Cancellation { card, id, origin, time, fare, other_cells });
                continue;
            }
            let place = self.place(row, meanings);
            let vehicle = named(&meanings.vehicles, row, VEHICLE).known();
            // A vehicle's positions may yet tell where a boarding was.
            let is_lost = place.stop == Named::Unknown && place.point.is_none();
            if is_lost && (row.is_exit || vehicle.is_none()) {
                rejects.push(Reject { origin, reason: unknown_id(&place) });
                rejected_fares.extend((!is_exit).then_some(Fare { card, id, origin, time }));
                continue;
            }
            let is_hidden = (self.hides_exit)(scramble(row.time as u64 ^ u64::from(row.row) << 32));
            if row.is_exit && is_hidden {
                continue;
            }
            taps.push(Tap {
                card,
                id,
                origin,
                time,
                vehicle,
                place,
                alight_place: self.alight_place(row, meanings, place.line).filter(|_| !is_hidden),
                ride_seconds: row.ride_seconds().filter(|_| !is_hidden).map_or(0, u16::from),
                other_cells,
                riders,
                is_exit,
            });
        }
        let mut gathered = locked(&self.gathered);
        gathered.rejects.extend(rejects);
        gathered.rejected_fares.extend(rejected_fares);
        gathered.cancellations.extend(cancellations);
        drop(gathered);
        self.taps.deal(&taps, |tap| tap.bucket(self.taps.buckets()))
    }

    fn add_positions(&self, stretch: &Stretch, meanings: &Meanings) {
        let mut gathered = locked(&self.gathered);
        for row in &stretch.rows {
            let vehicle = named(&meanings.vehicles, row, VEHICLE).known();
            if let Some((vehicle, point)) = vehicle.zip(self.place(row, meanings).point) {
                gathered.fixes[vehicle.index()].push(Fix { time: self.time(row), point });
            }
        }
    }

    fn add_counts(&self, stretch: &Stretch, meanings: &Meanings, file: u32) {
        let mut gathered = locked(&self.gathered);
        for row in &stretch.rows {
            let origin = Origin { file, row: row.row };
            let place = self.place(row, meanings);
            if place.line == Named::Unknown || place.stop.known().is_none() {
                gathered.rejects.push(Reject { origin, reason: unknown_id(&place) });
                continue;
            }
            let [load, boardings, alightings] = row.figures();
            gathered.counts.push(Count {
                origin,
                time: self.time(row),
                vehicle: named(&meanings.vehicles, row, VEHICLE).known(),
                place,
                load,
                boardings,
                alightings,
                other_cells: row.other_cells,
            });
        }
    }
}

fn unknown_id(place: &Place) -> RejectReason {
    match (place.line, place.stop) {
        (Named::Unknown, _) => RejectReason::UnknownLine,
        (_, Named::Blank) => RejectReason::NoLocation,
        _ => RejectReason::UnknownStop,
    }
}

impl Gathered {
    fn vehicle(&mut self, id: &str, reports: bool) -> Option<VehicleIx> {
        let number = self.vehicles.number(id)?.index();
        self.has_reported.resize(self.vehicles.ids.len(), false);
        self.fixes.resize_with(self.vehicles.ids.len(), Vec::new);
        self.has_reported[number] |= reports;
        Some(VehicleIx(number as u32))
    }

    /// Numbers the vehicles by their ids, so that nothing depends on which thread met one first.
    pub(super) fn take_fleet(&mut self) -> Fleet {
        let ids = &self.vehicles.ids;
        let mut order: Vec<usize> = (0..ids.len()).collect();
        order.sort_by_key(|&vehicle| &ids[vehicle]);
        let mut ranks = vec![VehicleIx(0); order.len()];
        order.iter().zip(0..).for_each(|(&vehicle, rank)| ranks[vehicle] = VehicleIx(rank));
        for count in &mut self.counts {
            count.vehicle = count.vehicle.map(|vehicle| ranks[vehicle.index()]);
        }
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
