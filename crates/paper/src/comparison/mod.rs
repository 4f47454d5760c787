//! Table 3 and Fig. 16: a [`Comparison`] is run to give a [`Table`], which [`chart_svg`] draws.

mod chart;
mod experiment;
mod table;

pub use chart::chart_svg;
pub use experiment::Comparison;
pub use table::{AlgorithmResult, Matrix, Means, Table};
