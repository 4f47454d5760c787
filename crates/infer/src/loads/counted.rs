//! A run's loads by its counts alone.

use super::settle::{StopLoad, Turnover, settle, thousandths};
use crate::parameters::Loads;
use crate::runs::{Run, StopCount, Through};

/// The rows of one stop, added up. A figure that was not counted is `None`.
#[derive(Clone, Copy, Default)]
struct Counted {
    on: Option<f64>,
    off: Option<f64>,
    load: Option<f64>,
}

/// From the first counted stop to the one after the last. Beyond them the load is unknown.
///
/// The boardings are always those that were counted. Riders whom a count only finds on board are
/// in its loads, and in nobody's boardings.
pub(super) fn counted_loads(limits: &Loads, run: &Run) -> Option<Vec<StopLoad>> {
    let positions = run.counts.iter().map(StopCount::position);
    let first = positions.clone().min()?;
    let last = positions.max()?;
    let terminus = run.times.len() - 1;
    let end = terminus.min(last + 1);
    if first == end {
        return None;
    }
    let riders = |figure: Option<f32>| figure.map(|figure| f64::from(figure.max(0.0)));
    let added =
        |sum: Option<f64>, figure| sum.into_iter().chain(riders(figure)).reduce(|a, b| a + b);
    let mut stops = vec![Counted::default(); end + 1 - first];
    for count in &run.counts {
        let stop = &mut stops[count.position() - first];
        *stop = Counted {
            on: added(stop.on, count.boardings),
            off: added(stop.off, count.alightings),
            load: riders(count.load),
        };
    }
    let mut loads = if run.counts.iter().all(|count| count.load.is_some()) {
        follow_loads(first, &stops, run.counted_through)
    } else {
        let is_complete = last == terminus || run.counts.len() > 1;
        follow_turnover(limits, first, &stops, run.counted_through, is_complete)
    };
    if let Some(beyond) = loads.last_mut().filter(|_| end < terminus) {
        // Nobody saw those who were still on board get off.
        beyond.alightings = 0.0;
    }
    Some(loads)
}

/// Takes the loads as they were counted. Where the doors stayed shut, the load stays.
fn follow_loads(first: usize, stops: &[Counted], through: Through) -> Vec<StopLoad> {
    // Where counting starts on the way, nothing tells how many arrived.
    let mut arriving = (first == 0).then(|| thousandths(through.arriving.into()));
    let loads = stops.iter().enumerate().map(|(index, stop)| {
        let is_last = index + 1 == stops.len();
        let gain = stop.load.zip(arriving).filter(|_| !is_last).map(|(load, before)| load - before);
        let by_gain = gain.map(|gain| (gain + stop.off.unwrap_or(0.0)).max(0.0));
        let boardings = thousandths(stop.on.or(by_gain).unwrap_or(0.0));
        let before = arriving.unwrap_or(0.0);
        let load = match is_last {
            true => f64::from(through.staying).min(before + boardings),
            false => stop.load.unwrap_or(before),
        };
        let load = thousandths(load).max(boardings);
        let alightings = match arriving.replace(load) {
            Some(before) => (before + boardings - load).max(0.0),
            None => stop.off.unwrap_or(0.0),
        };
        StopLoad { position: first + index, boardings, alightings: thousandths(alightings), load }
    });
    loads.collect()
}

/// Makes the alightings fit the boardings. If more got off than on, the others were on board when
/// counting began. If fewer did, the counter missed some at every stop.
fn follow_turnover(
    limits: &Loads,
    first: usize,
    counted: &[Counted],
    mut through: Through,
    is_complete: bool,
) -> Vec<StopLoad> {
    let turnover =
        |stop: &Counted| Turnover { on: stop.on.unwrap_or(0.0), off: stop.off.unwrap_or(0.0) };
    let mut stops: Vec<Turnover> = counted.iter().map(turnover).collect();
    if first == 0 {
        // Those rode the vehicle's run before.
        stops[0].off = 0.0;
    }
    // Those who get on at the last stop wait on board for the vehicle's next run.
    let waiting = thousandths(std::mem::take(&mut stops[counted.len() - 1].on));
    through.staying = (through.staying - waiting as f32).max(0.0);
    let on: f64 = stops.iter().map(|stop| stop.on).sum();
    let off: f64 = stops.iter().map(|stop| stop.off).sum();
    let gained = f64::from(through.staying - through.arriving);
    let missed = on - gained - off;
    if missed <= 0.0 {
        through.arriving -= missed as f32;
    } else if is_complete && off > 0.0 && off + gained > limits.balanced_from * on {
        stops.iter_mut().for_each(|stop| stop.off *= 1.0 + missed / off);
    }
    let mut loads = settle(first, through, stops.into_iter());
    if let Some(last) = loads.last_mut() {
        last.boardings = waiting;
        last.load = thousandths(last.load + waiting);
    }
    loads
}
