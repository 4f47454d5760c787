//! Elbowroom's exports in standard formats.
