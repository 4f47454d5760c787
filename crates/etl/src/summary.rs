//! What a run did.

use chrono::NaiveDate;
use elbowroom_store::Report;

#[derive(Debug, Clone, Default)]
pub struct Summary {
    pub snapshot: String,
    /// False if there was nothing new.
    pub is_published: bool,
    pub files_read: usize,
    pub days_redone: Vec<NaiveDate>,
    /// Days that keep an earlier network than today's.
    pub days_on_earlier_networks: usize,
    pub spilled_bytes: u64,
    pub stops: usize,
    pub patterns: usize,
    /// In the fullest band.
    pub rides: usize,
    pub walks: usize,
    pub report: Report,
}
