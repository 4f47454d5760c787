//! Days that are not whole.
