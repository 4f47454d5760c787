//! One number for each hop of today's network.

use elbowroom_infer::City;
use elbowroom_model::PatternIx;

/// The hops of today's network, numbered pattern by pattern.
pub(crate) struct Hops<'a> {
    pub city: &'a City,
    firsts: Vec<usize>,
}

impl<'a> Hops<'a> {
    pub(crate) fn new(city: &'a City) -> Self {
        let ends = city.network.patterns.iter().scan(0, |end, pattern| {
            *end += pattern.hops();
            Some(*end)
        });
        Self { city, firsts: std::iter::once(0).chain(ends).collect() }
    }

    pub(crate) fn count(&self) -> usize {
        self.firsts[self.firsts.len() - 1]
    }

    pub(crate) fn of(&self, pattern: PatternIx) -> std::ops::Range<usize> {
        self.firsts[pattern.index()]..self.firsts[pattern.index() + 1]
    }
}
