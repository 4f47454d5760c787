//! How whole each day is: the one rule by which anything is left out for missing data.
//!
//! A day is set beside a few days like it. What counts is which hours and which due trips were seen
//! against those that usually are, so a holiday or a real fall in riders is not taken for a gap.
//!
//! `peers` chooses those days, `seen` sums each up, `usual` sets a group of lines against them, and
//! `rule` finds the gaps. `stage` reads the days whose verdict may have changed, and no others.

mod peers;
mod rule;
mod seen;
mod stage;
#[cfg(test)]
mod tests;
mod usual;

pub(crate) use stage::find_gaps;
