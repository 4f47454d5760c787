//! Who the riders are, and what each sets out to do on a day.

use chrono::NaiveDate;
use elbowroom_model::{DayType, HOUR};

use crate::paths::Journey;
use crate::random::{Random, Stream};
use crate::town::{Home, OUTINGS};
use crate::{MINUTE, Seconds};

const CASH_RIDERS: f64 = 0.06;
/// Days on which a rider also pays for somebody else.
const DAYS_WITH_COMPANION: f64 = 0.03;
/// Journeys made by a lift, a taxi or on foot. Each breaks the chain of taps.
const JOURNEYS_BY_OTHER_MEANS: f64 = 0.08;
const ERRANDS_AFTER_WORK: f64 = 0.15;
const EVENINGS_OUT: f64 = 0.06;

/// A way of life. The chances are by [`DayType`].
struct Routine {
    is_pupil: bool,
    share_of_riders: f64,
    works: [f64; 3],
    errand_on_free_day: [f64; 3],
    /// A mean and a deviation, as `away` is.
    leaves: (Seconds, Seconds),
    away: (Seconds, Seconds),
}

const OFFICE: Routine = Routine {
    is_pupil: false,
    share_of_riders: 0.42,
    works: [0.88, 0.18, 0.06],
    errand_on_free_day: [0.3, 0.4, 0.28],
    leaves: (7 * HOUR + 40 * MINUTE, 45 * MINUTE),
    away: (9 * HOUR + 40 * MINUTE, 45 * MINUTE),
};
const SCHOOL: Routine = Routine {
    is_pupil: true,
    share_of_riders: 0.15,
    works: [0.92, 0.05, 0.02],
    leaves: (7 * HOUR + 35 * MINUTE, 25 * MINUTE),
    away: (8 * HOUR, 70 * MINUTE),
    ..OFFICE
};
const EARLY_SHIFT: Routine = Routine {
    share_of_riders: 0.05,
    works: [0.78, 0.6, 0.45],
    leaves: (5 * HOUR + 45 * MINUTE, 25 * MINUTE),
    away: (8 * HOUR + 45 * MINUTE, 25 * MINUTE),
    ..OFFICE
};
const LATE_SHIFT: Routine = Routine { leaves: (13 * HOUR, 70 * MINUTE), ..EARLY_SHIFT };
const NO_JOB: Routine = Routine {
    share_of_riders: 0.33,
    works: [0.0; 3],
    errand_on_free_day: [0.5, 0.45, 0.3],
    ..OFFICE
};

/// What stays the same from day to day. It follows from the rider's number, so none is stored.
struct Habits {
    routine: &'static Routine,
    pays_cash: bool,
    job: usize,
    leaves: Seconds,
    away: Seconds,
}

impl Habits {
    fn of(rider: usize, seed: u64) -> Self {
        let mut random = Random::new(seed, Stream::Rider, rider);
        let mut draw = random.share();
        let routine = [&OFFICE, &SCHOOL, &EARLY_SHIFT, &LATE_SHIFT].into_iter().find(|routine| {
            draw -= routine.share_of_riders;
            draw < 0.0
        });
        let routine = routine.unwrap_or(&NO_JOB);
        Self {
            routine,
            pays_cash: random.chance(CASH_RIDERS),
            job: random.below(OUTINGS),
            leaves: random.around(routine.leaves.0, routine.leaves.1),
            away: random.around(routine.away.0, routine.away.1),
        }
    }
}

pub(crate) struct Agenda<'a> {
    pub is_pupil: bool,
    pub pays_cash: bool,
    pub with_companion: bool,
    /// Each journey, with the time at which the rider means to set out.
    pub journeys: Vec<(&'a Journey, Seconds)>,
    /// For the rider's remaining draws that day, such as the moment of each tap.
    pub random: Random,
}

impl<'a> Agenda<'a> {
    pub(crate) fn new(
        rider: usize,
        homes: &'a [Home],
        date: NaiveDate,
        day_type: DayType,
        seed: u64,
    ) -> Self {
        let habits = Habits::of(rider, seed);
        let home = &homes[rider % homes.len()];
        let mut random = Random::new(seed, Stream::Agenda(date), rider);
        let mut agenda = Self {
            is_pupil: habits.routine.is_pupil,
            pays_cash: habits.pays_cash,
            with_companion: random.chance(DAYS_WITH_COMPANION),
            journeys: Vec::new(),
            random,
        };
        if agenda.random.chance(habits.routine.works[day_type as usize]) {
            agenda.work(&habits, home);
        } else if agenda.random.chance(habits.routine.errand_on_free_day[day_type as usize]) {
            let leaves =
                agenda.random.between(8 * HOUR, 13 * HOUR) + agenda.random.between(0, 4 * HOUR);
            agenda.errand(&habits, home, leaves);
        }
        if agenda.random.chance(EVENINGS_OUT) {
            let leaves = agenda.random.around(19 * HOUR + 30 * MINUTE, 45 * MINUTE);
            agenda.errand(&habits, home, leaves);
        }
        agenda
    }

    fn work(&mut self, habits: &Habits, home: &'a Home) {
        self.go(&home[habits.job].there, habits.leaves, 7 * MINUTE);
        let free = habits.leaves + habits.away;
        if self.random.chance(ERRANDS_AFTER_WORK) {
            let errand = &home[(habits.job + 1) % OUTINGS];
            self.go(&errand.across, free, 15 * MINUTE);
            self.go(&errand.back, free + 2 * HOUR, 30 * MINUTE);
        } else {
            self.go(&home[habits.job].back, free, 20 * MINUTE);
        }
    }

    fn errand(&mut self, habits: &Habits, home: &'a Home, leaves: Seconds) {
        // The lesser of two draws: a rider has favourite places, and rare ones.
        let rank = self.random.below(OUTINGS - 1).min(self.random.below(OUTINGS - 1));
        let site = habits.job + 1 + rank;
        let mut free = leaves + self.random.between(HOUR, 4 * HOUR);
        self.go(&home[site % OUTINGS].there, leaves, 0);
        let goes_on = self.random.chance(0.15);
        if goes_on {
            self.go(&home[(site + 1) % OUTINGS].across, free, 0);
            free += self.random.between(HOUR, 2 * HOUR);
        }
        self.go(&home[(site + usize::from(goes_on)) % OUTINGS].back, free, 0);
    }

    fn go(&mut self, journey: &'a Journey, leaves: Seconds, deviation: Seconds) {
        if !self.random.chance(JOURNEYS_BY_OTHER_MEANS) {
            self.journeys.push((journey, self.random.around(leaves, deviation)));
        }
    }
}
