//! Hides the exits that were seen, infers them, and counts how often that is right.

use std::collections::BTreeMap;

use elbowroom_model::Result;
use elbowroom_store::Snapshot;

use super::Holdout;
use crate::Options;
use crate::day::{Job, Settings};
use crate::infer::{Leg, Method, Origin};

/// The newest days that have exits are enough, and each is inferred three times.
const DAYS: usize = 3;
/// Half of the exits are hidden at a time. The other half teach the model, as they do in a run.
const HALVES: [fn(u64) -> bool; 2] = [|row| row % 2 == 0, |row| row % 2 == 1];

/// A leg that was inferred as if its exit had not been seen.
pub struct HiddenExit {
    pub method: &'static str,
    pub confidence_thousandths: u16,
    pub is_right: bool,
    /// From the inferred stop to the true one.
    pub metres_off: f32,
}

impl Holdout<'_> {
    pub fn infer_hidden_exits(&self, mut judge: impl FnMut(HiddenExit)) -> Result<()> {
        let Self { pipeline, snapshot, ref state, ref networks } = *self;
        let (settings, budget) = (
            Settings::read(pipeline, snapshot.rules().timezone)?,
            Options::default().budget(&std::env::temp_dir()),
        );
        let observed = Method::NAMES[Method::Observed as usize];
        let days = state.real_days().rev().filter(|(_, day)| {
            !day.report.expired && day.report.legs_by_method.contains_key(observed)
        });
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
                    judge(HiddenExit {
                        method: Method::NAMES[ride.method as usize],
                        confidence_thousandths: ride.confidence,
                        is_right: stop == exit,
                        metres_off: map.points[stop].metres_to(map.points[exit]),
                    });
                })?;
            }
        }
        Ok(())
    }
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
