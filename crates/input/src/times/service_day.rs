//! Exports whose date is the service day's, so that 00:20 on Monday is in the night to Tuesday.

use elbowroom_model::{DAY, HOUR, SERVICE_DAY_START};

use crate::cells::name_key;

/// How columns of service days are named, without their last word.
const NAMES: [&str; 12] = [
    "service",
    "circadian",
    "operating",
    "operation",
    "operational",
    "opd",
    "business",
    "transit",
    "traffic",
    "betriebs",
    "diade",
    "journee",
];

/// Whether a column's name says that it holds service days.
pub(crate) fn names_service_day(name: &str) -> bool {
    let key = name_key(name);
    let endings =
        ["date", "day", "dt", "tag", "operacion", "operacao", "exploitation", "dexploitation"];
    let mut starts = endings.iter().filter_map(|ending| key.strip_suffix(ending));
    starts.any(|start| NAMES.contains(&start))
}

/// Where a file's dates turn, and what its rows show of that.
#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct ServiceDays {
    /// Seconds after midnight. An earlier time of day is on the calendar's next date.
    start: i64,
    /// Only a column's name says so.
    pub is_guessed: bool,
    /// Rows that were moved to the next date.
    pub moved: u64,
    /// Rows in the small hours that follow the evening of their own date.
    pub wraps: u64,
    /// All rows that are earlier than the one above, on the same date.
    pub steps_back: u64,
    /// The last row's day and time of day.
    last: (i64, i64),
}

impl ServiceDays {
    /// `date_column` is the name of the date's own column, if it has one.
    pub(crate) fn new(stated_start: Option<i64>, date_column: Option<&str>) -> Self {
        let is_guessed = stated_start.is_none() && date_column.is_some_and(names_service_day);
        let start = stated_start.unwrap_or(if is_guessed { SERVICE_DAY_START } else { 0 });
        Self { start, is_guessed, ..Self::default() }
    }

    /// Seconds since 1970 on the file's clock.
    #[inline]
    pub(super) fn local(&mut self, day: i64, seconds: i64) -> i64 {
        let (last_day, last_seconds) = std::mem::replace(&mut self.last, (day, seconds));
        if last_day == day && seconds < last_seconds {
            self.steps_back += 1;
            self.wraps +=
                u64::from(seconds < SERVICE_DAY_START && last_seconds >= 20 * i64::from(HOUR));
        }
        let is_moved = seconds < self.start;
        self.moved += u64::from(is_moved);
        (day + i64::from(is_moved)) * i64::from(DAY) + seconds
    }

    pub(crate) fn add(&mut self, other: Self) {
        self.is_guessed |= other.is_guessed;
        self.moved += other.moved;
        self.wraps += other.wraps;
        self.steps_back += other.steps_back;
    }
}
