//! Profiles and forecasts of a small town, in memory, on figures worked out by hand.

mod checks;
mod networks;
mod profiles;
mod town;
mod trips;
