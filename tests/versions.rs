//! Feeds that come in versions.
