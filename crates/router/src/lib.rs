//! Crowding-aware routing on an Elbowroom snapshot.
