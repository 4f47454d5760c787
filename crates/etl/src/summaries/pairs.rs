//! `od_pairs`: the journeys between stops and between districts, where enough riders made them.
//!
//! A month of one commuter is still one person, so each pair remembers its first few cards. A
//! day's pairs are stored with those, and are personal data. The table has no trace of them.

use std::collections::BTreeMap;

use bytemuck::{Pod, Zeroable};
use bytes::Bytes;
use chrono::NaiveDate;
use elbowroom_model::lineage::{Aliases, Subject};
use elbowroom_model::{DayType, FEWEST_RIDERS_SHOWN, Network, StopIndex, StopIx, rounded};
use elbowroom_store::schema::od_pairs;
use elbowroom_store::tables::Columns;
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::districts::Districts;

/// Journeys wait to be counted until there are this many.
const MOST_WAITING: usize = 1 << 21;
/// A stop that is gone lies in the district of the nearest one, if that is within these metres.
const SAME_DISTRICT: f64 = 1000.0;

/// What is counted of one journey.
#[derive(Clone, Copy)]
pub(crate) struct JourneyEnds {
    pub stops: [StopIx; 2],
    /// Tells the rider from others. A journey with no card counts as a rider of its own.
    pub rider: u32,
    pub thousandths: u32,
}

/// The journeys between two places. Snapshots store these very bytes.
#[repr(C)]
#[derive(Clone, Copy, Default, Pod, Zeroable)]
struct Flow {
    ends: [u32; 2],
    thousandths: u64,
    /// Different riders, then zeros. One more makes it [`ENOUGH`].
    riders: [u32; FEWEST_RIDERS_SHOWN - 1],
}

const ENOUGH: [u32; FEWEST_RIDERS_SHOWN - 1] = [u32::MAX; _];

impl Flow {
    fn add(&mut self, other: &Self) {
        self.thousandths += other.thousandths;
        if other.riders == ENOUGH {
            self.riders = ENOUGH;
        }
        for &rider in other.riders.iter().take_while(|&&rider| rider != 0) {
            match self.riders.iter_mut().find(|known| [0, rider].contains(known)) {
                Some(place) => *place = rider,
                None => self.riders = ENOUGH,
            }
        }
    }

    fn may_be_shown(&self) -> bool {
        self.riders == ENOUGH && self.thousandths >= 1000 * FEWEST_RIDERS_SHOWN as u64
    }
}

/// Both are in order of their ends, and so is the result, with each pair once.
fn merged(one: &[Flow], other: impl Iterator<Item = Flow>) -> Vec<Flow> {
    let mut all: Vec<Flow> = Vec::with_capacity(one.len());
    let mut one = one.iter().peekable();
    for flow in other {
        all.extend(std::iter::from_fn(|| one.next_if(|next| next.ends <= flow.ends)));
        match all.last_mut().filter(|last| last.ends == flow.ends) {
            Some(last) => last.add(&flow),
            None => all.push(flow),
        }
    }
    all.extend(one);
    all
}

/// One day's journeys, by their stops.
#[derive(Default)]
pub(crate) struct DayPairs {
    flows: Vec<Flow>,
    waiting: Vec<JourneyEnds>,
}

impl DayPairs {
    pub(crate) fn add(&mut self, journeys: &[JourneyEnds]) {
        self.waiting.extend(journeys);
        if self.waiting.len() >= MOST_WAITING {
            self.count();
        }
    }

    /// What [`PairSums::add_day`] takes. It is empty for a day with no journeys.
    pub(crate) fn bytes(&mut self) -> &[u8] {
        self.count();
        bytemuck::cast_slice(&self.flows)
    }

    fn count(&mut self) {
        let order = |[from, to]: [StopIx; 2]| u64::from(from.0) << 32 | u64::from(to.0);
        self.waiting.par_sort_unstable_by_key(|journey| order(journey.stops));
        let flows = self.waiting.drain(..).map(|journey| {
            let mut flow = Flow {
                ends: journey.stops.map(|stop| stop.0),
                thousandths: journey.thousandths.into(),
                ..Flow::default()
            };
            flow.riders[0] = journey.rider.clamp(1, u32::MAX - 1);
            flow
        });
        self.flows = merged(&self.flows, flows);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum PlaceKind {
    Stop,
    District,
}

struct ShownPair {
    day_type: DayType,
    days: usize,
    kinds: [PlaceKind; 2],
    flow: Flow,
}

/// The journeys of some days of one type, on today's stops.
#[derive(Default)]
pub(crate) struct PairSums {
    days: usize,
    flows: Vec<Flow>,
}

impl PairSums {
    /// `stored` comes from [`DayPairs::bytes`], and `places` from [`places_today`].
    pub(crate) fn add_day(&mut self, stored: Bytes, places: &[Option<u32>]) {
        let mut of_day = bytemuck::pod_collect_to_vec(&stored);
        drop(stored);
        move_to(places, &mut of_day);
        self.flows = merged(&self.flows, of_day.into_iter());
        self.days += 1;
    }
}

/// The rows of `od_pairs`.
#[derive(Default)]
pub(crate) struct ShownPairs(Vec<ShownPair>);

impl ShownPairs {
    /// Keeps the pairs that enough riders travelled between.
    pub(crate) fn add(&mut self, day_type: DayType, sums: &PairSums, districts: &Districts) {
        let shown = at_each_level(&sums.flows, districts).into_iter();
        self.0.extend(shown.map(|(kinds, flow)| ShownPair {
            day_type,
            days: sums.days,
            kinds,
            flow,
        }));
    }

    pub(crate) fn columns(&self, network: &Network, districts: &Districts) -> Columns {
        let rows = &self.0;
        let stops = network.stops.iter().map(|stop| (&stop.id, &stop.name));
        let places = stops.chain(districts.all.iter().map(|(id, name)| (id, name)));
        let mut columns = Columns::default()
            .labels(
                od_pairs::day_type,
                DayType::ALL.map(DayType::name),
                rows.iter().map(|row| row.day_type as usize),
            )
            .int(od_pairs::days, rows.iter().map(|row| row.days as i32));
        let ends = [
            [od_pairs::from_kind, od_pairs::from_id, od_pairs::from_name],
            [od_pairs::to_kind, od_pairs::to_id, od_pairs::to_name],
        ];
        for (end, [kind, id, name]) in ends.into_iter().enumerate() {
            let place = |row: &ShownPair| match row.kinds[end] {
                PlaceKind::Stop => row.flow.ends[end] as usize,
                PlaceKind::District => network.stops.len() + row.flow.ends[end] as usize,
            };
            columns = columns
                .labels(kind, ["stop", "district"], rows.iter().map(|row| row.kinds[end] as usize))
                .labels(id, places.clone().map(|place| place.0), rows.iter().map(place))
                .labels(name, places.clone().map(|place| place.1), rows.iter().map(place));
        }
        let a_day =
            |row: &ShownPair| rounded(row.flow.thousandths as f64 / 1000.0 / row.days as f64, 2);
        columns.float(od_pairs::journeys_per_day, rows.iter().map(a_day))
    }
}

/// For each stop of a day's network, today's. One that is gone only counts for its district, and
/// gets that district's number after the stops'.
pub(crate) fn places_today(
    (date, then): (NaiveDate, &Network),
    today: &Network,
    aliases: &Aliases,
    districts: &Districts,
) -> Vec<Option<u32>> {
    let by_id: FxHashMap<&str, u32> =
        today.stops.iter().map(|stop| stop.id.as_str()).zip(0..).collect();
    let index = std::cell::LazyCell::new(|| StopIndex::new(&today.stops));
    let places = then.stops.iter().map(|stop| {
        let id = aliases.current_id(date, Subject::Stop, &stop.id);
        by_id.get(id).copied().or_else(|| {
            let near = index.within(stop.position?, SAME_DISTRICT).into_iter();
            let near = near
                .filter_map(|(other, metres)| Some((districts.of_stop[other.index()]?, metres)));
            let (district, _) = near.min_by(|one, other| one.1.total_cmp(&other.1))?;
            Some((today.stops.len() + district) as u32)
        })
    });
    places.collect()
}

/// A journey at a stop with no place today is left out.
fn move_to(now: &[Option<u32>], flows: &mut Vec<Flow>) {
    if now.iter().zip(0..).all(|(&place, stop)| place == Some(stop)) {
        return;
    }
    flows.retain_mut(|flow| match flow.ends.map(|stop| *now.get(stop as usize)?) {
        [Some(from), Some(to)] => {
            flow.ends = [from, to];
            true
        }
        _ => false,
    });
    flows.sort_unstable_by_key(|flow| flow.ends);
}

/// From stop to stop, from stop to district, and from district to district.
fn at_each_level(flows: &[Flow], districts: &Districts) -> Vec<([PlaceKind; 2], Flow)> {
    let stops = districts.of_stop.len();
    let is_stop = |place: u32| (place as usize) < stops;
    let district = |place: u32| match districts.of_stop.get(place as usize) {
        Some(&district) => district,
        None => Some(place as usize - stops).filter(|&district| district < districts.all.len()),
    };
    let mut shown = Vec::new();
    let mut keep = |kinds: [PlaceKind; 2], flow: Flow| {
        let has_gone_stop =
            (0..2).any(|end| kinds[end] == PlaceKind::Stop && !is_stop(flow.ends[end]));
        shown.extend((flow.may_be_shown() && !has_gone_stop).then_some((kinds, flow)));
    };
    let mut between: BTreeMap<[u32; 2], Flow> = BTreeMap::new();
    for from_stop in flows.chunk_by(|one, other| one.ends[0] == other.ends[0]) {
        let from = from_stop[0].ends[0];
        let mut by_district = vec![Flow::default(); districts.all.len()];
        for flow in from_stop {
            keep([PlaceKind::Stop, PlaceKind::Stop], *flow);
            district(flow.ends[1]).into_iter().for_each(|to| by_district[to].add(flow));
        }
        for (to, flow) in (0..).zip(by_district).filter(|(_, flow)| flow.thousandths > 0) {
            keep([PlaceKind::Stop, PlaceKind::District], Flow { ends: [from, to], ..flow });
            if let Some(from) = district(from) {
                between.entry([from as u32, to]).or_default().add(&flow);
            }
        }
    }
    between
        .into_iter()
        .for_each(|(ends, flow)| keep([PlaceKind::District; 2], Flow { ends, ..flow }));
    shown
}
