//! Punctuality and devices.
