//! What the ids in the tables of past days stand for today.

use chrono::NaiveDate;
use rustc_hash::FxHashMap;

#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub enum Subject {
    Line,
    Stop,
    Pattern,
    /// A position of a pattern that has gained or lost stops.
    Call,
}

impl Subject {
    pub const ALL: [Self; 4] = [Self::Line, Self::Stop, Self::Pattern, Self::Call];

    pub fn name(self) -> &'static str {
        ["line", "stop", "pattern", "call"][self as usize]
    }
}

/// Something that had another id or name on some days than it has today, or that is gone.
#[derive(Debug, Clone, PartialEq)]
pub struct Alias {
    pub subject: Subject,
    /// The first and last of those days.
    pub dates: (NaiveDate, NaiveDate),
    /// Of a call, its pattern's.
    pub id: String,
    /// What is gone gets an id that nothing else has, which is the same for all its days.
    pub current_id: String,
    /// Today's, or the last that it had. Empty for a pattern or a call.
    pub name: String,
    pub is_gone: bool,
    /// Of a call.
    pub position: Option<usize>,
    /// `None` too if the pattern no longer calls there.
    pub current_position: Option<usize>,
}

/// An id with no alias on a date still means what it meant then.
#[derive(Debug, Default)]
pub struct Aliases {
    all: Vec<Alias>,
    by_subject: [FxHashMap<String, Vec<usize>>; Subject::ALL.len()],
}

impl Aliases {
    pub fn new(all: Vec<Alias>) -> Self {
        let mut aliases = Self::default();
        for (at, alias) in all.iter().enumerate() {
            aliases.by_subject[alias.subject as usize]
                .entry(alias.id.clone())
                .or_default()
                .push(at);
        }
        Self { all, ..aliases }
    }

    pub fn of(&self, subject: Subject) -> impl Iterator<Item = &Alias> + Clone {
        self.all.iter().filter(move |alias| alias.subject == subject)
    }

    /// Those of an id on a date: one at most, but for a pattern's calls, which come in order.
    pub fn on<'a>(
        &'a self,
        date: NaiveDate,
        subject: Subject,
        id: &str,
    ) -> impl Iterator<Item = &'a Alias> + use<'a> {
        let own = self.by_subject[subject as usize].get(id).into_iter().flatten();
        let own = own.map(|&at| &self.all[at]);
        own.filter(move |alias| (alias.dates.0..=alias.dates.1).contains(&date))
    }

    pub fn current_id<'a>(&'a self, date: NaiveDate, subject: Subject, id: &'a str) -> &'a str {
        self.on(date, subject, id).next().map_or(id, |alias| &alias.current_id)
    }
}
