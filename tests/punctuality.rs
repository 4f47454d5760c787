//! Delays and gaps, from times that were seen.
