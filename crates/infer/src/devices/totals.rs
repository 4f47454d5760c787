//! The day's rows in all, and the faults that are a whole export's and not a device's.

use super::exports::Corrections;
use super::log::{distinct_times, is_copy};
use crate::day::Day;
use crate::records::{Action, Fault, FaultKind, Named, Tap, Track};

/// How many rows there are, and from when to when.
#[derive(Clone, Copy, Default)]
struct Span(Option<Fault>);

impl Span {
    fn add(&mut self, times: impl Iterator<Item = i32>) {
        self.merge(Self(Fault::over(FaultKind::NoCards, None, Action::Noted, times)));
    }

    fn merge(&mut self, other: Self) {
        self.0 = self.0.into_iter().chain(other.0).reduce(Fault::joined);
    }

    fn rows(self) -> u32 {
        self.0.map_or(0, |span| span.rows)
    }

    fn fault(self, kind: FaultKind, action: Action, size: Option<i32>) -> Option<Fault> {
        self.0.map(|span| Fault { kind, action, size, ..span })
    }
}

#[derive(Default)]
pub(super) struct Totals {
    taps: Span,
    on_vehicles: Span,
    /// Among the taps on vehicles, but for those on a line that the network lacks.
    pub boardings: u32,
    fixes: Span,
    tapping_vehicles: usize,
    /// Of all rows, and of those with a card. Duplicates count in both.
    rows: usize,
    card_rows: usize,
}

impl Totals {
    /// `taps` are in order of time.
    pub(super) fn add_vehicle(&mut self, taps: &[Tap], track: Track) {
        self.taps.add(distinct_times(taps));
        self.on_vehicles.add(distinct_times(taps));
        let is_boarding = |same: &&[Tap]| !same[0].is_exit && same[0].place.line != Named::Unknown;
        self.boardings += taps.chunk_by(is_copy).filter(is_boarding).count() as u32;
        self.fixes.add(track.fixes().iter().map(|fix| fix.time));
        self.tapping_vehicles += usize::from(!taps.is_empty());
        self.add_cards(taps);
    }

    /// Of the taps with no vehicle.
    pub(super) fn add_others(&mut self, taps: &[Tap]) {
        let mut distinct: Vec<_> = taps.iter().map(|tap| (tap.time, tap.card)).collect();
        distinct.sort_unstable();
        distinct.dedup();
        self.taps.add(distinct.iter().map(|&(time, _)| time));
        self.add_cards(taps);
    }

    fn add_cards(&mut self, taps: &[Tap]) {
        self.rows += taps.len();
        self.card_rows += taps.iter().filter(|tap| tap.card.is_some()).count();
    }

    pub(super) fn merge(&mut self, other: &Self) {
        self.taps.merge(other.taps);
        self.on_vehicles.merge(other.on_vehicles);
        self.boardings += other.boardings;
        self.fixes.merge(other.fixes);
        self.tapping_vehicles += other.tapping_vehicles;
        self.rows += other.rows;
        self.card_rows += other.card_rows;
    }

    /// `taps_ahead` is by how many seconds all validators are.
    pub(super) fn add_faults(
        &self,
        day: &Day,
        corrections: &Corrections,
        taps_ahead: i32,
        faults: &mut Vec<Fault>,
    ) {
        let limits = &day.parameters.doubts;
        join_for_export(faults, FaultKind::FareStages, FaultKind::FareStages);
        // The positions' offset was found against the taps, whose own clock may be off.
        let positions_ahead = corrections.positions_ahead.map(|ahead| ahead + taps_ahead);
        let metres = |[east, north]: [f32; 2]| east.hypot(north).round() as i32;
        for (span, kind, size) in [
            (self.on_vehicles, FaultKind::TapsZone, Some(taps_ahead).filter(|&ahead| ahead != 0)),
            (self.taps, FaultKind::TapsDatum, corrections.taps_shift.map(metres)),
            (self.fixes, FaultKind::PositionsZone, positions_ahead.filter(|&ahead| ahead != 0)),
            (self.fixes, FaultKind::PositionsDatum, corrections.positions_shift.map(metres)),
        ] {
            faults.extend(size.and_then(|_| span.fault(kind, Action::Repaired, size)));
        }
        let has_cards = self.card_rows as f32 > limits.fewest_cards * self.rows as f32;
        if !has_cards && self.taps.rows() >= limits.cardless_taps {
            faults.extend(self.taps.fault(FaultKind::NoCards, Action::Noted, None));
        }
        let is_thin = self.tapping_vehicles >= limits.sample_fleet
            && (self.on_vehicles.rows() as f32) < limits.sample_taps * self.tapping_vehicles as f32;
        let sample = self.taps.fault(FaultKind::CardSample, Action::Noted, None);
        faults.extend(sample.filter(|day| {
            is_thin && has_cards && day.to_time - day.from_time >= limits.sample_span
        }));
    }
}

/// If nearly all `boardings` on vehicles have no stop, the fault is the export's.
pub(crate) fn join_lost_stops(day: &Day, boardings: u32, faults: &mut Vec<Fault>) {
    let lost = faults.iter().filter(|fault| fault.kind == FaultKind::LostStop);
    let lost: u32 = lost.map(|fault| fault.rows).sum();
    if lost as f32 >= day.parameters.doubts.export_wide * boardings as f32 {
        join_for_export(faults, FaultKind::LostStop, FaultKind::NoPlace);
    }
}

/// Makes the vehicles' faults of one kind a fault of the export, for each action.
fn join_for_export(faults: &mut Vec<Fault>, of_vehicles: FaultKind, kind: FaultKind) {
    for action in [Action::Repaired, Action::SetAside] {
        let own =
            faults.extract_if(.., |fault| (fault.kind, fault.action) == (of_vehicles, action));
        let joined = own.reduce(Fault::joined);
        faults.extend(joined.map(|fault| Fault { kind, vehicle: None, ..fault }));
    }
}
