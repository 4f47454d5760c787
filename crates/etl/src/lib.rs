//! The pipeline: from fare taps to legs, loads, profiles and the matrices, as one snapshot.
//!
//! This crate is internal to Elbowroom. [`run`] tells the whole story in order.

mod card_key;
mod clocks;
mod day;
mod evaluate;
mod history;
mod infer;
mod ingest;
mod lists;
mod networks;
mod occupancy;
mod progress;
mod quality;
mod rejects;
mod run;
mod spool;
mod state;

pub use evaluate::{Accuracy, CalibrationBin, Evaluation, ForecastCheck, MethodAccuracy, evaluate};
pub use run::{Options, Summary, Withdrawal, restore, run};

fn lap(name: &str) {
    static START: std::sync::LazyLock<std::time::Instant> =
        std::sync::LazyLock::new(std::time::Instant::now);
    if std::env::var_os("LAPS").is_some() {
        let stat = std::fs::read_to_string("/proc/self/stat").unwrap();
        let f: Vec<&str> = stat.split(' ').collect();
        eprintln!(
            "LAP {name} {:.2}s user {} sys {} rss {}MB",
            START.elapsed().as_secs_f32(),
            f[13],
            f[14],
            f[23].parse::<u64>().unwrap() / 256
        );
    }
}
