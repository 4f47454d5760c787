//! Day types and seasons, from the feed and from the settings.
