//! The ride that a tap-out ends.

use super::choices::Choice;
use super::onboard::{Alighting, Onboard};
use crate::city::Point;
use crate::records::{Exit, Method};

impl Onboard<'_> {
    /// Gives the whole party to its exit, if it has one that its ride can have had.
    #[inline]
    pub(super) fn settle_on_exit(&mut self) -> Option<Alighting> {
        let exit = self.boarding.party.exit?;
        let has_place = exit.stop.is_some() || exit.point.is_some();
        let alighting =
            if has_place { self.match_exit(exit) } else { self.match_time(exit.time?) }?;
        self.choices.settle(&alighting.choice);
        Some(alighting)
    }

    /// An exit with no place was made at the stop that the run was at just then.
    fn match_time(&self, time: i32) -> Option<Alighting> {
        let parameters = self.day.parameters;
        let misses = self.choices.all().filter_map(|choice| {
            Some(((self.starts[choice.start].times?[choice.to] - time).abs(), choice))
        });
        let (miss, choice) = misses.min_by_key(|&(miss, _)| miss)?;
        (miss <= parameters.locating.latest_tap).then(|| Alighting {
            choice,
            stop: self.stop_of(&choice),
            is_elsewhere: false,
            confidence: parameters.exits.by_time,
            method: Method::Observed,
        })
    }

    fn match_exit(&self, exit: Exit) -> Option<Alighting> {
        let limits = &self.day.parameters.exits;
        let party = &self.boarding.party;
        let point = exit.point.unwrap_or(Point::FAR_AWAY);
        // Among rides to one stop, the time tells a loop's first pass from its second.
        let ridden = exit.time.map_or(0.0, |time| (time - party.time) as f32);
        let misfit = |choice: &Choice| {
            self.metres_off(exit, choice) + (choice.seconds - ridden).abs() / limits.time_scale
                - self.starts[choice.start].weight.ln()
        };
        let rated = self.choices.all().map(|choice| (misfit(&choice), choice));
        let (_, choice) = rated.min_by(|one, other| one.0.total_cmp(&other.0))?;
        let observed = |stop, is_elsewhere| Alighting {
            choice,
            stop,
            is_elsewhere,
            confidence: 1.0,
            method: Method::Observed,
        };

        let metres_off = self.metres_off(exit, &choice);
        let without_riding = self.choices.from.metres_to(point);
        let across_the_road = self.day.parameters.locating.across_the_road;
        let radius = if exit.stop.is_some() { across_the_road } else { limits.radius };
        if metres_off <= without_riding.min(radius) {
            return Some(observed(self.stop_of(&choice), false));
        }
        // With no vehicle, the line may be a gated one that is not known as such.
        if party.vehicle.is_some() || metres_off >= without_riding {
            return None;
        }
        let nearest = || self.day.city.stop_near(self.boarding.line, point, limits.radius);
        let named = |stop| self.day.city.network_stop(stop, self.boarding.line);
        exit.stop.map_or_else(nearest, named).map(|stop| observed(stop, true))
    }

    /// From where a ride ends to the exit. It is 0 for the very stop that the exit names.
    fn metres_off(&self, exit: Exit, choice: &Choice) -> f32 {
        let city = self.day.city;
        let pattern = self.starts[choice.start].pattern;
        if exit.stop.is_some_and(|stop| city.calls_at(stop).contains(&(pattern, choice.to))) {
            return 0.0;
        }
        city.sequence(pattern).points[choice.to].metres_to(exit.point.unwrap_or(Point::FAR_AWAY))
    }
}
