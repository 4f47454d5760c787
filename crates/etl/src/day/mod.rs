//! One service day: from its stored rows, through inference, to its parts of the tables.

mod gather;
mod job;
mod past;
mod settings;
mod tables;
mod write;

pub(crate) use job::Job;
pub(crate) use settings::{Settings, parameters};
pub(crate) use write::{reject_day, write_day, write_empty_tables};
