//! What a snapshot remembers for the next run: the files that were read, and the days made of them.

use std::collections::{BTreeMap, BTreeSet};

use chrono::NaiveDate;
use elbowroom_input::{Pipeline, Source};
use elbowroom_model::{Context, DAY, DayType, HOUR, Result, SERVICE_DAY_START};
use elbowroom_store::tables::{HISTORY_TABLES, day_part};
use elbowroom_store::{DayReport, Draft, RowCounts, Snapshot, StoredFiles};
use serde::{Deserialize, Serialize};

/// It is stored twice, as the stored rows mean nothing without it.
const STATE: [&str; 2] = ["state/state.json", "state/state.spare"];
/// The seconds before and after 03:00 in which rows may be on a run that crosses it. Files' rows
/// are counted by these as they are read, so they are no parameter.
pub(crate) const NIGHT_EDGES: (i64, i64) = (3600, 5400);

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct State {
    /// Of the card key, once a card was hashed.
    pub key_check: Option<String>,
    /// In the order in which they were read.
    pub files: Vec<FileRecord>,
    pub days: BTreeMap<NaiveDate, DayRecord>,
    /// The extract that the `streets` table was made of.
    pub streets: Option<ExtractRecord>,
    /// Of all that the snapshot was built from.
    pub fingerprint: String,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub(crate) enum Input {
    #[default]
    Taps,
    Positions,
    Counts,
}

impl Input {
    pub(crate) const ALL: [Self; 3] = [Self::Taps, Self::Positions, Self::Counts];

    pub(crate) fn name(self) -> &'static str {
        ["taps", "positions", "counts"][self as usize]
    }

    pub(crate) fn sources(self, pipeline: &Pipeline) -> &[Source] {
        [&pipeline.taps, &pipeline.positions, &pipeline.counts][self as usize]
    }
}

#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct ExtractRecord {
    pub checksum: String,
    /// As in [`FileRecord`].
    pub stamp: String,
}

/// Unix times, each with the seconds by which a zone is ahead of UTC from then on.
pub(crate) type Offsets = Vec<(i64, i32)>;

/// One version of a raw file. Its rows are stored, so the file itself may go.
#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct FileRecord {
    pub number: u32,
    pub input: Input,
    pub name: String,
    pub checksum: String,
    pub bytes: u64,
    /// The file system's account of the file. While it holds, the contents are not hashed again.
    pub stamp: String,
    /// Of the settings that it was read with.
    pub reading: String,
    pub days: BTreeMap<NaiveDate, DayRows>,
    /// The rows that belong to no day.
    pub rejects: RowCounts,
    pub warnings: Vec<String>,
    /// The pipeline file no longer names it. Its rows stay stored, but are in no day.
    pub is_left_out: bool,
    /// It was seen in its place when no glob matched it.
    pub is_unmatched: bool,
    /// It is to be read again whenever it is in its place, as what is stored of it has suffered.
    pub is_stale: bool,
    /// The dates of which some stored rows were damaged.
    pub lost_days: BTreeSet<NaiveDate>,
    /// For each of its dates, the zone's rules that its rows are stored by.
    pub offsets: BTreeMap<NaiveDate, Offsets>,
    /// Whether its times mean the same instants whatever the pipeline's zone.
    pub has_absolute_times: bool,
    /// Bit N is set if some card id in it has N characters.
    pub card_lengths: u64,
    /// Its cards were hashed with a key that has since been replaced.
    pub has_earlier_key: bool,
    /// The `files` of the export that it was last seen in, as the user wrote them.
    pub export: String,
    /// The feed that this export named, if any.
    pub feed: String,
}

#[derive(Debug, Clone, Copy, Default, Serialize, Deserialize)]
pub(crate) struct DayRows {
    pub rows: u64,
    pub on_the_minute: u64,
    pub on_the_hour: u64,
    /// From 06:30 to midnight.
    pub in_daytime: u64,
    /// So soon after the day's start that they may continue a run of the day before.
    #[serde(default)]
    pub near_start: u64,
    /// So near its end that their run may go on in the next.
    #[serde(default)]
    pub near_end: u64,
    /// A bit for each vehicle or gate, by the hash of its id.
    pub validator_bits: u64,
}

#[derive(Debug, Clone, Default, Serialize, Deserialize)]
#[serde(default)]
pub(crate) struct DayRecord {
    /// Of the day's own rows, network and settings.
    pub own_fingerprint: String,
    /// Also of the earlier days that it saw, and of its vehicles' capacities.
    pub fingerprint: String,
    pub network: String,
    /// Its rows were all rejected for their date.
    pub is_wrong_clock: bool,
    pub is_off_timetable: bool,
    /// Its times are given only to the hour.
    pub has_only_hours: bool,
    pub report: DayReport,
    /// Rows of positions and counts that were set aside.
    pub other_rejects: u64,
    /// Legs that are on no run, and so in no load.
    pub legs_without_run: u64,
    /// Legs on gated lines whose trains are not known.
    pub legs_in_flows: u64,
    /// Those with a tap or a count.
    pub vehicles: BTreeSet<String>,
    /// Those that moved without one.
    pub silent_vehicles: Vec<String>,
    /// The commonest ids that the network lacks, by column, with their rows.
    pub unmatched: BTreeMap<String, BTreeMap<String, u64>>,
    /// The next day's rows that this one took, as their runs began before 03:00, by their identities.
    pub overnight_rows: Vec<u64>,
    /// What its counted runs teach later days.
    pub counted: Vec<CountedRecord>,
    /// Whether it has rows in `flows`, which depend on the bands.
    pub has_flows: bool,
    /// The day type that its rows of `runs` have, if it has that table.
    pub summarised_as: Option<DayType>,
}

/// See [`elbowroom_infer::CountedRiders`].
#[derive(Debug, Clone, Serialize, Deserialize)]
pub(crate) struct CountedRecord {
    /// The line's name, which outlasts its id from feed to feed.
    pub line: String,
    pub part: usize,
    pub counted: f64,
    pub tapping: f64,
}

impl State {
    pub(crate) fn read(snapshot: &Snapshot) -> Result<Self> {
        let contents =
            snapshot.read(STATE[0]).or_else(|error| snapshot.read(STATE[1]).map_err(|_| error))?;
        serde_json::from_slice(&contents).map_err(|cause| snapshot.damaged(STATE[0], cause))
    }

    pub(crate) fn write(&self, draft: &Draft) -> Result<()> {
        let contents = serde_json::to_vec(self).context("writing the state")?;
        STATE.iter().try_for_each(|name| draft.write(name, &contents))
    }

    pub(crate) fn files_in_use(&self) -> impl Iterator<Item = &FileRecord> + Clone {
        self.files.iter().filter(|file| !file.is_left_out)
    }

    /// The files with rows on a date, in an order that their arrival has no part in.
    pub(crate) fn files_on(&self, date: NaiveDate) -> Vec<&FileRecord> {
        let mut files: Vec<_> =
            self.files_in_use().filter(|file| file.days.contains_key(&date)).collect();
        files.sort_by_key(|file| (file.input, &file.name, file.number));
        files
    }

    /// The next date's files, if they may have rows of a run that began on this one.
    pub(crate) fn overnight_files(&self, date: NaiveDate) -> Vec<&FileRecord> {
        let has = |date, rows: fn(&DayRows) -> u64| {
            let files = self.files_in_use().filter(|file| file.input != Input::Positions);
            files.filter_map(|file| file.days.get(&date)).any(|day| rows(day) > 0)
        };
        let next = date
            .succ_opt()
            .filter(|&next| has(date, |day| day.near_end) && has(next, |day| day.near_start));
        let Some(next) = next else { return Vec::new() };
        self.files_on(next).into_iter().filter(|file| file.days[&next].near_start > 0).collect()
    }

    /// The files whose damaged rows a day would need, to be worked out again.
    pub(crate) fn lost_files(&self, date: NaiveDate) -> Vec<&FileRecord> {
        let mut files = self.files_on(date);
        files.retain(|file| file.lost_days.contains(&date));
        let mut overnight = self.overnight_files(date);
        overnight.retain(|file| date.succ_opt().is_some_and(|next| file.lost_days.contains(&next)));
        [files, overnight].concat()
    }

    /// Gives up an expired day, which then goes as one that no file has rows of.
    pub(crate) fn forget(&mut self, date: NaiveDate) {
        self.files.iter_mut().for_each(|file| _ = file.days.remove(&date));
        self.days.entry(date).and_modify(|day| day.report.expired = false);
    }

    /// The days whose dates are believed, in order.
    pub(crate) fn real_days(&self) -> impl DoubleEndedIterator<Item = (NaiveDate, &DayRecord)> {
        self.days.iter().filter(|(_, day)| !day.is_wrong_clock).map(|(&date, day)| (date, day))
    }

    /// The newest day on which anything was accepted. Windows end here, never at the clock.
    pub(crate) fn newest_day(&self) -> Option<NaiveDate> {
        self.real_days()
            .rev()
            .find(|(_, day)| day.report.taps.legs + day.report.runs > 0)
            .map(|(date, _)| date)
    }
}

impl FileRecord {
    /// Which of the pipeline's exports it belongs to. An archived file is matched by what is most like
    /// the one that it came from, as the pipeline file may have been rewritten since.
    pub(crate) fn source_among(&self, sources: &[Source]) -> Option<usize> {
        let by_globs = sources.iter().position(|source| source.describe() == self.export);
        let is_of_feed = |source: &Source| {
            self.feed.is_empty() || source.feed.is_empty() || source.feed == self.feed
        };
        let likeness = |source: &Source| (source.feed == self.feed, source.matches(&self.name));
        let alike = sources.iter().enumerate().rev().filter(|(_, source)| is_of_feed(source));
        by_globs.or_else(|| Some(alike.max_by_key(|(_, source)| likeness(source))?.0))
    }

    /// The day that it is the export of.
    pub(crate) fn busiest_day(&self) -> Option<NaiveDate> {
        self.days.iter().max_by_key(|(_, day)| day.rows).map(|(&date, _)| date)
    }

    pub(crate) fn rejects_name(&self) -> String {
        format!(
            "{}rejects/file-{}.parquet",
            if self.is_left_out { "state/" } else { "" },
            self.number
        )
    }

    /// How the names of its stored rows of a day start.
    pub(crate) fn rows_prefix(&self, date: NaiveDate) -> String {
        format!("{}{}-{}-", rows_folder(date), self.input.name(), self.number)
    }

    /// Takes its stored rows and rejects out of a draft.
    pub(crate) fn remove_from(&self, draft: &Draft) -> Result<()> {
        self.days.keys().try_for_each(|&date| draft.remove(&self.rows_prefix(date)))?;
        draft.remove(&self.rejects_name())
    }
}

impl DayRows {
    /// One row, by its seconds on the local clock.
    #[inline]
    pub(crate) fn one(local: i64) -> Self {
        let of_day = local.rem_euclid(DAY.into());
        Self {
            rows: 1,
            on_the_minute: (of_day % 60 == 0).into(),
            on_the_hour: (of_day % i64::from(HOUR) == 0).into(),
            in_daytime: (of_day >= 390 * 60).into(),
            near_start: (0..NIGHT_EDGES.1).contains(&(of_day - SERVICE_DAY_START)).into(),
            near_end: (-NIGHT_EDGES.0..0).contains(&(of_day - SERVICE_DAY_START)).into(),
            validator_bits: 0,
        }
    }

    /// Right for a few, and too low for dozens.
    pub(crate) fn validators(&self) -> u64 {
        self.validator_bits.count_ones().max(1).into()
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.rows += other.rows;
        self.on_the_minute += other.on_the_minute;
        self.on_the_hour += other.on_the_hour;
        self.in_daytime += other.in_daytime;
        self.near_start += other.near_start;
        self.near_end += other.near_end;
        self.validator_bits |= other.validator_bits;
    }
}

pub(crate) fn rows_folder(date: NaiveDate) -> String {
    format!("state/rows/{date}/")
}

pub(crate) fn traces_name(date: NaiveDate) -> String {
    format!("state/footprints/{date}.bin")
}

pub(crate) fn flows_name(date: NaiveDate) -> String {
    format!("state/flows/{date}.bin")
}

pub(crate) fn pairs_name(date: NaiveDate) -> String {
    format!("state/pairs/{date}.bin")
}

pub(crate) fn run_notes_name(date: NaiveDate) -> String {
    format!("state/runs/{date}.parquet")
}

/// The files that are worked out from a day's rows.
pub(crate) fn result_names(date: NaiveDate) -> Vec<String> {
    let tables = HISTORY_TABLES.map(|table| day_part(table, date));
    tables
        .into_iter()
        .chain([traces_name(date), flows_name(date), pairs_name(date), run_notes_name(date)])
        .collect()
}

/// A short digest of anything that serialises.
pub(crate) fn fingerprint(value: &impl Serialize) -> Result<String> {
    let json = serde_json::to_vec(value).context("fingerprinting the settings")?;
    Ok(blake3::hash(&json).to_hex()[..16].to_owned())
}
