//! Hides the exits that were seen, infers them, and counts how often that is right.

use std::collections::BTreeMap;

use elbowroom_input::Pipeline;
use elbowroom_model::Result;
use elbowroom_store::Snapshot;

use super::accuracy::{Accuracy, Group, NEAR_METRES};
use crate::Options;
use crate::day::{Job, Settings};
use crate::infer::{Leg, Method, Origin};
use crate::networks::Networks;
use crate::state::State;

/// The newest days that have exits are enough, and each is inferred three times.
const DAYS: usize = 3;
/// Half of the exits are hidden at a time. The other half teach the model, as they do in a run.
const HALVES: [fn(u64) -> bool; 2] = [|row| row % 2 == 0, |row| row % 2 == 1];

/// `None` if no stored day has an exit.
pub fn check(
    pipeline: &Pipeline,
    snapshot: &Snapshot,
    state: &State,
    networks: &Networks<Snapshot>,
) -> Result<Option<Accuracy>> {
    let (settings, budget) = (
        Settings::read(pipeline, snapshot.rules().timezone)?,
        Options::default().budget(&std::env::temp_dir()),
    );
    let observed = Method::NAMES[Method::Observed as usize];
    let days = state
        .real_days()
        .rev()
        .filter(|(_, day)| !day.report.expired && day.report.legs_by_method.contains_key(observed));
    let mut groups: BTreeMap<(u32, u16), Group> = BTreeMap::new();
    for (date, record) in days.take(DAYS) {
        let map = networks.get(&record.network)?;
        let job = Job {
            stored: snapshot,
            date,
            files: state.files_on(date),
            map: &map,
            settings: &settings,
            budget: &budget,
        };
        let mut exits: BTreeMap<Origin, usize> = BTreeMap::new();
        each_leg(
            &job,
            |_| false,
            |leg| {
                exits.extend(
                    is_observed(leg).then_some((leg.tap.origin, leg.ride.alight_stop as usize)),
                )
            },
        )?;
        for hides_exit in HALVES {
            each_leg(&job, hides_exit, |leg| {
                // Each exit is judged once, in the half that hides it.
                let Some(exit) =
                    (!is_observed(leg)).then(|| exits.remove(&leg.tap.origin)).flatten()
                else {
                    return;
                };
                let (ride, stop) = (&leg.ride, leg.ride.alight_stop as usize);
                let method = Method::NAMES[ride.method as usize];
                let group = groups.entry((ride.method, ride.confidence / 100));
                group
                    .or_insert_with(|| Group {
                        method: Some(method.to_owned()),
                        tenth: Some((ride.confidence / 100).into()),
                        ..Group::default()
                    })
                    .add(&Group {
                        taps: 1,
                        exact: (stop == exit).into(),
                        near: map.points[stop]
                            .is_within(NEAR_METRES as f32, map.points[exit])
                            .into(),
                        confidence: f64::from(ride.confidence) / 1000.0,
                        ..Group::default()
                    });
            })?;
        }
    }
    Ok(Accuracy::of(&Vec::from_iter(groups.into_values()))
        .map(|accuracy| Accuracy { boarding: None, ..accuracy }))
}

fn is_observed(leg: &Leg) -> bool {
    leg.ride.method == Method::Observed as u32
}

fn each_leg(
    job: &Job<Snapshot>,
    hides_exit: fn(u64) -> bool,
    mut take: impl FnMut(&Leg),
) -> Result<()> {
    let loaded = job.load(hides_exit)?;
    let inferred = job.infer(&loaded, &mut |_| Ok(()))?;
    for bucket in 0..inferred.buckets() {
        inferred.take_legs(&loaded.day, bucket)?.legs.iter().for_each(&mut take);
    }
    Ok(())
}
