//! Finds the raw files that are new or changed, and stores their rows.
//!
//! Rows are stored a day apart, with cards hashed but all other ids as the file has them. So a day
//! can be redone on another network after its raw files are gone.

pub(crate) mod card_key;
mod catch_up;
mod left_out;
pub(crate) mod networks;
mod parts;
mod read;
mod revise;
pub(crate) mod rows;
pub(crate) mod streets;
mod survey;
mod withdraw;
mod zone_rules;

pub(crate) use catch_up::Ingest;
pub(crate) use left_out::leave_out_unnamed;
pub(crate) use networks::Networks;
pub(crate) use survey::{RawFile, checksum, survey};
pub use withdraw::Withdrawal;
pub(crate) use zone_rules::{follow_zone_rules, offsets_on};
