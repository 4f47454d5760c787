//! Learns from a day's own taps how far each kind of clue can be trusted.
//!
//! No truth is needed. A true clue lies near the line, and a false one lies as near as any other
//! rider's place does. Clues that are far from the line show how many are false, and the rest
//! follows by subtraction.

use super::Day;
use super::alight::Party;
use super::choices::{Choices, Start};
use super::lanes::WIDTH;
use super::lines::StartFinder;
use super::records::{Boarding, CLUES, ClueKind};
use super::vehicles::Driven;

const KINDS: usize = ClueKind::ALL.len();
/// The upper ends of the classes of walk. One more class holds all that are longer or impossible.
const WALK_METRES: [f32; 11] =
    [30.0, 100.0, 200.0, 350.0, 500.0, 750.0, 1000.0, 1500.0, 2200.0, 3200.0, 4500.0];
const FAR: usize = WALK_METRES.len();
/// The odds that a next boarding at each distance is true, before any data.
const STARTING_ODDS: [f32; FAR] = [100.0, 100.0, 60.0, 30.0, 15.0, 6.0, 3.0, 1.2, 0.5, 0.25, 0.1];
/// The odds of each kind of clue against those of a next boarding.
const KIND_ODDS: [f32; KINDS] = [1.0, 1.0, 0.5, 0.2, 0.05, 0.03];
/// The starting values count as this many clues in each class.
const STARTING_WEIGHT: f32 = 20.0;
/// However far apart the stops are, few riders walk further.
const WIDEST_CATCHMENT_METRES: f32 = 600.0;
const FEWEST_EXITS: usize = 100;

/// A sampled party, and where it may have got on.
pub struct Example {
    pub boarding: Boarding,
    pub starts: Vec<Start<'static>>,
}

impl Example {
    /// About one party in every `sampling`, chosen by its contents.
    pub fn sample(day: &Day, driven: &Driven, sampling: u64) -> Vec<Self> {
        let mut finder = StartFinder::default();
        let chosen =
            driven.boardings.iter().filter(|boarding| boarding.luck().is_multiple_of(sampling));
        let examples = chosen.map(|&boarding| {
            let (starts, _) = finder.find(day, &boarding, &driven.runs);
            // The runs have no times yet.
            let untimed = starts.iter().map(|start| Start {
                pattern: start.pattern,
                position: start.position,
                weight: start.weight,
                times: None,
            });
            Self { boarding, starts: untimed.collect() }
        });
        examples.collect()
    }

    fn open<'a>(&'a self, day: &'a Day, model: &'a Model, choices: &mut Choices) -> Party<'a> {
        choices.open(day.map, &self.starts);
        Party { map: day.map, model, boarding: &self.boarding, starts: &self.starts }
    }
}

pub struct Model {
    trust: [[f32; FAR + 1]; KINDS],
    /// Scales how widely riders spread over the stops near a place.
    spread: f32,
    pub clock_seconds: f32,
}

impl Model {
    /// `examples` must be in an order that depends on their contents alone.
    pub fn learn(day: &Day, examples: &[Example]) -> Self {
        let trust = KIND_ODDS.map(|kind| {
            std::array::from_fn(|class| {
                STARTING_ODDS.get(class).map_or(0.0, |odds| 1.0 - 1.0 / (1.0 + odds * kind))
            })
        });
        let mut model = Self { trust, spread: 1.0, clock_seconds: day.clock.seconds() as f32 };
        let classes = model.classify(day, examples);
        // Later clues only matter where earlier ones fail, so they are judged on those parties.
        for _ in 0..2 {
            let tallies = model.tally(&classes);
            model.trust = std::array::from_fn(|kind| tallies[kind].trust(trust[kind]));
        }
        model.spread = model.spread_of_exits(day, examples);
        model
    }

    #[inline]
    pub fn trust(&self, kind: ClueKind, walk: f32) -> f32 {
        self.trust[kind as usize][class(Some(walk))]
    }

    /// The scale, in metres of extra effort, on which stops become less likely. A boarding places
    /// the rider's door only to within a stop's catchment, and a transfer more closely. The
    /// further a place is from the line, the less it tells one stop from the next.
    #[inline]
    pub fn spread(&self, kind: ClueKind, walk: f32, spacing: f32) -> f32 {
        let catchment = spacing.clamp(50.0, WIDEST_CATCHMENT_METRES);
        let doubt = catchment * if kind == ClueKind::Transfer { 0.18 } else { 0.34 };
        self.spread * (doubt + walk * (0.05 + walk / 1200.0))
    }

    /// For each clue: its kind, the class of its walk, and that of a stranger's place.
    fn classify(&self, day: &Day, examples: &[Example]) -> Vec<Vec<(ClueKind, usize, usize)>> {
        let mut choices = Choices::default();
        let classes = examples.iter().enumerate().map(|(index, example)| {
            let party = example.open(day, self, &mut choices);
            let clues = example.boarding.clues().enumerate().map(|(slot, (kind, place))| {
                let stranger =
                    &examples[(index + (slot + 1) * examples.len() / (CLUES + 1)) % examples.len()];
                let mut class_of = |place| class(party.approach(&mut choices, kind, place));
                (kind, class_of(place), class_of(stranger.boarding.at.point))
            });
            clues.collect()
        });
        classes.collect()
    }

    fn tally(&self, classes: &[Vec<(ClueKind, usize, usize)>]) -> [Tally; KINDS] {
        let mut tallies = [Tally::default(); KINDS];
        for clues in classes {
            let mut open = 1.0;
            for &(kind, own, stranger) in clues {
                tallies[kind as usize].own[own] += open;
                tallies[kind as usize].strangers[stranger] += open;
                open *= 1.0 - self.trust[kind as usize][own];
            }
        }
        tallies
    }

    /// The spread that best predicts the exits that were seen, if there are enough of them.
    fn spread_of_exits(&self, day: &Day, examples: &[Example]) -> f32 {
        const SPREADS: [f32; 7] = [1.0, 0.25, 0.4, 0.65, 1.5, 2.2, 3.3];
        let (mut choices, mut fits, mut exits) = (Choices::default(), [0.0; SPREADS.len()], 0);
        for example in examples.iter().filter(|example| example.boarding.has_exit()) {
            let party = example.open(day, self, &mut choices);
            let Some((kind, place)) = example.boarding.link() else { continue };
            let Some(exit) = party.exit(&mut choices).filter(|exit| !exit.is_elsewhere) else {
                continue;
            };
            let Some(walk) = party.approach(&mut choices, kind, place) else { continue };
            let trust = self.trust(kind, walk).min(0.98);
            let by_chance = (1.0 - trust) / choices.rides().count() as f32;
            for (fit, spread) in fits.iter_mut().zip(SPREADS) {
                choices
                    .share_by_effort(0, trust, spread * party.spread(kind, walk), |_| [1.0; WIDTH]);
                let at_exit = choices.rides().filter(|ride| party.stop_of(ride) == exit.stop);
                *fit += (at_exit.map(|ride| choices.given(0, &ride)).sum::<f32>() + by_chance).ln();
            }
            exits += 1;
        }
        let best = fits
            .into_iter()
            .zip(SPREADS)
            .reduce(|best, next| if next.0 > best.0 { next } else { best });
        best.filter(|_| exits >= FEWEST_EXITS).map_or(1.0, |best| best.1)
    }
}

#[inline]
fn class(walk: Option<f32>) -> usize {
    walk.map_or(FAR, |walk| WALK_METRES.iter().filter(|&&end| walk > end).count())
}

/// How many clues of one kind fell in each class, and how many strangers' places did.
#[derive(Clone, Copy, Default)]
struct Tally {
    own: [f32; FAR + 1],
    strangers: [f32; FAR + 1],
}

impl Tally {
    fn trust(&self, starting: [f32; FAR + 1]) -> [f32; FAR + 1] {
        let false_share = ((self.own[FAR] + 1.0) / (self.strangers[FAR] + 5.0)).min(1.0);
        let mut ceiling = 1.0_f32;
        std::array::from_fn(|class| {
            let true_clues = (self.own[class] - false_share * self.strangers[class]).max(0.0);
            let trust = (true_clues + STARTING_WEIGHT * starting[class])
                / (self.own[class] + STARTING_WEIGHT);
            // A longer walk is never the better sign.
            ceiling = if class == FAR { 0.0 } else { trust.min(ceiling) };
            ceiling
        })
    }
}
