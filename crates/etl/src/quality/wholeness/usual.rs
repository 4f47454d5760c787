//! Some lines on one day, against what the same lines usually show.

use std::ops::Range;

use chrono::Datelike;

use super::seen::{DaySeen, Hours, LineSeen};

/// An hour is silent with this share of its usual riders, and this share of its usual runs.
const SILENT_RIDERS: f64 = 0.1;
const SILENT_RUNS: f64 = 0.5;
/// With no timetable, the share of the trips that taps are taken to show, and that counters are.
const SHOWN_BY_TAPS: f64 = 0.9;
const SHOWN_BY_COUNTERS: f64 = 0.5;
/// Counters are on vehicles, so counted runs come and go in blocks of about this many.
const RUNS_A_COUNTER: f64 = 10.0;
/// From a median deviation to a standard one.
const TO_STANDARD_DEVIATION: f64 = 1.48;

/// Some lines' sums on one day.
#[derive(Clone, Default)]
pub(super) struct Sums {
    pub due: Hours,
    pub runs: Hours,
    run_riders: Hours,
    /// Boardings, or runs where the lines have counters and no taps.
    pub volume: Hours,
}

/// A stretch of hours in which next to nothing was seen.
pub(super) struct Hole {
    pub hours: Range<usize>,
    /// Of the usual day's volume.
    pub share: f64,
    /// The volume and the runs that were to be expected in it.
    pub volume: f64,
    pub runs: f64,
    /// Whether it is the start of the day or its end.
    pub is_at_an_end: bool,
}

/// How far the runs that were seen fall short of the usual ones.
pub(super) struct Shortfall {
    /// Of the usual day's riders.
    pub share: f64,
    /// The standard deviation of that share on days with nothing missing.
    pub chance: f64,
}

pub(super) struct Comparison {
    pub today: Sums,
    /// Each hour's median.
    pub usual: Sums,
    /// Whether the lines have counters and no taps.
    pub is_counted: bool,
    /// The share of their due trips that is usually seen.
    pub seen_share: f64,
    peers: Vec<Sums>,
}

pub(super) fn total(hours: &Hours) -> f64 {
    hours.iter().sum()
}

/// Of two middle values it is the larger, as the other may be from a day with a gap.
pub(super) fn median(values: impl Iterator<Item = f64>) -> Option<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_by(f64::total_cmp);
    values.get(values.len() / 2).copied()
}

impl Comparison {
    pub(super) fn of(lines: &[usize], day: &DaySeen, peers: &[DaySeen]) -> Self {
        let days = || std::iter::once(day).chain(peers);
        let all = || days().flat_map(|day| lines.iter().map(|&line| &day.lines[line]));
        let is_counted =
            !all().any(|line| line.has_taps) && all().any(|line| total(&line.runs) > 0.0);
        let sums = |of: &DaySeen| {
            let mut sums = Sums::default();
            for &line in lines {
                // With no timetable, only the same day of the week tells that a line does not run.
                let mut same_weekday = peers
                    .iter()
                    .filter(|peer| peer.date.weekday() == day.date.weekday())
                    .peekable();
                let is_day_off = !day.has_timetable
                    && !day.lines[line].has_data()
                    && same_weekday.peek().is_some()
                    && same_weekday.all(|peer| !peer.lines[line].has_data());
                if !is_day_off {
                    let due = day.has_timetable.then_some(&day.lines[line].due);
                    sums.add(&of.lines[line], due, is_counted);
                }
            }
            sums
        };
        let peers = Vec::from_iter(peers.iter().map(sums));
        let usual = |figure: fn(&Sums) -> &Hours| {
            std::array::from_fn(|hour| {
                median(peers.iter().map(|peer| figure(peer)[hour])).unwrap_or(0.0)
            })
        };
        let timed = peers.iter().filter(|peer| total(&peer.due) > 0.0);
        let shares = timed.map(|peer| (total(&peer.runs) / total(&peer.due)).min(1.0));
        let assumed = if is_counted { SHOWN_BY_COUNTERS } else { SHOWN_BY_TAPS };
        Self {
            today: sums(day),
            usual: Sums {
                due: usual(|sums| &sums.due),
                runs: usual(|sums| &sums.runs),
                run_riders: usual(|sums| &sums.run_riders),
                volume: usual(|sums| &sums.volume),
            },
            is_counted,
            seen_share: median(shares).unwrap_or(assumed),
            peers,
        }
    }

    /// Today's volume over the usual one. Infinite or not a number if nothing is usual.
    pub(super) fn level(&self) -> f64 {
        total(&self.today.volume) / total(&self.usual.volume)
    }

    /// The largest. A day that is quiet throughout has none, nor has one whose riders only moved.
    pub(super) fn hole(&self) -> Option<Hole> {
        let Self { today, usual, .. } = self;
        let is_silent = |hour: usize, level: f64| {
            today.volume[hour] <= SILENT_RIDERS * level * usual.volume[hour]
                && today.runs[hour] <= SILENT_RUNS * usual.runs[hour]
        };
        let busy = (0..24).filter(|&hour| !is_silent(hour, self.level().min(1.0)));
        let busy: f64 = busy.map(|hour| usual.volume[hour]).sum();
        let level = (total(&today.volume) / busy).min(1.0);
        let hours: [usize; 24] = std::array::from_fn(|hour| hour);
        let stretches =
            hours.chunk_by(|&one, &next| is_silent(one, level) == is_silent(next, level));
        let holes = stretches.filter(|own| is_silent(own[0], level)).filter_map(|own| {
            let mut in_use = own.iter().copied().filter(|&hour| usual.volume[hour] > 0.0);
            let first = in_use.next()?;
            let hours = first..in_use.next_back().unwrap_or(first) + 1;
            let volume: f64 = usual.volume[hours.clone()].iter().sum();
            Some(Hole {
                share: volume / total(&usual.volume),
                volume: level * volume,
                runs: usual.runs[hours.clone()].iter().sum(),
                is_at_an_end: own.contains(&0) || own.contains(&23),
                hours,
            })
        });
        let largest = holes.max_by(|one, other| one.share.total_cmp(&other.share));
        largest.filter(|hole| self.level() < 1.0 - hole.share / 2.0)
    }

    /// `None` where no runs are usual.
    pub(super) fn shortfall(&self) -> Option<Shortfall> {
        let runs = total(&self.usual.runs);
        let shares = self.peers.iter().map(|peer| self.unseen_share(peer).abs());
        let spread = TO_STANDARD_DEVIATION * median(shares)?;
        let block = if self.is_counted { RUNS_A_COUNTER } else { 1.0 };
        let by_lot = (block * (1.0 - self.seen_share) / runs).sqrt();
        (runs > 0.0).then(|| Shortfall {
            share: self.unseen_share(&self.today),
            chance: spread.max(by_lot),
        })
    }

    /// The share of the usual riders whose runs were not seen on a day.
    fn unseen_share(&self, day: &Sums) -> f64 {
        let usual = &self.usual;
        let riders_a_run = |sums: &Sums| total(&sums.run_riders) / total(&sums.runs).max(1.0);
        let weight = |hour: usize| match usual.runs[hour] {
            _ if self.is_counted => 1.0,
            runs if runs > 0.0 => usual.run_riders[hour] / runs,
            _ => riders_a_run(usual),
        };
        let weighted =
            |sums: &Sums| (0..24).map(|hour| sums.runs[hour] * weight(hour)).sum::<f64>();
        // Where riders have really become fewer, more trips run with no tap. If the runs that had
        // any had n on average, about one in n had none.
        let with_a_tap = |sums: &Sums| (1.0 - 1.0 / riders_a_run(sums)).max(f64::EPSILON);
        let still_seen =
            if self.is_counted { 1.0 } else { (with_a_tap(day) / with_a_tap(usual)).min(1.0) };
        (1.0 - weighted(day) / (still_seen * weighted(usual))).max(-1.0)
    }
}

impl Sums {
    /// Where fewer trips are due today than were on the line's own day, its figures are cut to match.
    fn add(&mut self, line: &LineSeen, due_today: Option<&Hours>, is_counted: bool) {
        let kept = |hours: Range<usize>| {
            let then: f64 = line.due[hours.clone()].iter().sum();
            let now = due_today.filter(|_| then > 0.0).map(|due| due[hours].iter().sum::<f64>());
            now.map_or(1.0, |now| (now / then).min(1.0))
        };
        let all_day = kept(0..24);
        let volume = if is_counted { &line.runs } else { &line.boardings };
        for (hour, volume) in volume.iter().enumerate() {
            // Riders also board the trips that set out in the hour before.
            let kept =
                all_day.min(kept(hour..hour + 1)).min(kept(hour.saturating_sub(1)..hour + 1));
            self.due[hour] += kept * line.due[hour];
            self.runs[hour] += kept * line.runs[hour];
            self.run_riders[hour] += kept * line.run_riders[hour];
            self.volume[hour] += kept * volume;
        }
    }
}
