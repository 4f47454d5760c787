//! The steps from an edited timetable to its figures.

use elbowroom_model::lineage::line_labels;
use elbowroom_model::{LineIx, Network, Pattern, Result, rounded};

use crate::assignment::assign;
use crate::baseline::Baseline;
use crate::choice::Choices;
use crate::detours::Detours;
use crate::edited::EditedTimetable;
use crate::loads::Ridership;
use crate::outcome::{Compared, Figures, Outcome, TripOutcome};
use crate::pairing::{Pairing, TripChange};
use crate::schedule::{DayTripIx, Schedule};

impl Baseline<'_> {
    /// Puts the day's riders on an edited timetable. The figures depend neither on earlier calls
    /// nor on the number of threads.
    pub fn evaluate(&self, edited: &EditedTimetable) -> Result<Outcome> {
        let schedule = Schedule::new(&edited.network, &edited.timetable, edited.date);
        let pairing = Pairing::new(&self.day.schedule, &schedule);
        let choices =
            Choices::new([&self.day.schedule, &schedule], &pairing, &edited.walks, &self.walking);
        let detours = Detours::new(edited, self.walking, self.timezone);
        let (ridership, journeys) = assign(self, &choices, &detours)?;
        let stops = self.day.schedule.network.stops.len();
        Ok(Outcome {
            trips: trip_outcomes(self, &schedule, &pairing, &ridership),
            journeys,
            stops: Compared { before: stops, after: pairing.stops_kept() },
        })
    }
}

/// A trip that starts outside the service day is listed only if it carries some of the day's riders.
fn trip_outcomes(
    baseline: &Baseline,
    schedule: &Schedule,
    pairing: &Pairing,
    ridership: &Ridership,
) -> Vec<TripOutcome> {
    let day = &baseline.day;
    let [old_labels, new_labels] = labels([day.schedule.network, schedule.network]);
    let new_line = |line: LineIx| (&schedule.network.lines[line], &new_labels[line.index()]);
    let running = schedule
        .indexed_trips()
        .map(|(new, trip)| (trip, new_line(trip.pattern.line), pairing.old_trip(new), Some(new)));
    let cut = day.schedule.indexed_trips().filter(|&(old, _)| pairing.new_trip(old).is_none());
    let cut = cut.map(|(old, trip)| {
        let gone = (trip.line, &old_labels[trip.pattern.line.index()]);
        (trip, pairing.new_line(trip.pattern.line).map_or(gone, new_line), Some(old), None)
    });
    let trips = running.chain(cut).filter_map(|(trip, (line, label), old, new)| {
        let old_line = new.map_or(Some(trip.pattern.line), |_| pairing.old_line(trip.pattern.line));
        let capacity = day.capacities.of(old, old_line, line);
        let Pattern { direction, headsign, .. } = trip.pattern;
        let before = old.map(|old| figures(&day.schedule, &baseline.ridership, old, capacity));
        let after = new.map(|new| figures(schedule, ridership, new, capacity));
        let figures = Compared { before, after }.map(Option::unwrap_or_default);
        let has_riders = figures.map(|figures| figures.riders > 0.0);
        let is_listed = trip.starts_in_service_day() || has_riders.before || has_riders.after;
        is_listed.then(|| TripOutcome {
            trip_id: trip.trip.id.clone(),
            trip_id_before: old.map(|old| day.schedule[old].trip.id.clone()),
            feed: line.feed.clone(),
            line_id: line.id.clone(),
            line_name: line.name.clone(),
            line_label: label.clone(),
            direction: if direction.is_empty() { headsign } else { direction }.clone(),
            headsign: headsign.clone(),
            departure: trip.start,
            departure_before: old.map(|old| day.schedule[old].start),
            change: new.map_or(TripChange::Cut, |new| pairing.change(new)),
            was_seen: has_riders.before || old.is_some_and(|old| day.capacities.has_run(old)),
            capacity,
            figures,
        })
    });
    let mut trips = Vec::from_iter(trips);
    trips.sort_by(|one, other| order(one).cmp(&order(other)));
    trips
}

/// By line, of the old network and of the new one. An old label is shown only for a line that is
/// gone, and a new line may have taken its name.
fn labels(networks: [&Network; 2]) -> [Vec<String>; 2] {
    let [mut old, new] = networks.map(|network| line_labels(network, &[]));
    old.iter_mut().filter(|label| new.contains(label)).for_each(|label| *label += " (as it was)");
    [old, new]
}

fn order(trip: &TripOutcome) -> (&str, &str, &str, i32, &str) {
    (&trip.line_id, &trip.line_label, &trip.direction, trip.departure, &trip.trip_id)
}

fn figures(schedule: &Schedule, ridership: &Ridership, trip: DayTripIx, capacity: f64) -> Figures {
    // Rounding keeps the error of the sums from tipping a trip that is just full over its capacity.
    let peak_load = rounded(ridership.loads.peak(trip), 3);
    let waits = ridership.waits[trip.index()];
    Figures {
        trips: 1,
        vehicle_hours: schedule[trip].hours(),
        riders: rounded(ridership.loads.boardings[trip.index()].max(0.0), 3),
        peak_load,
        peak_load_factor: peak_load / capacity,
        tapped_riders: waits.riders,
        wait_seconds: waits.seconds,
        left_behind: waits.left_behind,
    }
}
