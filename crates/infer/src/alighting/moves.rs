//! The riders who get on and off one run.

use super::choices::Choices;
use super::lanes::add_to;
use super::starts::Start;
use crate::runs::Run;

/// By position.
pub(super) struct Moves {
    boardings: Vec<f32>,
    alightings: Vec<f32>,
    /// By the positions of the vehicle's next run. Empty until someone may stay on.
    onward: Vec<f32>,
}

impl Moves {
    pub(super) fn none(run: &Run) -> Self {
        let stops = run.times.len();
        Self { boardings: vec![0.0; stops], alightings: vec![0.0; stops], onward: Vec::new() }
    }

    /// A party leaves the vehicle a little at every stop, by its probability. The first of `starts`
    /// is on this run.
    #[inline]
    pub(super) fn add(&mut self, riders: u16, starts: &[Start], choices: &Choices) {
        let riders = f32::from(riders);
        self.boardings[starts[0].position] += riders;
        for block in choices.blocks() {
            let sums = match starts[block.start] {
                Start { onward_after: Some(_), times: Some(times), .. } => {
                    self.onward.resize(times.len(), 0.0);
                    &mut self.onward
                }
                _ => &mut self.alightings,
            };
            add_to(
                &mut sums[block.first..],
                block.probability.map(|probability| riders * probability),
            );
        }
    }

    pub(super) fn load(self, run: &mut Run) {
        run.boardings = self.boardings;
        run.alightings = self.alightings;
        if let Some(onward) = &mut run.onward {
            onward.alightings = self.onward;
        }
    }
}
