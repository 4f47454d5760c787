//! Read-only SQL over an Elbowroom snapshot. No other crate names DataFusion.
//!
//! This crate is internal to Elbowroom.

mod database;
mod render;
mod statement;

pub use database::{Batches, Database};
pub use render::{Format, Rendering};
