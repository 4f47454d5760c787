//! Typed requests and results: the one way into Elbowroom.
