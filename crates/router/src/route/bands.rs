//! M, a band at a time, and the graphs that are made of it.

use std::ops::Range;
use std::sync::Arc;

use chrono::NaiveDateTime;
use elbowroom_model::{Calendar, Period, Ride, Rides};
use elbowroom_store::tables;
use once_cell::sync::OnceCell;

use super::graph::Graph;
use super::junctions::Junctions;
use super::running;
use crate::Result;
use crate::shared::allowed::Allowed;
use crate::shared::data::Data;
use crate::shared::recent::Recent;

/// Enough for all the usual bands of a few dates, and a bound on a server's memory.
const GRAPHS_KEPT: usize = 24;

/// A period, and the hours of it on one date if the timetable tells what runs then.
#[derive(Clone, PartialEq)]
pub(super) struct Band {
    pub period: Period,
    pub hours: Option<Range<NaiveDateTime>>,
}

pub(super) struct Bands {
    /// By [`Calendar::index`]. Each is read once, by the first thread that asks for it. A failure
    /// is not kept, as its cause may pass.
    rides: Vec<OnceCell<Arc<Rides>>>,
    graphs: Recent<(Band, Allowed), Graph, GRAPHS_KEPT>,
}

impl Bands {
    /// An M that is `given` holds at all times, in place of the snapshot's.
    pub(crate) fn new(calendar: &Calendar, given: Option<Rides>) -> Self {
        let given = given.map(Arc::new);
        let rides = calendar
            .periods()
            .map(|_| given.clone().map_or_else(OnceCell::new, OnceCell::with_value));
        Self { rides: rides.collect(), graphs: Recent::default() }
    }

    pub(crate) fn get(
        &self,
        data: &Data,
        band: &Band,
        allowed: &Allowed,
        junctions: &Junctions,
    ) -> Result<Arc<Graph>> {
        self.graphs.get((band.clone(), allowed.clone()), || {
            let (network, calendar) = (data.network(), &data.rules().calendar);
            let read =
                || tables::read_rides(&data.snapshot, network, calendar, band.period).map(Arc::new);
            let mut rides =
                Arc::clone(self.rides[calendar.index(band.period)].get_or_try_init(read)?);
            if !allowed.has_every_stop_and_hop() {
                close_rides(data, band.period, allowed, Arc::make_mut(&mut rides))?;
            }
            let runs = running::patterns(data, data.timetable()?, band.hours.as_ref(), allowed);
            Ok(Graph::new(network, rides, &runs, allowed, junctions))
        })
    }
}

/// Gives degree 0 to each ride from or to a stop that is not allowed, or over such a hop.
fn close_rides(data: &Data, period: Period, allowed: &Allowed, m: &mut Rides) -> Result<()> {
    let network = data.network();
    let read = |_| tables::read_profile(&data.snapshot, network, &data.rules().calendar, period);
    let profile = allowed.max_occupancy.map(read).transpose()?.unwrap_or_default();
    for (index, (pattern, rides)) in network.patterns.iter().zip(&mut m.patterns).enumerate() {
        let Some(rides) = rides else { continue };
        let hops = profile.patterns.get(index).map_or(&[][..], Vec::as_slice);
        let is_open: Vec<bool> = pattern.stops.iter().map(|call| allowed.stop(call.stop)).collect();
        for from in 0..pattern.hops() {
            let mut can_ride = is_open[from];
            for (to, &can_alight) in is_open.iter().enumerate().skip(from + 1) {
                can_ride &= hops.get(to - 1).is_none_or(|hop| allowed.hop(hop));
                if !(can_ride && can_alight) {
                    rides.set(from, to, Ride::default());
                }
            }
        }
    }
    Ok(())
}
