//! The riders for each one who taps, by line and part of the day, as the counted runs show them.

use std::collections::BTreeMap;

use elbowroom_model::LineIx;

use super::combine::{Riders, compare};
use crate::alighting::LineDay;
use crate::calls::median;
use crate::day::Day;
use crate::parameters::Loads;

const PARTS: usize = 4;

/// The riders of the runs that have both counts and taps, on one line in one part of a day.
#[derive(Debug, Clone, Copy)]
pub struct CountedRiders {
    pub line: LineIx,
    pub part: usize,
    pub counted: f64,
    pub tapping: f64,
}

fn part_of(limits: &Loads, time: i32) -> usize {
    let ends: [i32; PARTS - 1] = limits.day_parts;
    ends.into_iter().filter(|&end| time >= end).count()
}

/// A run with a dead validator, or a counter that runs wild, is left out.
pub fn counted_riders(day: &Day, lines: &[LineDay]) -> Vec<CountedRiders> {
    let limits = &day.parameters.loads;
    let counters = &day.parameters.counters;
    let runs = lines.iter().flat_map(|line| &line.runs);
    let compared: Vec<_> = runs.filter_map(|run| Some((run, compare(limits, run)?))).collect();
    let ratio = |riders: &Riders| {
        (riders.counted / (riders.tapping + f64::from(counters.missed_taps))) as f32
    };
    let usual = median(compared.iter().map(|(_, riders)| ratio(riders))).unwrap_or(0.0).max(1.0);
    let mut cells: BTreeMap<(LineIx, usize), Riders> = BTreeMap::new();
    for (run, riders) in
        compared.iter().filter(|(_, riders)| ratio(riders) <= counters.most_ratio * usual)
    {
        let cell = cells
            .entry((day.city.line_of(run.pattern), part_of(limits, run.times[0])))
            .or_default();
        *cell = [*cell, *riders].into_iter().sum();
    }
    let cells = cells.into_iter();
    cells
        .map(|((line, part), Riders { counted, tapping })| CountedRiders {
            line,
            part,
            counted,
            tapping,
        })
        .collect()
}

pub struct Scales<'a> {
    limits: &'a Loads,
    /// By line. Empty if nothing was counted.
    scales: Vec<[f64; PARTS]>,
}

impl<'a> Scales<'a> {
    /// A scale is its line's figure times its part of the day's. A thin one leans on the network's.
    pub fn new(day: &Day<'a>, today: &[CountedRiders], earlier_days: &[CountedRiders]) -> Self {
        let limits = &day.parameters.loads;
        let mut cells = vec![[Riders::default(); PARTS]; day.city.network.lines.len()];
        for (riders, weight) in [(today, 1.0), (earlier_days, limits.earlier_day)] {
            for more in riders.iter().filter(|more| more.part < PARTS) {
                let cell = &mut cells[more.line.index()][more.part];
                cell.counted += weight * more.counted;
                cell.tapping += weight * more.tapping;
            }
        }
        let all: Riders = cells.iter().flatten().copied().sum();
        if all.tapping <= 0.0 || all.counted <= 0.0 {
            return Self { limits, scales: Vec::new() };
        }
        let leaning = |riders: Riders, on: f64, prior: f64| {
            (riders.counted + prior * on) / (riders.tapping + prior)
        };
        let network = all.counted / all.tapping;
        let of_lines: Vec<f64> = cells
            .iter()
            .map(|line| leaning(line.iter().copied().sum(), network, limits.line_prior))
            .collect();
        // Against what each line's own figure expects, as other lines are counted at other times.
        let of_parts: [f64; PARTS] = std::array::from_fn(|part| {
            let expected = cells
                .iter()
                .zip(&of_lines)
                .map(|(line, scale)| Riders { tapping: line[part].tapping * scale, ..line[part] });
            leaning(expected.sum(), 1.0, limits.part_prior)
        });
        // A tap is a rider, so counts never scale them down.
        let scales = of_lines.iter().map(|line| of_parts.map(|part| (line * part).max(1.0)));
        Self { limits, scales: scales.collect() }
    }

    /// For a run that starts at a time. `None` if nothing was counted.
    #[inline]
    pub fn of(&self, line: LineIx, time: i32) -> Option<f64> {
        Some(self.scales.get(line.index())?[part_of(self.limits, time)])
    }
}
