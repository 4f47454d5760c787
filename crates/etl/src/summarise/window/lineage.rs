//! The table `lineage`.
//!
//! It takes every network that a stored day ran on, and changes only with a new feed. So a copy is
//! kept from night to night, under a fingerprint of what it was made from.

use chrono::NaiveDate;
use elbowroom_model::lineage::{Register, superseded_lines};
use elbowroom_model::{Result, Timetable};
use elbowroom_store::schema::lineage;
use elbowroom_store::tables::{Piece, read_network, write_pieces};
use elbowroom_store::{Draft, StoredFiles, alias_columns};

use crate::ingest::Networks;
use crate::state::{State, fingerprint, network_folder};

const FOLDER: &str = "state/lineage/";
/// Raised when versions would be matched otherwise.
const RULE_VERSION: u32 = 1;

/// Days in a row that ran on one network: its digest, and their first and last date.
type Stretch<'a> = (&'a str, (NaiveDate, NaiveDate));

pub(super) fn write_lineage(
    draft: &Draft,
    networks: &Networks<Draft>,
    state: &State,
) -> Result<()> {
    let today = &networks.current;
    let timetable = today.timetable.as_ref();
    let superseded = timetable
        .zip(state.newest_day())
        .map(|(timetable, newest)| superseded_lines(&today.network, timetable, newest));
    let superseded = superseded.unwrap_or_default();
    let mut stretches = stretches(state, networks);
    if superseded.is_empty() {
        stretches.retain(|&(digest, _)| digest != networks.current_digest);
    } else if let Some((_, (_, last))) =
        stretches.last_mut().filter(|(digest, _)| *digest == networks.current_digest)
    {
        // It then holds for the nights to come.
        *last = timetable.and_then(Timetable::date_range).map_or(*last, |(_, end)| end.max(*last));
    }
    let lines = Vec::from_iter(superseded.iter().map(|line| line.0));
    let made_from = fingerprint(&(RULE_VERSION, &networks.current_digest, &stretches, lines))?;
    let (copy, table) = (format!("{FOLDER}{made_from}.parquet"), lineage::TABLE.whole());
    if stretches.is_empty() {
        draft.remove(FOLDER)?;
        return alias_columns(&[]).write(draft, &table);
    }
    if let Ok(contents) = draft.read(&copy) {
        return draft.write(&table, &contents);
    }
    let mut register = Register::new(&today.network, &superseded);
    let mut pieces = Vec::new();
    for &(digest, dates) in stretches.iter().rev() {
        let aliases = match digest == networks.current_digest {
            true => register.follow(&today.network, dates),
            false => register.follow(&read_network(draft, &network_folder(digest))?, dates),
        };
        pieces.push(Piece::new(alias_columns(&aliases))?);
    }
    write_pieces(draft, &table, &pieces)?;
    draft.remove(FOLDER)?;
    draft.write(&copy, &draft.read(&table)?)
}

/// In order. Today's network stands in for one that is lost.
fn stretches<'a>(state: &'a State, networks: &'a Networks<Draft>) -> Vec<Stretch<'a>> {
    let days = Vec::from_iter(state.real_days());
    let stretches = days.chunk_by(|one, next| one.1.network == next.1.network).map(|own| {
        let digest = Some(&own[0].1.network).filter(|digest| networks.has(digest));
        (digest.unwrap_or(&networks.current_digest).as_str(), (own[0].0, own[own.len() - 1].0))
    });
    stretches.collect()
}
