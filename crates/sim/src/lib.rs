//! A generated city and simulated riders for Elbowroom.
