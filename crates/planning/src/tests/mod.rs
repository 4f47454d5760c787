//! Figures from small tables in memory, against values that were worked out by hand.

mod answers;
mod review;
mod tables;
mod town;
