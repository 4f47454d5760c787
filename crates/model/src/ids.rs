//! A type for each kind of index, so that a stop is never taken for a pattern.

macro_rules! index_type {
    ($(#[$doc:meta])* $name:ident) => {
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
    };
}

/// Lets a list of one kind of item be indexed by its own kind of index.
macro_rules! indexed_by {
    ($item:ty, $name:ty) => {
        impl std::ops::Index<$name> for Vec<$item> {
            type Output = $item;

            #[inline]
            fn index(&self, at: $name) -> &$item {
                &self[at.index()]
            }
        }

        impl std::ops::IndexMut<$name> for Vec<$item> {
            #[inline]
            fn index_mut(&mut self, at: $name) -> &mut $item {
                &mut self[at.index()]
            }
        }
    };
}

pub(crate) use indexed_by;

index_type!(/** An index into `Network::stops`. */ StopIx);
index_type!(/** An index into `Network::lines`. */ LineIx);
index_type!(/** An index into `Network::patterns`. */ PatternIx);
index_type!(/** An index into `Timetable::trips`. */ TripIx);
index_type!(/** An index into `Timetable::services`. */ ServiceIx);
index_type!(/** An index into `Timetable::timings`. */ TimingIx);
