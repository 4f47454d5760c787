//! Edits of a small town's timetable, in memory. `town` explains the notation.

mod changes;
mod crowding;
mod detours;
mod observed;
mod properties;
mod town;
mod trips;
