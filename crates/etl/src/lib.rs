//! Elbowroom's pipeline from fare taps to occupancy and accessibility matrices.
