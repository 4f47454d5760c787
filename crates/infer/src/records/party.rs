//! Those who got on together, and what is known of where they went.

use elbowroom_model::{LineIx, StopIx};

use super::{Method, Named, PartyId, Place, SubVehicle, VehicleIx, fleet_order, scramble};
use crate::city::{Lines, Point};
use crate::parameters::CLUES;

/// The riders of one card who got on together, with all that the card tells about their ride.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Party {
    pub id: PartyId,
    /// Breaks ties in a way that does not depend on the card key.
    pub order: u64,
    pub time: i32,
    pub vehicle: Option<VehicleIx>,
    pub sub_vehicle: SubVehicle,
    pub place: Place,
    pub riders: u16,
    /// Its rows of boardings.
    pub taps: u8,
    pub exit: Option<Exit>,
    /// Of the card's next boarding.
    pub next_time: Option<i32>,
    /// The most telling first.
    pub clues: [Option<Clue>; CLUES],
    /// Metres east and north from the first clue to where the card usually is at that place.
    pub to_usual: [i16; 2],
    pub start_hints: StartHints,
}

/// What a card tells about a boarding stop that is only an estimate.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct StartHints {
    /// Metres east and north from the estimate to the stop where the card usually gets on.
    pub to_usual_stop: Option<[i16; 2]>,
    /// Of the card's ride before this one, which will have ended nearby.
    pub earlier_line: Option<LineIx>,
}

/// A tap-out. It has a stop or a point, or both.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Exit {
    pub stop: Option<StopIx>,
    pub point: Option<Point>,
    pub time: Option<i32>,
}

/// A place that a party may have been heading for.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Clue {
    pub kind: ClueKind,
    pub point: Point,
    /// How often the card was there on earlier days; `None` if it was seen on none.
    pub visits: Option<u8>,
}

impl Clue {
    /// What its visits multiply its odds by. `odds` are for none, one and so on.
    #[inline]
    pub(crate) fn odds_by_visits(&self, odds: &[f32]) -> f32 {
        self.visits.map_or(1.0, |visits| odds[usize::from(visits).min(odds.len() - 1)])
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) enum ClueKind {
    /// The next boarding, soon after this one.
    Transfer,
    /// The next boarding, after a stay.
    AfterStay,
    /// The day's first boarding, for its last.
    FirstBoarding,
    /// Where the card went from here on other days.
    UsualDestination,
    /// A place where the card often was on other days.
    FrequentPlace,
    /// Another place where the card boarded on the day.
    OtherBoarding,
}

impl ClueKind {
    pub(crate) const ALL: [Self; 6] = [
        Self::Transfer,
        Self::AfterStay,
        Self::FirstBoarding,
        Self::UsualDestination,
        Self::FrequentPlace,
        Self::OtherBoarding,
    ];

    pub(crate) fn method(self) -> Method {
        match self {
            Self::Transfer | Self::AfterStay => Method::NextBoarding,
            Self::FirstBoarding => Method::FirstBoarding,
            Self::UsualDestination | Self::FrequentPlace => Method::Habit,
            Self::OtherBoarding => Method::OtherBoarding,
        }
    }
}

impl Party {
    #[inline]
    pub(crate) fn clues(&self) -> impl Iterator<Item = Clue> + '_ {
        self.clues.iter().map_while(|&clue| clue)
    }

    /// The same, with the first moved to where the card usually is.
    #[inline]
    pub(crate) fn clues_with_habit(&self) -> impl Iterator<Item = Clue> + '_ {
        self.clues().enumerate().map(|(slot, clue)| {
            let [east, north] = if slot == 0 { self.to_usual.map(f32::from) } else { [0.0; 2] };
            Clue { point: clue.point.moved(east, north), ..clue }
        })
    }

    /// The classic link of a trip chain, which rests on the day's own taps alone.
    #[inline]
    pub(crate) fn link(&self) -> Option<Clue> {
        use ClueKind::{AfterStay, FirstBoarding, Transfer};
        self.clues[0].filter(|clue| matches!(clue.kind, Transfer | AfterStay | FirstBoarding))
    }

    /// A number as good as random that the party's own day fixes, wherever its row stood in a file.
    pub(crate) fn sampling_key(&self) -> u64 {
        let facts = [
            self.time as u32,
            self.next_time.unwrap_or(i32::MAX) as u32,
            fleet_order(self.vehicle),
            self.place.point.unwrap_or(Point::FAR_AWAY).x.to_bits(),
        ];
        facts.into_iter().fold(0, |key, fact| scramble(key ^ u64::from(fact)))
    }
}

/// A party whose line is known.
#[derive(Debug, Clone, Copy)]
pub(crate) struct Boarding {
    pub party: Party,
    pub line: LineIx,
    /// `None` if its vehicle's day could not tell; it then finds its pattern as it alights.
    pub run: Option<OnRun>,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct OnRun {
    /// The run's number in its vehicle's day.
    pub number: u32,
    /// Where the party got on.
    pub position: u16,
}

impl Boarding {
    /// The party's place, narrowed to its line.
    pub(crate) fn place(&self) -> Place {
        Place { line: Named::Known(Lines::WithId(self.line)), ..self.party.place }
    }
}
