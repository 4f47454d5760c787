//! A day's rows of `loads` and `flows`.

use elbowroom_infer::{Clock, LoadSource, Run, StopLoad, VehicleIx, run_loads};
use elbowroom_model::{Degrees, LineIx, rounded};
use elbowroom_store::schema::{flows, loads};
use elbowroom_store::tables::Columns;

use super::common::DayTables;

/// A run whose loads are known.
struct RunWithLoads<'a> {
    number: usize,
    run: &'a Run,
    source: LoadSource,
    capacity: f64,
}

impl DayTables<'_> {
    /// The loads of some lines, and the number of their runs that have any.
    pub(in crate::infer::day) fn loads(&self, lines: std::ops::Range<usize>) -> (Columns, u64) {
        let city = self.day.city;
        let network = &city.network;
        let mut runs: Vec<RunWithLoads> = Vec::new();
        let mut stops: Vec<(usize, StopLoad)> = Vec::new();
        for line in lines {
            for (number, run) in (self.first_runs[line]..).zip(&self.lines[line].runs) {
                let Some((source, loads)) = run_loads(
                    &self.day.parameters.loads,
                    run,
                    self.scale(LineIx::new(line), run.times[0]),
                ) else {
                    continue;
                };
                stops.extend(loads.into_iter().map(|stop| (runs.len(), stop)));
                let vehicle = run.vehicle.map(|vehicle| &self.vehicles[vehicle.index()]);
                let capacity = self.settings.capacity(vehicle, &network.lines[line]);
                runs.push(RunWithLoads { number, run, source, capacity });
            }
        }
        let rows = || stops.iter().map(|(run, stop)| (runs[*run].run, stop));
        let due = |run: &Run, position| {
            Some(self.local(self.day.schedule.as_ref()?.due(run.trip?, position)))
        };
        let trip_id = |run: &Run| Some(city.timetable.as_ref()?.trips[run.trip?.trip].id.as_str());
        let has_times = self.day.clock != Clock::Hours;
        let columns = Columns::default()
            .date(loads::service_date, stops.iter().map(|_| self.date))
            .labels(
                loads::run_id,
                self.run_ids(runs.iter().map(|run| run.number)),
                stops.iter().map(|stop| stop.0),
            )
            .labels(
                loads::vehicle_id,
                self.vehicles,
                rows().map(|(run, _)| run.vehicle.map(VehicleIx::index)),
            )
            .labels(
                loads::line_id,
                network.lines.iter().map(|line| &line.id),
                rows().map(|(run, _)| city.line_of(run.pattern).index()),
            )
            .labels(
                loads::pattern_id,
                network.patterns.iter().map(|pattern| &pattern.id),
                rows().map(|(run, _)| run.pattern.index()),
            )
            .labels(
                loads::trip_id,
                runs.iter().map(|run| trip_id(run.run).unwrap_or("")),
                stops.iter().map(|&(run, _)| runs[run].run.trip.map(|_| run)),
            )
            .int(loads::position, rows().map(|(_, stop)| stop.position as i32))
            .labels(
                loads::stop_id,
                network.stops.iter().map(|stop| &stop.id),
                rows().map(|(run, stop)| city.stop_at(run.pattern, stop.position).index()),
            )
            .time(
                loads::departure_time,
                rows().map(|(run, stop)| self.local(run.times[stop.position])),
            )
            .time(loads::scheduled_time, rows().map(|(run, stop)| due(run, stop.position)))
            .float(loads::boardings, rows().map(|(_, stop)| stop.boardings))
            .float(loads::alightings, rows().map(|(_, stop)| stop.alightings))
            .float(loads::load, rows().map(|(_, stop)| stop.load))
            .float(loads::capacity, stops.iter().map(|stop| runs[stop.0].capacity))
            .float(
                loads::occupancy,
                stops.iter().map(|(run, stop)| Degrees::occupancy(stop.load, runs[*run].capacity)),
            )
            .labels(
                loads::source,
                LoadSource::ALL.map(LoadSource::name),
                stops.iter().map(|stop| runs[stop.0].source as usize),
            )
            .float(
                loads::load_factor,
                stops.iter().map(|(run, stop)| stop.load / runs[*run].capacity),
            )
            .flag(
                loads::is_seen,
                rows().map(|(run, stop)| has_times && run.is_seen_at(stop.position)),
            );
        (columns, runs.len() as u64)
    }

    pub(in crate::infer::day) fn flows(&self) -> Columns {
        let city = self.day.city;
        let network = &city.network;
        let flows = || self.lines.iter().flat_map(|line| &line.band_flows);
        let starts = &self.day.parameters.settings.bands;
        let bands = self
            .settings
            .pipeline
            .profile
            .calendar
            .bands
            .iter()
            .map(|start| start.format("%H:%M").to_string());
        let stop_ids = || network.stops.iter().map(|stop| &stop.id);
        Columns::default()
            .date(flows::service_date, flows().map(|_| self.date))
            .labels(flows::band, bands, flows().map(|flow| flow.band))
            .labels(
                flows::line_id,
                network.lines.iter().map(|line| &line.id),
                flows().map(|flow| city.line_of(flow.pattern).index()),
            )
            .labels(
                flows::pattern_id,
                network.patterns.iter().map(|pattern| &pattern.id),
                flows().map(|flow| flow.pattern.index()),
            )
            .int(flows::position, flows().map(|flow| flow.position as i32))
            .labels(
                flows::from_stop_id,
                stop_ids(),
                flows().map(|flow| city.stop_at(flow.pattern, flow.position).index()),
            )
            .labels(
                flows::to_stop_id,
                stop_ids(),
                flows().map(|flow| city.stop_at(flow.pattern, flow.position + 1).index()),
            )
            .float(
                flows::riders,
                flows().map(|flow| {
                    rounded(
                        flow.riders * self.scale(city.line_of(flow.pattern), starts[flow.band]),
                        3,
                    )
                }),
            )
    }
}
