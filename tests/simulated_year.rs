//! The simulator's months of changing feeds, holidays and lost files.
