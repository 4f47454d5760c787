//! Which of a vehicle's bursts of taps cannot be taken at their word.

use super::log::Log;
use crate::calls::Burst;
use crate::city::Lines;
use crate::day::Day;
use crate::records::{Named, Place};

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) struct Doubt {
    pub line: LineDoubt,
    pub stop: StopDoubt,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum LineDoubt {
    #[default]
    None,
    /// The vehicle may have stayed on the line that it was on before, or is on after.
    Neighbours([Option<Lines>; 2]),
    /// The stops are not the line's.
    Any,
}

#[derive(Clone, Copy, Default, PartialEq)]
pub(super) enum StopDoubt {
    #[default]
    None,
    Lost,
    /// The validator names one stop for long, or for longer than any layover.
    Stuck {
        is_overlong: bool,
    },
}

impl Doubt {
    /// Whether the burst can show the fleet what is usual.
    pub(super) fn is_sound(self) -> bool {
        self.line != LineDoubt::Any && self.stop == StopDoubt::None
    }
}

/// By burst.
pub(super) fn doubts(day: &Day, log: &Log) -> Vec<Doubt> {
    let mut doubts = vec![Doubt::default(); log.bursts.len()];
    doubt_stops(day, log, &mut doubts);
    doubt_lines(day, log, &mut doubts);
    doubts
}

fn doubt_stops(day: &Day, log: &Log, doubts: &mut [Doubt]) {
    let limits = &day.parameters.doubts;
    let is_same_stay = |one: &Burst, next: &Burst| {
        log.place(one).stop == log.place(next).stop
            && log.place(one).point == log.place(next).point
            && (log.place(one).line == Named::Unknown) == (log.place(next).line == Named::Unknown)
            && next.first - one.last <= limits.stuck_pause
            && !may_be_next_lap(day, log.place(one), next.first - one.last)
    };
    let mut start = 0;
    for stay in log.bursts.chunk_by(is_same_stay) {
        let place = log.place(&stay[0]);
        let seconds = stay[stay.len() - 1].last - stay[0].first;
        let doubt = match place.stop {
            Named::Blank if place.point.is_none() && place.line != Named::Unknown => {
                StopDoubt::Lost
            }
            _ if place.is_located() && seconds >= limits.stuck_from => StopDoubt::Stuck {
                is_overlong: stay.len() >= limits.overlong_bursts
                    && seconds as f32 > day.parameters.sequencing.layover,
            },
            _ => StopDoubt::None,
        };
        doubts[start..][..stay.len()].iter_mut().for_each(|of_burst| of_burst.stop = doubt);
        start += stay.len();
    }
}

/// On a short shuttle, a vehicle is back at the same stop within minutes.
fn may_be_next_lap(day: &Day, place: &Place, seconds: i32) -> bool {
    let Some(lines) = place.line.known() else { return false };
    day.city
        .patterns_of(lines)
        .iter()
        .all(|&pattern| day.city.sequence(pattern).duration() < seconds as f32)
}

/// A *sign-in* is a stretch of taps that name one line.
fn doubt_lines(day: &Day, log: &Log, doubts: &mut [Doubt]) {
    let limits = &day.parameters.doubts;
    let line_of = |burst: &Burst| log.place(burst).line;
    let sign_ins: Vec<&[Burst]> =
        log.bursts.chunk_by(|one, next| line_of(one) == line_of(next)).collect();
    let mut start = 0;
    for (index, sign_in) in sign_ins.iter().enumerate() {
        let own = &mut doubts[start..][..sign_in.len()];
        start += sign_in.len();
        let places = sign_in.iter().map(|burst| log.place(burst));
        let located = places.clone().filter(|place| place.is_located()).count();
        let off_line = places.filter(|place| is_off_its_line(day, place)).count();
        let neighbours = [index.wrapping_sub(1), index + 1]
            .map(|other| line_of(&sign_ins.get(other)?[0]).known());
        let is_one_run = sign_in[sign_in.len() - 1].last - sign_in[0].first <= limits.one_run;
        // Where the stops fit both lines, only the timetable can tell the lines apart. With no
        // stops, only the rhythm of several bursts can.
        let can_be_told = if located == 0 {
            sign_in.len() >= limits.telling_bursts
        } else {
            day.schedule.is_some() && located > 1
        };
        let doubt = match line_of(&sign_in[0]) {
            Named::Known(_)
                if off_line > 0 && off_line as f32 >= limits.off_line_share * located as f32 =>
            {
                LineDoubt::Any
            }
            Named::Known(_) if is_one_run && can_be_told && neighbours != [None; 2] => {
                LineDoubt::Neighbours(neighbours)
            }
            Named::Blank if located < sign_in.len() => LineDoubt::Neighbours(neighbours),
            _ => LineDoubt::None,
        };
        own.iter_mut().for_each(|of_burst| of_burst.line = doubt);
    }
}

fn is_off_its_line(day: &Day, place: &Place) -> bool {
    let city = day.city;
    let Named::Known(lines) = place.line else { return false };
    match (place.stop.known(), place.point) {
        (Some(stop), _) => {
            !city.calls_at(stop).iter().any(|&(pattern, _)| place.allows(city, pattern))
        }
        (None, Some(point)) => city.patterns_of(lines).iter().all(|&pattern| {
            let sequence = city.sequence(pattern);
            let is_off = |metres: f32| metres > day.parameters.doubts.off_line;
            is_off(point.metres_to_nearest(&sequence.points))
                && sequence.nearest_hop(point).is_none_or(|(_, metres)| is_off(metres))
        }),
        (None, None) => false,
    }
}
