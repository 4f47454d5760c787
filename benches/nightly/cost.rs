//! A command's time and memory, beside another's.

use std::process::{Command, Stdio};
use std::time::Instant;

use crate::Result;

#[derive(Clone, Copy)]
pub(crate) struct Cost {
    seconds: f64,
    mebibytes: f64,
}

type Contender<'a> = (&'a str, &'a dyn Fn() -> Result<Cost>);

/// The two take turns, so that a machine whose speed drifts treats them alike.
pub(crate) fn compare(one: Contender, other: Contender, repeats: usize) -> Result<()> {
    let turns = (0..repeats).map(|_| Ok((one.1()?, other.1()?)));
    let (ones, others): (Vec<Cost>, Vec<Cost>) = turns.collect::<Result<_>>()?;
    report(one.0, &ones);
    report(&format!("  beside {}", other.0), &others);
    let (one, other) = (median(&ones), median(&others));
    println!(
        "{:<42} {:>7.2}x {:>8.2}x",
        "  ratio",
        one.seconds / other.seconds,
        one.mebibytes / other.mebibytes
    );
    Ok(())
}

/// Runs a command that must succeed.
#[allow(unsafe_code)]
pub(crate) fn measure(command: &mut Command) -> Result<Cost> {
    // SAFETY: `sync` has no preconditions. An earlier step's writes must not be charged to this one.
    unsafe { libc::sync() };
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.id();
    // SAFETY: `rusage` is plain integers, and both pointers outlive the call. The standard library
    // cannot tell one child's peak memory.
    let mut usage = unsafe { std::mem::zeroed::<libc::rusage>() };
    let mut status = 0;
    if unsafe { libc::wait4(child as libc::pid_t, &mut status, 0, &mut usage) } < 0 || status != 0 {
        return Err(format!("{command:?} failed").into());
    }
    let bytes = usage.ru_maxrss as f64 * if cfg!(target_os = "macos") { 1.0 } else { 1024.0 };
    Ok(Cost { seconds: start.elapsed().as_secs_f64(), mebibytes: bytes / f64::from(1 << 20) })
}

fn median(costs: &[Cost]) -> Cost {
    let middle = |figure: fn(&Cost) -> f64| {
        let mut figures: Vec<f64> = costs.iter().map(figure).collect();
        figures.sort_by(f64::total_cmp);
        figures[figures.len() / 2]
    };
    Cost { seconds: middle(|cost| cost.seconds), mebibytes: middle(|cost| cost.mebibytes) }
}

pub(crate) fn report(what: &str, costs: &[Cost]) {
    let cost = median(costs);
    println!("{what:<42} {:>8.2} {:>9.0}", cost.seconds, cost.mebibytes);
}
