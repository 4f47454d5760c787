//! Fleet numbers that two vehicles share, as those of two operators may.

use super::draws::Draws;
use super::episodes::Episodes;
use super::kinds::Fault;
use crate::day::Day;
use crate::fleet::Vehicle;

const VEHICLES_WITH_ANOTHERS_NUMBER: f64 = 0.1;

/// By run: the vehicle whose number it reports.
pub(super) fn draw(day: &Day, draws: Draws, episodes: &mut Episodes) -> Vec<Vehicle> {
    let is_struck = |vehicle| {
        draws
            .strikes_for_good(Fault::SharedNumber, vehicle, VEHICLES_WITH_ANOTHERS_NUMBER)
            .is_some()
    };
    let numbers = day.runs.iter().map(|run| {
        // The other vehicle has the same capacity, so the vehicles file is right for both. It must keep its
        // own number, or nothing would be shared.
        let other = run.vehicle.older_of_its_kind();
        let Some(other) = other.filter(|&other| is_struck(run.vehicle) && !is_struck(other)) else {
            return run.vehicle;
        };
        episodes.renumber(run.vehicle, other);
        episodes.all_day(Fault::SharedNumber, run);
        other
    });
    numbers.collect()
}
