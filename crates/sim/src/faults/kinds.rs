//! The kinds of fault, and their names.

use std::str::FromStr;

use elbowroom_model::{Error, Result};

/// A kind's place in this list is part of its draws, so a new kind goes last.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) enum Fault {
    WrongLine,
    StuckStop,
    LostStop,
    FareStages,
    Clocks,
    DeadValidator,
    Evasion,
    SharedNumber,
    WildPositions,
    StalePositions,
    CounterOverflow,
    DeadCounter,
    NoLine,
    NoVehicle,
    NoStop,
    NoCard,
}

/// In the order of [`Fault`].
const NAMES: [&str; 16] = [
    "wrong-line",
    "stuck-stop",
    "lost-stop",
    "fare-stages",
    "clocks",
    "dead-validator",
    "evasion",
    "shared-number",
    "wild-positions",
    "stale-positions",
    "counter-overflow",
    "dead-counter",
    "no-line",
    "no-vehicle",
    "no-stop",
    "no-card",
];

/// What an ordinary agency has.
const MIXED: [Fault; 4] = [Fault::WrongLine, Fault::StuckStop, Fault::LostStop, Fault::Clocks];

impl Fault {
    pub(crate) fn name(self) -> &'static str {
        NAMES[self as usize]
    }

    fn bit(self) -> u32 {
        1 << self as u32
    }
}

/// A set of faults, read from a list of names such as `wrong-line,clocks`. The default is none.
#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub struct Faults(u32);

impl Faults {
    /// The names that a list may hold.
    pub fn names() -> impl Iterator<Item = &'static str> {
        NAMES.into_iter().chain(["mixed"])
    }

    pub(crate) fn has(self, fault: Fault) -> bool {
        self.0 & fault.bit() != 0
    }

    pub(crate) fn is_empty(self) -> bool {
        self.0 == 0
    }

    pub(crate) fn need_positions(self) -> bool {
        self.has(Fault::WildPositions) || self.has(Fault::StalePositions)
    }

    /// Evasion needs them, as nothing else shows the riders who never tap.
    pub(crate) fn need_counts(self) -> bool {
        self.has(Fault::Evasion) || self.has(Fault::CounterOverflow) || self.has(Fault::DeadCounter)
    }
}

impl FromStr for Faults {
    type Err = Error;

    fn from_str(list: &str) -> Result<Self> {
        let mut faults = Self::default();
        for name in list.split(',').map(str::trim) {
            faults.0 |= match NAMES.iter().position(|&known| known == name) {
                Some(place) => 1 << place,
                None if name == "mixed" => MIXED.into_iter().map(Fault::bit).sum(),
                None => {
                    let names = Vec::from_iter(Self::names()).join(", ");
                    return Err(Error::new(format!("{name:?} is no fault; choose from {names}")));
                }
            };
        }
        if faults.has(Fault::NoVehicle) && faults.has(Fault::NoStop) {
            return Err(Error::new(
                "with both no-vehicle and no-stop, nothing says where a tap was; leave one out",
            ));
        }
        Ok(faults)
    }
}
