//! Lines, stops and trips whose ids change.
