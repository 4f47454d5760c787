//! The loads and running times to expect, from those of past days.
