//! A type for each kind of index, so that a stop is never taken for a pattern.

use std::ops::{Index, IndexMut};

use crate::{Line, Pattern, Service, Stop, StopTime, Trip};

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident of $item:ty) => {
        $(#[$doc])*
        #[derive(Debug, Clone, Copy, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
        pub struct $name(pub u32);

        impl $name {
            #[inline]
            pub fn new(index: usize) -> Self {
                Self(index as u32)
            }

            #[inline]
            pub fn index(self) -> usize {
                self.0 as usize
            }
        }

        impl Index<$name> for Vec<$item> {
            type Output = $item;

            #[inline]
            fn index(&self, at: $name) -> &$item {
                &self[at.index()]
            }
        }

        impl IndexMut<$name> for Vec<$item> {
            #[inline]
            fn index_mut(&mut self, at: $name) -> &mut $item {
                &mut self[at.index()]
            }
        }
    };
}

index_type!(/** An index into `Network::stops`. */ StopIx of Stop);
index_type!(/** An index into `Network::lines`. */ LineIx of Line);
index_type!(/** An index into `Network::patterns`. */ PatternIx of Pattern);
index_type!(/** An index into `Timetable::trips`. */ TripIx of Trip);
index_type!(/** An index into `Timetable::services`. */ ServiceIx of Service);
index_type!(/** An index into `Timetable::timings`. */ TimingIx of Vec<StopTime>);
