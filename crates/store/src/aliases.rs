//! The table `lineage`, which holds the aliases of lines, stops and patterns.

use chrono::NaiveDate;
use elbowroom_model::Result;
use elbowroom_model::lineage::{Alias, Aliases, Subject};

use crate::StoredFiles;
use crate::schema::lineage;
use crate::tables::Columns;

pub fn alias_columns(aliases: &[Alias]) -> Columns {
    let rows = || aliases.iter();
    let number = |position: Option<usize>| position.map(|position| position as i32);
    Columns::default()
        .labels(
            lineage::kind,
            Subject::ALL.map(Subject::name),
            rows().map(|row| row.subject as usize),
        )
        .date(lineage::first_date, rows().map(|row| row.dates.0))
        .date(lineage::last_date, rows().map(|row| row.dates.1))
        .text(lineage::id, rows().map(|row| &row.id))
        .int(lineage::position, rows().map(|row| number(row.position)))
        .text(lineage::current_id, rows().map(|row| &row.current_id))
        .int(lineage::current_position, rows().map(|row| number(row.current_position)))
        .text(lineage::current_name, rows().map(|row| &row.name))
        .flag(lineage::is_gone, rows().map(|row| row.is_gone))
}

/// Those that hold on any day between two dates. A snapshot from before the table has none.
pub fn read_aliases(
    stored: &impl StoredFiles,
    (from, to): (NaiveDate, NaiveDate),
) -> Result<Aliases> {
    let Some(name) = stored.parts(lineage::TABLE.name).pop() else { return Ok(Aliases::default()) };
    let groups = stored.row_groups(&name)?;
    let mut aliases = Vec::new();
    // Each stretch of days has a row group of its own, so the others' text is never decoded.
    for group in groups.all() {
        let dates =
            groups.rows(group..group + 1, &[lineage::first_date.name, lineage::last_date.name])?;
        let (first, last) = (dates.get(lineage::first_date)?, dates.get(lineage::last_date)?);
        let is_wanted = |&row: &usize| first[row] <= to && last[row] >= from;
        let wanted = Vec::from_iter((0..dates.len()).filter(is_wanted));
        if wanted.is_empty() {
            continue;
        }
        let rows = groups.rows(group..group + 1, &[])?;
        let (kind, name) = (rows.get(lineage::kind)?, rows.get(lineage::current_name)?);
        let (id, current_id) = (rows.get(lineage::id)?, rows.get(lineage::current_id)?);
        let position = rows.get(lineage::position)?;
        let current_position = rows.get(lineage::current_position)?;
        let is_gone = rows.get(lineage::is_gone)?;
        aliases.extend(wanted.into_iter().filter_map(|row| {
            Some(Alias {
                subject: Subject::ALL
                    .into_iter()
                    .find(|subject| subject.name() == kind.get(row))?,
                dates: (first[row], last[row]),
                id: id.get(row).to_owned(),
                current_id: current_id.get(row).to_owned(),
                name: name.get(row).to_owned(),
                is_gone: is_gone[row],
                position: position[row].map(|position| position as usize),
                current_position: current_position[row].map(|position| position as usize),
            })
        }));
    }
    Ok(Aliases::new(aliases))
}
