//! Elbowroom's HTTP API and map page.
