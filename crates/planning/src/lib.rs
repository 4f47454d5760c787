//! A planner's questions, and their answers as a few sentences and some tables.
//!
//! A [`Study`] is a snapshot's days of one type over some period. It gives an [`Answer`] to each
//! [`Question`], mostly by SQL on the tables that the night has summed up. The page, the report
//! and the [`workbook`] all show those answers as they are, so they cannot disagree.
//!
//! The server uses this crate, so it reads nothing that follows one person: no `legs`, `rides` or
//! `journeys`, and none of the stored state. It is internal to Elbowroom.

mod answer;
mod error;
mod questions;
mod study;
pub mod words;
mod workbook;

pub use answer::{Answer, Column, Kind, Row, Table};
pub use error::Error;
pub use questions::Question;
pub use study::{Period, Study};
pub use workbook::workbook;
