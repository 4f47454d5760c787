//! A day's rows of `changes`.

use chrono::NaiveDate;
use elbowroom_infer::CardId;
use elbowroom_model::{LineIx, Network, StopIx, rounded};
use elbowroom_store::schema::changes;
use elbowroom_store::tables::Columns;
use rustc_hash::FxHashMap;

#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord, Hash)]
pub(super) struct Change {
    /// Where the second line is boarded.
    pub stop: StopIx,
    pub lines: [LineIx; 2],
}

/// Riders are whole thousandths, so that the order of adding does not matter.
#[derive(Clone, Copy, Default)]
struct ChangeSums {
    riders: i64,
    rider_seconds: i64,
    cards: i32,
    last_card: Option<CardId>,
}

#[derive(Default)]
pub(in crate::infer::day) struct Changes(FxHashMap<Change, ChangeSums>);

impl Changes {
    /// The changes of one card come together. A rider with no card counts as one of their own.
    pub(super) fn add(&mut self, change: Change, card: Option<CardId>, riders: f64, seconds: i32) {
        let riders = (1000.0 * riders + 0.5) as i64;
        let sums = self.0.entry(change).or_default();
        sums.riders += riders;
        sums.rider_seconds += riders * i64::from(seconds.max(0));
        sums.cards += i32::from(card.is_none() || card != sums.last_card);
        sums.last_card = card;
    }

    /// Adds those of other cards.
    pub(in crate::infer::day) fn merge(&mut self, other: Self) {
        for (change, more) in other.0 {
            let sums = self.0.entry(change).or_default();
            sums.riders += more.riders;
            sums.rider_seconds += more.rider_seconds;
            sums.cards += more.cards;
        }
    }

    pub(in crate::infer::day) fn columns(self, date: NaiveDate, network: &Network) -> Columns {
        let mut rows = Vec::from_iter(self.0.into_iter().filter(|(_, sums)| sums.riders > 0));
        rows.sort_unstable_by_key(|&(change, _)| change);
        let rows = &rows;
        let lines =
            |side: usize| move || rows.iter().map(move |(change, _)| change.lines[side].index());
        let wait =
            |sums: &ChangeSums| rounded(sums.rider_seconds as f64 / sums.riders as f64 / 60.0, 2);
        Columns::default()
            .date(changes::service_date, rows.iter().map(|_| date))
            .stops([changes::stop_id, changes::stop_name], network, || {
                rows.iter().map(|(change, _)| change.stop.index())
            })
            .lines([changes::from_line_id, changes::from_line_name], network, lines(0))
            .lines([changes::to_line_id, changes::to_line_name], network, lines(1))
            .float(changes::riders, rows.iter().map(|(_, sums)| sums.riders as f64 / 1000.0))
            .int(changes::cards, rows.iter().map(|(_, sums)| sums.cards))
            .float(changes::wait_minutes, rows.iter().map(|(_, sums)| wait(sums)))
    }
}
