//! What was found wrong with a device, or with a whole export.

use super::VehicleIx;

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub struct Fault {
    pub kind: FaultKind,
    /// `None` for a whole export.
    pub vehicle: Option<VehicleIx>,
    pub from_time: i32,
    pub to_time: i32,
    pub rows: u32,
    pub action: Action,
    /// The seconds by which a clock is ahead or a vehicle late, the metres by which a map is
    /// shifted, or the riders by which a counter is off.
    pub size: Option<i32>,
}

impl Fault {
    /// Of the rows with these times. `None` if there are none.
    pub(crate) fn over(
        kind: FaultKind,
        vehicle: Option<VehicleIx>,
        action: Action,
        times: impl IntoIterator<Item = i32>,
    ) -> Option<Self> {
        let of_row = |time| Self {
            kind,
            vehicle,
            from_time: time,
            to_time: time,
            rows: 1,
            action,
            size: None,
        };
        times.into_iter().map(of_row).reduce(Self::joined)
    }

    pub(crate) fn joined(self, other: Self) -> Self {
        Self {
            from_time: self.from_time.min(other.from_time),
            to_time: self.to_time.max(other.to_time),
            rows: self.rows + other.rows,
            ..self
        }
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub enum Action {
    Repaired,
    /// The rows were not used.
    SetAside,
    /// The rows were used as they are.
    Noted,
}

impl Action {
    /// As the `faults` table has it.
    pub fn name(self) -> &'static str {
        ["repaired", "set_aside", "noted"][self as usize]
    }
}

macro_rules! kinds {
    ($($variant:ident $name:literal $meaning:literal,)*) => {
        #[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
        pub enum FaultKind {
            $(#[doc = $meaning] $variant,)*
        }

        impl FaultKind {
            pub const ALL: &[Self] = &[$(Self::$variant,)*];

            /// As the `faults` table has it.
            pub fn name(self) -> &'static str {
                [$($name,)*][self as usize]
            }

            /// The cause, for a person, and what to do where the user can do something.
            pub fn meaning(self) -> &'static str {
                [$($meaning,)*][self as usize]
            }
        }
    };
}

kinds! {
    WrongLine "wrong_line" "the validator was signed in on another line than the one driven",
    StuckStop "stuck_stop" "the validator was stuck on one stop while the vehicle drove on",
    LostStop "lost_stop" "the validator gave no stop",
    NoPlace "no_place" "the taps have no stop or position, so boarding stops are told from their times",
    FareStages "fare_stages" "the taps name a fare stage's first stop, so boarding stops are told from their times",
    WrongClock "wrong_clock" "the validator's clock is off",
    AlwaysLate "always_late" "every run is about equally late, which is taken as true; only positions or counts could show that the validator's clock is fast instead",
    TapsZone "taps_zone" "the taps are whole hours off the timetable; set `timezone` in [taps]",
    PositionsZone "positions_zone" "the positions are whole hours off the taps; set `timezone` in [positions]",
    TapsDatum "taps_datum" "the taps' coordinates are all shifted against the stops, as by another map datum",
    PositionsDatum "positions_datum" "the positions are all shifted against the stops, as by another map datum",
    WildPositions "wild_positions" "positions lie where the vehicle cannot have been",
    StalePositions "stale_positions" "a position was repeated while the vehicle drove on",
    SharedNumber "shared_number" "more than one vehicle has this id, as it is in two places at once",
    CounterOverflow "counter_overflow" "the counter gave an implausible figure",
    DeadCounter "dead_counter" "the counter missed most or all of the riders",
    LoadCarriedOver "load_carried_over" "the counter is not reset, so its drift is carried over from run to run as riders who are not there",
    CounterDrift "counter_drift" "the counter drifts: over whole runs, those who get on and those who get off are far apart",
    DoorRows "door_rows" "the counter writes a row for each door",
    NoCards "no_cards" "the taps have no card ids, so no ride can be chained and loads are less sure",
    CardSample "card_sample" "there are so few taps on each vehicle that this looks like a sample of cards; loads are then the sample's, unless [loads] has a `scale`",
}
