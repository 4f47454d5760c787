//! Profiles and forecasts of a small town, in memory, on figures worked out by hand.

mod checks;
mod levels;
mod networks;
mod profiles;
mod seasons;
mod spread;
mod town;
mod trips;
