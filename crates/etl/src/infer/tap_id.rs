//! Tap ids in eight bytes: most are plain numbers, and the rest point into a pool of text.

use std::cmp::Ordering;
use std::fmt::Write;

use bytemuck::{Pod, Zeroable};

use super::records::hash_text;

/// A number, or a place in [`TapTexts`], or nothing.
#[repr(C)]
#[derive(Debug, Clone, Copy, PartialEq, Eq, Pod, Zeroable)]
pub struct TapId(u64);

const IS_TEXT: u64 = 1 << 63;

impl TapId {
    pub const NONE: Self = Self(u64::MAX);

    /// The number that prints as exactly this text, if there is one.
    pub fn parse_number(text: &str) -> Option<i64> {
        let is_plain = (1..=18).contains(&text.len()) && (text == "0" || !text.starts_with('0'));
        let digit = |number: i64, byte: u8| {
            byte.is_ascii_digit().then(|| number * 10 + i64::from(byte - b'0'))
        };
        if is_plain { text.bytes().try_fold(0, digit) } else { None }
    }

    pub fn number(number: i64) -> Self {
        Self(number as u64)
    }

    pub fn text(page: usize, index: usize) -> Self {
        Self(IS_TEXT | (page as u64) << 32 | index as u64)
    }
}

/// The text of the ids that are not numbers.
#[derive(Default)]
pub struct TapTexts {
    pub pages: Vec<TextPage>,
}

#[derive(Default)]
pub struct TextPage {
    text: String,
    ends: Vec<u32>,
}

impl TextPage {
    pub fn push(&mut self, text: &str) -> usize {
        self.text.push_str(text);
        self.ends.push(self.text.len() as u32);
        self.ends.len() - 1
    }

    pub fn get(&self, index: usize) -> &str {
        let start = index.checked_sub(1).map_or(0, |before| self.ends[before]);
        &self.text[start as usize..self.ends[index] as usize]
    }
}

impl TapTexts {
    fn text(&self, id: TapId) -> Option<&str> {
        let is_text = id != TapId::NONE && id.0 & IS_TEXT != 0;
        is_text.then(|| self.pages[((id.0 ^ IS_TEXT) >> 32) as usize].get(id.0 as u32 as usize))
    }

    /// Numbers by value, then text by length and letters, which also orders long numbers.
    pub fn compare(&self, one: TapId, other: TapId) -> Ordering {
        match (self.text(one), self.text(other)) {
            (Some(one), Some(other)) => (one.len(), one).cmp(&(other.len(), other)),
            _ => one.0.cmp(&other.0),
        }
    }

    /// A number that depends on the id alone, and keeps the order of ids that are numbers.
    pub fn stand_in(&self, id: TapId) -> Option<u64> {
        (id != TapId::NONE).then(|| self.text(id).map_or(id.0, hash_text))
    }

    /// Writes nothing for a tap with no id.
    pub fn write(&self, id: TapId, out: &mut impl Write) -> std::fmt::Result {
        match self.text(id) {
            Some(text) => out.write_str(text),
            None if id == TapId::NONE => Ok(()),
            None => out.write_str(itoa::Buffer::new().format(id.0)),
        }
    }
}
