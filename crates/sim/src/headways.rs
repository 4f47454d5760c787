//! A schedule for a network that has none: each line gets the buses that its riders need.

use elbowroom_model::{DAY, HOUR, Network};

use crate::agenda::Agenda;
use crate::choices::Choices;
use crate::fleet::usual_capacity;
use crate::schedule::{PlannedTrip, usual_times};
use crate::{MINUTE, Seconds};

const HOURS: usize = 24;
const FIRST_HOUR: usize = 5;
/// The occupancy that a planner aims at on a line's busiest hop.
const PLANNED_OCCUPANCY: f64 = 7.0 / 9.0;
const LEAST_TRIPS_AN_HOUR: f64 = 1.0;
/// A line that is busy at the peak keeps this share of its buses all day.
const LEAST_SHARE_OF_PEAK: f64 = 0.25;
const USUAL_WAIT: Seconds = 6 * MINUTE;

/// The riders of a sample on each hop, by the hour in which their bus would have set out.
pub(crate) struct Flows {
    /// By pattern, then position.
    riders: Vec<Vec<[f32; HOURS]>>,
    pub taps: f64,
}

impl Flows {
    pub(crate) fn count<'a>(
        network: &Network,
        choices: &Choices,
        agendas: impl Iterator<Item = Agenda<'a>>,
    ) -> Self {
        let times: Vec<_> = network.patterns.iter().map(usual_times).collect();
        let riders = times.iter().map(|stops| vec![[0.0; HOURS]; stops.len()]).collect();
        let mut flows = Self { riders, taps: 0.0 };
        for (journey, mut time) in agendas.flat_map(|agenda| agenda.journeys) {
            for leg in journey.legs() {
                time = leg.reached(time) + USUAL_WAIT;
                let choices = choices.of(leg);
                for choice in choices {
                    let set_out = time - times[choice.pattern.index()][choice.from];
                    let hour = ((set_out / HOUR).max(0) as usize).clamp(FIRST_HOUR, HOURS - 1);
                    for hop in &mut flows.riders[choice.pattern.index()][choice.from..choice.to] {
                        hop[hour] += 1.0 / choices.len() as f32;
                    }
                }
                time += choices.first().map_or(0, |choice| choice.usual_seconds);
                flows.taps += 1.0;
            }
        }
        flows
    }

    /// The trips for `scale` times as many riders as were counted.
    pub(crate) fn schedule(
        &self,
        network: &Network,
        scale: f64,
        bus_capacity: u32,
    ) -> Vec<PlannedTrip<'static>> {
        // Buses that go out must come back, so a line's patterns share one headway.
        let mut needs = vec![[LEAST_TRIPS_AN_HOUR; HOURS]; network.lines.len()];
        for (pattern, hops) in network.patterns.iter().zip(&self.riders) {
            let capacity = usual_capacity(&network.lines[pattern.line], bus_capacity);
            let planned_load = PLANNED_OCCUPANCY * f64::from(capacity);
            for hop in hops {
                for (need, &riders) in needs[pattern.line.index()].iter_mut().zip(hop) {
                    *need = need.max(f64::from(riders) * scale / planned_load);
                }
            }
        }
        let mut trips = Vec::new();
        for (index, pattern) in network.pattern_indexes().zip(&network.patterns) {
            let times = usual_times(pattern);
            // Staggered, so that the lines of a street do not all come at once.
            let phase = (f64::from(index.0) * 0.618).fract();
            trips.extend(starts(&needs[pattern.line.index()], phase).map(|start| PlannedTrip {
                trip: None,
                pattern: index,
                times: times.iter().map(|time| start + time).collect(),
                block: None,
            }));
        }
        trips
    }
}

fn starts(trips_an_hour: &[f64; HOURS], mut due: f64) -> impl Iterator<Item = Seconds> {
    const TICK: Seconds = 5;
    let least = LEAST_SHARE_OF_PEAK * trips_an_hour.iter().copied().fold(0.0, f64::max);
    let day = FIRST_HOUR as Seconds * HOUR..DAY;
    day.step_by(TICK as usize).flat_map(move |time| {
        due += trips_an_hour[(time / HOUR) as usize].max(least) * f64::from(TICK) / f64::from(HOUR);
        let leaving = due.floor();
        due -= leaving;
        std::iter::repeat_n(time, leaving as usize)
    })
}
