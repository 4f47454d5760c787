//! Which runs and vehicles a fault strikes.

use chrono::NaiveDate;

use super::kinds::{Fault, Faults};
use crate::fleet::Vehicle;
use crate::random::{Random, Stream};

/// Each method is `None` unless the fault was asked for and strikes, which it does in `share` of
/// the cases. It then gives the stream from which to draw the fault's details.
#[derive(Clone, Copy)]
pub(super) struct Draws {
    pub faults: Faults,
    pub seed: u64,
    pub date: NaiveDate,
}

impl Draws {
    pub(super) fn strikes_run(self, fault: Fault, run: usize, share: f64) -> Option<Random> {
        self.strikes(fault, Stream::PassingFault(fault as u8, self.date), run, share)
    }

    pub(super) fn strikes_today(
        self,
        fault: Fault,
        vehicle: Vehicle,
        share: f64,
    ) -> Option<Random> {
        self.strikes(fault, Stream::PassingFault(fault as u8, self.date), vehicle.key(), share)
    }

    pub(super) fn strikes_for_good(
        self,
        fault: Fault,
        vehicle: Vehicle,
        share: f64,
    ) -> Option<Random> {
        self.strikes(fault, Stream::LastingFault(fault as u8), vehicle.key(), share)
    }

    fn strikes(self, fault: Fault, stream: Stream, member: usize, share: f64) -> Option<Random> {
        let mut random = self.faults.has(fault).then(|| Random::new(self.seed, stream, member))?;
        random.chance(share).then_some(random)
    }
}
