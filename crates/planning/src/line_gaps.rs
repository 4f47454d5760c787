//! Leaves a line out on the days on which it has a gap, and divides its sums by its other days.

use std::collections::BTreeSet;

use elbowroom_model::Result;
use elbowroom_sql::Database;
use elbowroom_store::DayReport;
use elbowroom_store::schema::table_named;
use elbowroom_store::tables::Columns;

use crate::identity::Identity;

pub(crate) struct LineGaps {
    /// The lines that are left out on some day, and the days on which some line is.
    pub lines: usize,
    pub days: usize,
    /// The lines that have a gap on every day, and so are taken as they are.
    pub lines_never_whole: usize,
    has_unsound_runs: bool,
    /// The lines whose runs lack riders on every day. `None` stands for all.
    never_sound: Option<BTreeSet<String>>,
    /// What a day counts for in a mean, on a line with no gap.
    per_day: f64,
}

impl LineGaps {
    /// Adds the table `line_gaps` to the database. The `whole` days are among the `sound` ones.
    pub(crate) fn new(
        database: &Database,
        identity: &Identity,
        sound: &[&DayReport],
        whole: &[&DayReport],
    ) -> Result<Self> {
        let lacking = Vec::from_iter(sound.iter().map(|day| identity.lines_with(day, |_| true)));
        let unsound = Vec::from_iter(
            sound.iter().map(|day| identity.lines_with(day, |gap| !gap.has_sound_runs)),
        );
        let is_whole_day = Vec::from_iter(
            sound.iter().map(|day| whole.iter().any(|other| other.date == day.date)),
        );
        let per_day = 1.0 / whole.len().max(1) as f64;
        let days = || 0..sound.len();
        let mut rows = Vec::new();
        let (mut lines, mut lines_never_whole) = (0, 0);
        let mut never_sound = BTreeSet::new();
        let mut left_out = BTreeSet::new();
        for line in BTreeSet::from_iter(lacking.iter().flatten().copied()) {
            let is_whole = |day: usize| is_whole_day[day] && !lacking[day].contains(line);
            let whole_days = days().filter(|&day| is_whole(day)).count();
            let is_never_sound = unsound.iter().all(|lines| lines.contains(line));
            never_sound.extend(is_never_sound.then(|| line.to_owned()));
            if whole_days == 0 {
                lines_never_whole += 1;
            } else {
                lines += 1;
                left_out.extend(days().filter(|&day| lacking[day].contains(line)));
            }
            rows.extend(days().map(|day| {
                let weight = match whole_days {
                    0 => per_day,
                    _ => f64::from(u8::from(is_whole(day))) / whole_days as f64,
                };
                (sound[day].date, line, is_never_sound || !unsound[day].contains(line), weight)
            }));
        }
        let columns = Columns::default()
            .date("gap_date", rows.iter().map(|row| row.0))
            .text("gap_line_id", rows.iter().map(|row| row.1))
            .flag("is_sound", rows.iter().map(|row| row.2))
            .float("weight", rows.iter().map(|row| row.3));
        database.add_columns("line_gaps", columns)?;
        let has_unsound_runs = rows.iter().any(|row| !row.2);
        // A day on which all lines lack riders is only among the sound ones if there is no better.
        let mut gaps = sound.iter().flat_map(|day| &day.gaps);
        let has_sound_day = gaps.all(|gap| gap.lines.is_some() || gap.has_sound_runs);
        let never_sound = has_sound_day.then_some(never_sound);
        Ok(Self {
            lines,
            days: left_out.len(),
            lines_never_whole,
            has_unsound_runs,
            never_sound,
            per_day,
        })
    }

    /// Whether a line's runs lack riders on every day, and so are taken as they are.
    pub(crate) fn is_never_sound(&self, line_id: &str) -> bool {
        self.never_sound.as_ref().is_none_or(|lines| lines.contains(line_id))
    }

    /// SQL for those of a table's `rows` whose runs have all their riders.
    pub(crate) fn sound(&self, table: &str, rows: String) -> String {
        let lines = line_columns(table).filter(|_| self.has_unsound_runs);
        lines.fold(rows, |rows, line| without(table, &rows, line, "NOT is_sound"))
    }

    /// SQL for those whose totals are whole, with a column `per_day`. A figure times that, summed,
    /// is its mean for a day.
    pub(crate) fn whole(&self, table: &str, rows: String) -> String {
        let rows = format!(
            "(SELECT *, CAST({:?} AS DOUBLE) AS per_day FROM {rows}) {table}",
            self.per_day
        );
        // A change between two lines counts as for the one that has fewer days.
        line_columns(table).filter(|_| self.lines > 0).fold(rows, |rows, line| {
            format!(
                "(SELECT {table}.* EXCLUDE (per_day), greatest({table}.per_day, g.weight) AS per_day
                  FROM line_gaps g RIGHT JOIN {} ON {}) {table}",
                without(table, &rows, line, "weight = 0"),
                same_day(table, line)
            )
        })
    }
}

fn line_columns(table: &str) -> impl Iterator<Item = &'static str> + use<> {
    let fields = table_named(table).into_iter().flat_map(|table| table.fields);
    fields.map(|field| field.name).filter(|name| name.ends_with("line_id"))
}

/// SQL for the rows but for those whose line and day meet a condition on `line_gaps`.
fn without(table: &str, rows: &str, line: &str, condition: &str) -> String {
    format!(
        "(SELECT {table}.* FROM (SELECT * FROM line_gaps WHERE {condition}) g RIGHT ANTI JOIN {rows} ON {}) {table}",
        same_day(table, line)
    )
}

fn same_day(table: &str, line: &str) -> String {
    format!("g.gap_line_id = {table}.{line} AND g.gap_date = {table}.service_date")
}
