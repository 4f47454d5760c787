//! The ids that the network lacks, and which of them a warning may quote.
//!
//! A row with its cells out of place can have a card id in any column. So an id that looks like one
//! is quoted only if it came with many different cards, as a card's own id never does.

use std::collections::{BTreeMap, BTreeSet};

use elbowroom_infer::CardId;

const COMMONEST_IDS: usize = 5;
const LONGEST_SHOWN: usize = 40;
const MANY_CARDS: usize = 10;
/// The same, for rows that have no cards at all.
const MANY_ROWS: u64 = 20;

/// By column and id.
pub(super) type Unmatched = BTreeMap<&'static str, BTreeMap<String, Sightings>>;

#[derive(Clone, Default)]
pub(super) struct Sightings {
    pub rows: u64,
    /// No more than it takes to know that they are many.
    pub cards: BTreeSet<CardId>,
}

impl Sightings {
    pub(super) fn add(&mut self, rows: u64, cards: impl IntoIterator<Item = CardId>) {
        self.rows += rows;
        if self.cards.len() < MANY_CARDS {
            self.cards.extend(cards);
        }
    }

    fn may_be_of_card(&self, id: &str, card_lengths: u64) -> bool {
        let digits = id.bytes().filter(u8::is_ascii_digit).count();
        let is_one_word = !id.contains(' ');
        let is_like_the_cards =
            is_one_word && digits > 0 && id.len() > 3 && card_lengths >> id.len().min(63) & 1 == 1;
        let is_long = digits >= 8 || is_one_word && digits >= 4 && id.len() >= 8;
        let is_rare = !self.cards.is_empty() || self.rows < MANY_ROWS;
        self.cards.len() < MANY_CARDS && (is_like_the_cards || is_long && is_rare)
    }
}

/// With their rows. `card_lengths` is as in [`crate::state::FileRecord`].
pub(super) fn commonest(
    ids: &BTreeMap<String, Sightings>,
    card_lengths: u64,
) -> BTreeMap<String, u64> {
    let mut shown: BTreeMap<String, u64> = BTreeMap::new();
    for (id, seen) in ids {
        let id = match seen.may_be_of_card(id, card_lengths) {
            true => "(ids that could be cards', not shown)".to_owned(),
            false => id.chars().take(LONGEST_SHOWN).collect(),
        };
        *shown.entry(id).or_default() += seen.rows;
    }
    let mut shown: Vec<_> = shown.into_iter().collect();
    shown.sort_by_key(|(_, rows)| std::cmp::Reverse(*rows));
    shown.into_iter().take(COMMONEST_IDS).collect()
}
