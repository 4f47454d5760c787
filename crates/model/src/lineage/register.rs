//! Follows many versions of a network into today's.

use chrono::NaiveDate;
use rustc_hash::FxHashSet;

use super::aliases::{Alias, Subject};
use super::versions::Lineage;
use crate::{Line, LineIx, Network, Pattern, PatternIx, PatternStop, Stop, StopIx};

/// Today's network, and all that earlier versions had and today's lacks. A line that was withdrawn
/// is then still one line through the versions that had it.
pub struct Register {
    /// Today's stops, lines and patterns come first.
    known: Network,
    /// How many of each are today's, in the order of [`Subject`].
    todays: [usize; 3],
    /// The ids in `known`, likewise.
    ids: [FxHashSet<String>; 3],
}

impl Register {
    /// The `superseded` lines of today's network are taken for an earlier version's.
    pub fn new(today: &Network, superseded: &[LineIx]) -> Self {
        let mut known = Network { stops: today.stops.clone(), ..Network::default() };
        let mut places = vec![None; today.lines.len()];
        for (at, line) in today.lines.iter().enumerate() {
            if !superseded.contains(&LineIx::new(at)) {
                places[at] = Some(LineIx::new(known.lines.len()));
                known.lines.push(line.clone());
            }
        }
        let patterns = today.patterns.iter().filter_map(|pattern| {
            Some(Pattern { line: places[pattern.line.index()]?, ..pattern.clone() })
        });
        known.patterns = patterns.collect();
        let ids = [
            known.lines.iter().map(|line| line.id.clone()).collect(),
            known.stops.iter().map(|stop| stop.id.clone()).collect(),
            known.patterns.iter().map(|pattern| pattern.id.clone()).collect(),
        ];
        Self { todays: [known.lines.len(), known.stops.len(), known.patterns.len()], known, ids }
    }

    /// The aliases of the version that the days between two dates ran on. Versions come newest first.
    pub fn follow(&mut self, then: &Network, dates: (NaiveDate, NaiveDate)) -> Vec<Alias> {
        let lineage = Lineage::between(then, &self.known);
        let stops = self.add_stops(then, &lineage, dates.1);
        let lines = self.add_lines(then, &lineage, dates.1);
        let patterns = self.add_patterns(then, &lineage, (&stops, &lines), dates.1);

        let mut aliases = Vec::new();
        let alias = |subject: Subject, id: &str, at: usize, current_id: &str, name: &str| Alias {
            subject,
            dates,
            id: id.to_owned(),
            current_id: current_id.to_owned(),
            name: name.to_owned(),
            is_gone: at >= self.todays[subject as usize],
            position: None,
            current_position: None,
        };
        let mut keep = |alias: Alias, name_then: &str| {
            if alias.is_gone || alias.id != alias.current_id || alias.name != name_then {
                aliases.push(alias);
            }
        };
        for (old, &at) in then.lines.iter().zip(&lines) {
            let new = &self.known.lines[at];
            keep(alias(Subject::Line, &old.id, at.index(), &new.id, &new.name), &old.name);
        }
        for (old, &at) in then.stops.iter().zip(&stops) {
            let new = &self.known.stops[at];
            keep(alias(Subject::Stop, &old.id, at.index(), &new.id, &new.name), &old.name);
        }
        let lineage = Lineage { stops: stops.into_iter().map(Some).collect(), ..lineage };
        let mut calls = Vec::new();
        for (old, &at) in then.patterns.iter().zip(&patterns) {
            let new = &self.known.patterns[at];
            let pattern = alias(Subject::Pattern, &old.id, at.index(), &new.id, "");
            if !lineage.has_same_stops(old, new) {
                let positions = lineage.same_calls(old, new).into_iter().enumerate();
                calls.extend(positions.map(|(position, current_position)| Alias {
                    subject: Subject::Call,
                    position: Some(position),
                    current_position,
                    ..pattern.clone()
                }));
            }
            keep(pattern, "");
        }
        aliases.append(&mut calls);
        aliases
    }

    fn add_stops(&mut self, then: &Network, lineage: &Lineage, last: NaiveDate) -> Vec<StopIx> {
        let stops = then.stops.iter().zip(&lineage.stops).map(|(stop, known)| {
            known.unwrap_or_else(|| {
                let id = self.free_id(Subject::Stop, &stop.id, last);
                self.known.stops.push(Stop { id, station: None, ..stop.clone() });
                StopIx::new(self.known.stops.len() - 1)
            })
        });
        stops.collect()
    }

    fn add_lines(&mut self, then: &Network, lineage: &Lineage, last: NaiveDate) -> Vec<LineIx> {
        let lines = then.lines.iter().zip(&lineage.lines).map(|(line, known)| {
            known.unwrap_or_else(|| {
                let id = self.free_id(Subject::Line, &line.id, last);
                self.known.lines.push(Line { id, ..line.clone() });
                LineIx::new(self.known.lines.len() - 1)
            })
        });
        lines.collect()
    }

    fn add_patterns(
        &mut self,
        then: &Network,
        lineage: &Lineage,
        (stops, lines): (&[StopIx], &[LineIx]),
        last: NaiveDate,
    ) -> Vec<PatternIx> {
        let patterns = then.patterns.iter().zip(&lineage.patterns).map(|(pattern, known)| {
            known.unwrap_or_else(|| {
                let calls = pattern.stops.iter();
                let calls =
                    calls.map(|call| PatternStop { stop: stops[call.stop.index()], ..*call });
                let id = self.free_id(Subject::Pattern, &pattern.id, last);
                self.known.patterns.push(Pattern {
                    id,
                    line: lines[pattern.line.index()],
                    direction: pattern.direction.clone(),
                    stops: calls.collect(),
                    ..Pattern::default()
                });
                PatternIx::new(self.known.patterns.len() - 1)
            })
        });
        patterns.collect()
    }

    /// Its own id, or where something else has taken that, `ID@DATE` with its last day.
    fn free_id(&mut self, subject: Subject, id: &str, last: NaiveDate) -> String {
        let mut id = id.to_owned();
        while !self.ids[subject as usize].insert(id.clone()) {
            id += &format!("@{last}");
        }
        id
    }
}
