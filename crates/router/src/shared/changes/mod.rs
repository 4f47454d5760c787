//! Where a rider can get from one stop to another: by D, inside a station, or by the feed's word.

mod classes;
mod rules;
mod walkways;

pub(crate) use classes::{Class, Vehicles, rules_for_changing, scopes};
pub(crate) use rules::ChangeRules;
pub(crate) use walkways::Walkways;
