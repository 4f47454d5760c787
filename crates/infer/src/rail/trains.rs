//! The day's trains on the gated lines, and the riders who are put on them.

use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use elbowroom_model::{DAY, LineIx, PatternIx, SERVICE_DAY_START};
use rustc_hash::FxHashMap;

use crate::alighting::{BandFlow, LineDay};
use crate::city::Departure;
use crate::day::Day;
use crate::runs::Run;

/// Riders are summed in whole parts of one, so that the order of the threads does not matter.
const PARTS: f32 = 1e6;

/// Riders by position, which many threads add to.
struct RiderSums(Vec<AtomicU64>);

impl RiderSums {
    fn new(positions: usize) -> Self {
        Self((0..positions).map(|_| AtomicU64::new(0)).collect())
    }

    fn add(&self, position: usize, riders: f32) {
        self.0[position].fetch_add((riders * PARTS).round() as u64, Relaxed);
    }

    fn riders(self) -> Vec<f32> {
        self.0.into_iter().map(|parts| parts.into_inner() as f32 / PARTS).collect()
    }
}

struct Train {
    trip: Option<Departure>,
    /// The number of the run that taps on board have shown for its trip.
    tapped_run: Option<usize>,
    times: Vec<i32>,
    boardings: RiderSums,
    alightings: RiderSums,
}

/// What runs on one pattern.
enum Service {
    /// It is not gated, or does not run on the day.
    None,
    /// By the timetable or a stated headway, in order. `first_run` is the first one's number on its line.
    Trains { trains: Vec<Train>, first_run: usize, last_arrival: i32 },
    /// Nothing tells when. The riders of each hop are summed by band.
    Unknown { by_band: Vec<RiderSums> },
}

/// One way to ride a line from one station to another.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Stretch {
    pub pattern: PatternIx,
    pub from: usize,
    pub to: usize,
}

/// A stretch on one train.
#[derive(Clone, Copy, PartialEq)]
pub(super) struct Caught {
    pub stretch: Stretch,
    /// Among its pattern's; `None` if none is known.
    train: Option<usize>,
    pub run: Option<u32>,
    pub departure: i32,
    pub arrival: i32,
}

pub(crate) struct Trains {
    /// By pattern.
    services: Vec<Service>,
    /// The first and last tap at a gate.
    span: (i32, i32),
}

impl Trains {
    /// `lines` have the runs that are known so far, after which the trains are numbered.
    pub(crate) fn new(day: &Day, lines: &[LineDay], span: (i32, i32)) -> Self {
        let mut next_runs: Vec<usize> = lines.iter().map(|line| line.runs.len()).collect();
        let services = day.city.network.pattern_indexes().map(|pattern| {
            let line = day.city.line_of(pattern);
            if !day.stations.is_gated(line) {
                return Service::None;
            }
            let on_its_day_off = || (day.schedule.is_some() && has_trips(day, line)).then(Vec::new);
            let trains = scheduled(day, line, pattern)
                .or_else(on_its_day_off)
                .or_else(|| by_headway(day, line, pattern, span));
            match trains {
                Some(trains) if trains.is_empty() => Service::None,
                Some(mut trains) => {
                    note_tapped_runs(&mut trains, &lines[line.index()].runs);
                    let first_run = next_runs[line.index()];
                    next_runs[line.index()] += trains.len();
                    let last_arrival = trains
                        .iter()
                        .flat_map(|train| train.times.last())
                        .copied()
                        .max()
                        .unwrap_or(0);
                    Service::Trains { trains, first_run, last_arrival }
                }
                None => {
                    let bands = day.parameters.settings.bands.iter();
                    Service::Unknown {
                        by_band: bands
                            .map(|_| RiderSums::new(day.city.sequence(pattern).last()))
                            .collect(),
                    }
                }
            }
        });
        Self { services: services.collect(), span }
    }

    /// How many trains a pattern has; `Some(0)` if that is unknown, and `None` if it does not run.
    pub(super) fn count(&self, pattern: PatternIx) -> Option<usize> {
        match &self.services[pattern.index()] {
            Service::None => None,
            Service::Trains { trains, .. } => Some(trains.len()),
            Service::Unknown { .. } => Some(0),
        }
    }

    /// Whether a pattern may have a train under way between two times.
    pub(super) fn runs_between(&self, pattern: PatternIx, from: i32, to: i32) -> bool {
        let Service::Trains { trains, .. } = &self.services[pattern.index()] else { return true };
        let started = &trains[..trains.partition_point(|train| train.times[0] <= to)];
        started.last().and_then(|train| train.times.last()).is_some_and(|&arrival| arrival >= from)
    }

    /// The first train that leaves after a rider is `ready`.
    pub(super) fn catch(&self, day: &Day, stretch: Stretch, ready: i32) -> Option<Caught> {
        let Service::Trains { trains, first_run, last_arrival } =
            &self.services[stretch.pattern.index()]
        else {
            return Some(Caught::on_no_train(day, stretch, ready));
        };
        // Most of a line's patterns run for only a part of the day.
        let latest = ready + day.parameters.paths.longest_wait;
        if *last_arrival < ready || trains[0].times[0] > latest {
            return None;
        }
        let index = trains.partition_point(|train| train.times[stretch.from] < ready);
        let train = trains.get(index)?;
        let departure = train.times[stretch.from];
        let dwell = day
            .schedule
            .as_ref()
            .zip(train.trip)
            .map_or(0, |(schedule, trip)| schedule.dwell(trip, stretch.to));
        let arrival = train.times[stretch.to] - dwell;
        let run = Some(train.tapped_run.unwrap_or(first_run + index) as u32);
        let is_soon = (ready..=latest).contains(&departure);
        is_soon.then_some(Caught { stretch, train: Some(index), run, departure, arrival })
    }

    pub(super) fn load(&self, day: &Day, caught: &Caught, riders: f32) {
        let Stretch { pattern, from, to } = caught.stretch;
        match (&self.services[pattern.index()], caught.train) {
            (Service::Trains { trains, .. }, Some(train)) => {
                trains[train].boardings.add(from, riders);
                trains[train].alightings.add(to, riders);
            }
            (Service::Unknown { by_band }, _) => {
                let seconds = &day.city.sequence(pattern).seconds;
                let bands = &day.parameters.settings.bands;
                for position in from..to {
                    let time = (caught.departure + (seconds[position] - seconds[from]) as i32)
                        .rem_euclid(DAY);
                    // Before the first band, the last one still runs.
                    let band = bands.partition_point(|&start| start <= time).checked_sub(1);
                    by_band[band.unwrap_or(bands.len() - 1)].add(position, riders);
                }
            }
            _ => {}
        }
    }

    /// Adds the trains to their lines as runs.
    pub(crate) fn finish(self, day: &Day, lines: &mut [LineDay]) {
        let is_ridden = |service: &Service| match service {
            Service::Trains { trains, .. } => trains
                .iter()
                .flat_map(|train| &train.boardings.0)
                .any(|parts| parts.load(Relaxed) > 0),
            _ => false,
        };
        let ridden: Vec<bool> = self.services.iter().map(is_ridden).collect();
        for (pattern, service) in day.city.network.pattern_indexes().zip(self.services) {
            let line = day.city.line_of(pattern);
            let LineDay { runs, band_flows, .. } = &mut lines[line.index()];
            match service {
                Service::None => {}
                Service::Trains { trains, .. } => {
                    let is_in_export =
                        day.city.patterns_of_line(line).iter().any(|other| ridden[other.index()]);
                    // Where riders also tap on board, a train that none from the gates took was not empty.
                    let is_in_export = is_in_export
                        && runs.iter().all(|run| run.vehicle.is_none() || !run.has_validator);
                    for train in trains {
                        let tapped_run = train.tapped_run;
                        let mut run = train.into_run(pattern, is_in_export, self.span);
                        if let Some(tapped) = tapped_run {
                            add_riders(&mut runs[tapped], &run);
                            // It keeps its number, but has no loads.
                            run.has_validator = false;
                        }
                        runs.push(run);
                    }
                }
                Service::Unknown { by_band } => {
                    for (band, sums) in by_band.into_iter().enumerate() {
                        let hops = sums
                            .riders()
                            .into_iter()
                            .enumerate()
                            .filter(|&(_, riders)| riders > 0.0);
                        band_flows.extend(hops.map(|(position, riders)| BandFlow {
                            pattern,
                            position,
                            band,
                            riders: riders.into(),
                        }));
                    }
                }
            }
        }
    }
}

impl Caught {
    pub(super) fn on_no_train(day: &Day, stretch: Stretch, ready: i32) -> Self {
        let seconds = &day.city.sequence(stretch.pattern).seconds;
        let departure = ready + day.parameters.paths.unknown_wait;
        let arrival = departure + (seconds[stretch.to] - seconds[stretch.from]) as i32;
        Self { stretch, train: None, run: None, departure, arrival }
    }
}

impl Train {
    fn new(trip: Option<Departure>, times: Vec<i32>) -> Self {
        Self {
            trip,
            tapped_run: None,
            boardings: RiderSums::new(times.len()),
            alightings: RiderSums::new(times.len()),
            times,
        }
    }

    /// A train with no rider was empty only if the export covers its line and its time.
    fn into_run(self, pattern: PatternIx, is_in_export: bool, (first, last): (i32, i32)) -> Run {
        let day_start = SERVICE_DAY_START as i32;
        let start = self.times[0];
        let is_covered =
            is_in_export && (first.max(day_start)..=last.min(day_start + DAY)).contains(&start);
        let mut run = Run::timed(pattern, self.trip, self.times);
        run.boardings = self.boardings.riders();
        run.alightings = self.alightings.riders();
        run.has_validator = is_covered || run.boardings.iter().any(|&riders| riders > 0.0);
        run
    }
}

fn note_tapped_runs(trains: &mut [Train], runs: &[Run]) {
    let tapped = runs.iter().enumerate().filter(|(_, run)| run.has_validator);
    let tapped: FxHashMap<Departure, usize> =
        tapped.filter_map(|(number, run)| Some((run.trip?, number))).collect();
    for train in trains {
        train.tapped_run = train.trip.and_then(|trip| tapped.get(&trip).copied());
    }
}

fn add_riders(run: &mut Run, more: &Run) {
    for (sums, more) in
        [(&mut run.boardings, &more.boardings), (&mut run.alightings, &more.alightings)]
    {
        sums.iter_mut().zip(more).for_each(|(sum, riders)| *sum += riders);
    }
}

fn has_trips(day: &Day, line: LineIx) -> bool {
    let mut trips = day.city.timetable.iter().flat_map(|timetable| &timetable.trips);
    trips.any(|trip| day.city.line_of(trip.pattern) == line)
}

/// `None` if the line has no trip on the day.
fn scheduled(day: &Day, line: LineIx, pattern: PatternIx) -> Option<Vec<Train>> {
    let schedule = day.schedule.as_ref()?;
    day.city
        .patterns_of_line(line)
        .iter()
        .find(|&&other| !schedule.departures(other).is_empty())?;
    let positions = 0..day.city.sequence(pattern).stops();
    let train = |&trip| {
        Train::new(Some(trip), positions.clone().map(|at| schedule.due(trip, at)).collect())
    };
    Some(schedule.departures(pattern).iter().map(train).collect())
}

/// The setting for a line's own id or name beats that for its mode.
fn by_headway(
    day: &Day,
    line: LineIx,
    pattern: PatternIx,
    (first, last): (i32, i32),
) -> Option<Vec<Train>> {
    let line = &day.city.network.lines[line];
    let stated = day.parameters.settings.headways.iter().filter(|(name, _)| line.goes_by(name));
    let &(_, headway) =
        stated.min_by_key(|(name, _)| name.eq_ignore_ascii_case(line.mode().name()))?;
    let sequence = day.city.sequence(pattern);
    let from = (first - sequence.duration() as i32).div_euclid(headway);
    let to = (last + day.parameters.paths.longest_wait).div_euclid(headway);
    let times =
        |start: i32| sequence.seconds.iter().map(|&seconds| start + seconds as i32).collect();
    Some((from..=to).map(|train| Train::new(None, times(train * headway))).collect())
}
