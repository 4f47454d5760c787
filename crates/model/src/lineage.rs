//! Which lines, stops and trips of one version of a network are which of another's.
