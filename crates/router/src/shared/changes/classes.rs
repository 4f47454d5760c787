//! Whom and where a rule of `transfers.txt` speaks of.

use elbowroom_model::{LineIx, Network, StopIx, Timetable, Transfer, TransferRule};

/// The rows of `transfers.txt` that are about leaving one vehicle for another.
pub(crate) fn rules_for_changing(timetable: &Timetable) -> impl Iterator<Item = &Transfer> {
    let in_seat = |rule| matches!(rule, TransferRule::InSeat | TransferRule::NotInSeat);
    timetable.transfers.iter().filter(move |transfer| !in_seat(transfer.rule))
}

/// Whom one side of a transfer rule speaks of.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) enum Vehicles<'a> {
    All,
    Line(LineIx),
    Trip(&'a str),
}

impl<'a> Vehicles<'a> {
    /// Both sides of a rule. A trip takes precedence over a line.
    pub(crate) fn of(rule: &'a Transfer) -> (Self, Self) {
        let named = |line: Option<LineIx>, trip: &'a Option<String>| {
            trip.as_deref().map(Self::Trip).or(line.map(Self::Line)).unwrap_or(Self::All)
        };
        (named(rule.from_line, &rule.from_trip), named(rule.to_line, &rule.to_trip))
    }
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Class<'a> {
    pub stop: StopIx,
    pub line: Option<LineIx>,
    pub trip: Option<&'a str>,
}

impl<'a> Class<'a> {
    pub(crate) fn any_at(stop: StopIx) -> Self {
        Self { stop, line: None, trip: None }
    }

    /// Each way in which a rule can speak of these vehicles.
    pub(crate) fn vehicles(self) -> impl Iterator<Item = Vehicles<'a>> {
        let named = [self.trip.map(Vehicles::Trip), self.line.map(Vehicles::Line)];
        named.into_iter().flatten().chain([Vehicles::All])
    }
}

/// Each way in which a rule can speak of a stop, from the most exact.
pub(crate) fn scopes(network: &Network, stop: StopIx) -> impl Iterator<Item = Option<StopIx>> {
    [Some(stop), network.stops[stop].station].into_iter().filter(Option::is_some).chain([None])
}
