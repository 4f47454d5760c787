//! Read-only SQL over an Elbowroom snapshot.
