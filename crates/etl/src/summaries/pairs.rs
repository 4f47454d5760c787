//! `od_pairs`: the journeys between stops and between districts, where enough riders made them.
//!
//! A month of one commuter is still one person, so each pair remembers its first few cards. A
//! day's pairs are stored with those, and are personal data. The table has no trace of them.

use std::collections::BTreeMap;

use bytemuck::{Pod, Zeroable};
use chrono::NaiveDate;
use elbowroom_model::{Calendar, DayType, FEWEST_RIDERS_SHOWN, Network, Result, StopIx, rounded};
use elbowroom_store::tables::Columns;
use elbowroom_store::{DayReport, Draft, StoredFiles};
use rayon::prelude::*;
use rustc_hash::FxHashMap;

use super::districts::Districts;
use crate::ingest::Networks;
use crate::state::{State, pairs_name};

/// Journeys wait to be counted until there are this many.
const MOST_WAITING: usize = 1 << 21;

/// One journey.
#[derive(Clone, Copy)]
pub(crate) struct Traveller {
    pub ends: [StopIx; 2],
    /// Tells the rider from others. A journey with no card counts as a rider of its own.
    pub rider: u32,
    pub thousandths: u32,
}

/// Snapshots store these very bytes.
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

#[derive(Default)]
pub(crate) struct DayPairs {
    flows: Vec<Flow>,
    waiting: Vec<Traveller>,
}

impl DayPairs {
    pub(crate) fn add(&mut self, travellers: &[Traveller]) {
        self.waiting.extend(travellers);
        if self.waiting.len() >= MOST_WAITING {
            self.count();
        }
    }

    pub(crate) fn write(mut self, draft: &Draft, date: NaiveDate) -> Result<()> {
        self.count();
        match self.flows.is_empty() {
            true => Ok(()),
            false => draft.write(&pairs_name(date), bytemuck::cast_slice(&self.flows)),
        }
    }

    fn count(&mut self) {
        let order = |[from, to]: [StopIx; 2]| u64::from(from.0) << 32 | u64::from(to.0);
        self.waiting.par_sort_unstable_by_key(|traveller| order(traveller.ends));
        let flows = self.waiting.drain(..).map(|traveller| {
            let mut flow = Flow {
                ends: traveller.ends.map(|stop| stop.0),
                thousandths: traveller.thousandths.into(),
                ..Flow::default()
            };
            flow.riders[0] = traveller.rider.clamp(1, u32::MAX - 1);
            flow
        });
        self.flows = merged(&self.flows, flows);
    }
}

#[derive(Clone, Copy, PartialEq)]
enum Kind {
    Stop,
    District,
}

struct Row {
    day_type: DayType,
    days: usize,
    kinds: [Kind; 2],
    flow: Flow,
}

/// Over those of the dates that have journeys, on today's stops.
pub(crate) fn od_pairs<S: StoredFiles>(
    stored: &S,
    (networks, state): (&Networks<S>, &State),
    dates: &[NaiveDate],
    calendar: &Calendar,
    districts: &Districts,
) -> Result<Columns> {
    let today = &networks.current.network;
    let mut rows = Vec::new();
    for day_type in DayType::ALL {
        let own = dates.iter().filter(|&&date| {
            calendar.day_type(date) == day_type && !stored.names(&pairs_name(date)).is_empty()
        });
        let days = DayReport::without_scraps(
            own.filter_map(|date| Some(&state.days.get(date)?.report)).collect(),
        );
        let mut flows = Vec::new();
        for day in &days {
            let mut of_day = bytemuck::pod_collect_to_vec(&stored.read(&pairs_name(day.date))?);
            move_to(today, &networks.get(&state.days[&day.date].network)?.network, &mut of_day);
            flows = merged(&flows, of_day.into_iter());
        }
        let shown = at_each_level(&flows, districts).into_iter();
        rows.extend(shown.map(|(kinds, flow)| Row { day_type, days: days.len(), kinds, flow }));
    }
    Ok(columns(&rows, today, districts))
}

/// A journey at a stop that is gone is left out.
fn move_to(today: &Network, then: &Network, flows: &mut Vec<Flow>) {
    if std::ptr::eq(today, then) {
        return;
    }
    let by_id: FxHashMap<&str, u32> =
        today.stops.iter().map(|stop| stop.id.as_str()).zip(0..).collect();
    let now = Vec::from_iter(then.stops.iter().map(|stop| by_id.get(stop.id.as_str()).copied()));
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
fn at_each_level(flows: &[Flow], districts: &Districts) -> Vec<([Kind; 2], Flow)> {
    let district = |stop: u32| *districts.of_stop.get(stop as usize)?;
    let mut shown = Vec::new();
    let mut keep = |kinds, flow: Flow| shown.extend(flow.may_be_shown().then_some((kinds, flow)));
    let mut between: BTreeMap<[u32; 2], Flow> = BTreeMap::new();
    for from_stop in flows.chunk_by(|one, other| one.ends[0] == other.ends[0]) {
        let from = from_stop[0].ends[0];
        let mut by_district = vec![Flow::default(); districts.all.len()];
        for flow in from_stop {
            keep([Kind::Stop, Kind::Stop], *flow);
            district(flow.ends[1]).into_iter().for_each(|to| by_district[to].add(flow));
        }
        for (to, flow) in (0..).zip(by_district).filter(|(_, flow)| flow.thousandths > 0) {
            keep([Kind::Stop, Kind::District], Flow { ends: [from, to], ..flow });
            if let Some(from) = district(from) {
                between.entry([from as u32, to]).or_default().add(&flow);
            }
        }
    }
    between.into_iter().for_each(|(ends, flow)| keep([Kind::District; 2], Flow { ends, ..flow }));
    shown
}

fn columns(rows: &[Row], network: &Network, districts: &Districts) -> Columns {
    let stops = network.stops.iter().map(|stop| (&stop.id, &stop.name));
    let places = stops.chain(districts.all.iter().map(|(id, name)| (id, name)));
    let mut columns = Columns::default()
        .labels(
            "day_type",
            DayType::ALL.map(DayType::name),
            rows.iter().map(|row| row.day_type as usize),
        )
        .int("days", rows.iter().map(|row| row.days as i32));
    for (end, side) in ["from", "to"].into_iter().enumerate() {
        let place = |row: &Row| match row.kinds[end] {
            Kind::Stop => row.flow.ends[end] as usize,
            Kind::District => network.stops.len() + row.flow.ends[end] as usize,
        };
        columns = columns
            .labels(
                &format!("{side}_kind"),
                ["stop", "district"],
                rows.iter().map(|row| row.kinds[end] as usize),
            )
            .labels(
                &format!("{side}_id"),
                places.clone().map(|place| place.0),
                rows.iter().map(place),
            )
            .labels(
                &format!("{side}_name"),
                places.clone().map(|place| place.1),
                rows.iter().map(place),
            );
    }
    let a_day = |row: &Row| rounded(row.flow.thousandths as f64 / 1000.0 / row.days as f64, 2);
    columns.float("journeys_per_day", rows.iter().map(a_day))
}
