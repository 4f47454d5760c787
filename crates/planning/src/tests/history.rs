//! Figures over days that are not whole, and over ids that changed.
