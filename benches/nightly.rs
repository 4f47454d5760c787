//! Times `elbowroom run` on simulated days of Izmir, from CSV to a published snapshot.
//!
//! ```text
//! ELBOWROOM_TEST_DATA=DATA cargo bench --bench nightly -- [--peer COMMAND] [PART...]
//! ```
//!
//! The parts are `day`, `history` and `large`; all run by default. A peer is run in turn with the
//! lone day, as `COMMAND NETWORK_FOLDER TAPS_GLOB OUTPUT_FOLDER`.

use std::error::Error;
use std::fs;
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::time::Instant;

type Result<T> = std::result::Result<T, Box<dyn Error>>;

const ELBOWROOM: &str = env!("CARGO_BIN_EXE_elbowroom");
const TAPS: u64 = 1_600_000;
const STORED_DAYS: usize = 28;
const REPEATS: usize = 5;

#[derive(Clone, Copy)]
struct Cost {
    seconds: f64,
    mebibytes: f64,
}

fn main() -> Result<()> {
    let mut arguments: Vec<String> =
        std::env::args().skip(1).filter(|argument| argument != "--bench").collect();
    let peer = arguments
        .iter()
        .position(|argument| argument == "--peer")
        .and_then(|at| arguments.drain(at..).nth(1));
    let wants =
        |part: &str| arguments.is_empty() || arguments.iter().any(|argument| argument == part);
    let Some(data) = std::env::var_os("ELBOWROOM_TEST_DATA") else {
        println!("Skipped: ELBOWROOM_TEST_DATA must name a folder that holds izmir/.");
        return Ok(());
    };
    let folder = tempfile::tempdir_in(env!("CARGO_TARGET_TMPDIR"))?;
    let network = folder.path().join("izmir.toml");
    let izmir = Path::new(&data).canonicalize()?.join("izmir");
    fs::write(
        &network,
        format!("timezone = 'Europe/Istanbul'\noutput = 'network'\n[network]\nizmir = {izmir:?}\n"),
    )?;

    // The day that is timed is the last of the history, so both timings are of the same taps.
    let city =
        City::simulate(&network, "city", TAPS, if wants("history") { STORED_DAYS + 1 } else { 1 })?;
    let earlier = city.set_earlier_days_aside()?;
    println!("{:<46} {:>8} {:>9}  ratio", "Simulated Izmir, median of runs", "seconds", "peak MiB");
    let (mut own, mut peers) = (Vec::new(), Vec::new());
    for _ in 0..REPEATS {
        own.push(city.run_afresh(&[])?);
        peers.extend(peer.as_ref().map(|peer| city.run_peer(peer)).transpose()?);
    }
    let day = median(&own);
    if !peers.is_empty() {
        report("The peer, 1.6 million taps", median(&peers), None);
    }
    report(
        "A lone day of 1.6 million taps",
        day,
        (!peers.is_empty()).then(|| (median(&peers), "the peer")),
    );
    if wants("history") {
        report(
            "One new night on 28 stored days",
            city.run_new_night(&earlier)?,
            Some((day, "the lone day")),
        );
    }
    if wants("large") {
        let large = City::simulate(&network, "large", 10 * TAPS, 1)?;
        let costs = (0..3)
            .map(|_| large.run_afresh(&["--memory-limit", "2GB"]))
            .collect::<Result<Vec<_>>>()?;
        report(
            "16 million taps with --memory-limit 2GB",
            median(&costs),
            Some((day, "the lone day")),
        );
    }
    Ok(())
}

/// A folder that `elbowroom simulate` has written.
struct City(PathBuf);

impl City {
    fn simulate(network: &Path, name: &str, taps: u64, days: usize) -> Result<Self> {
        let folder = network.with_file_name(name);
        let sizes = ["--taps", &taps.to_string(), "--days", &days.to_string()];
        measure(
            Command::new(ELBOWROOM)
                .arg("simulate")
                .arg(network)
                .args(sizes)
                .arg("--to")
                .arg(&folder),
        )?;
        Ok(Self(folder))
    }

    fn command(&self, name: &str) -> Command {
        let mut command = Command::new(ELBOWROOM);
        command.current_dir(&self.0).args([name, "pipeline.toml"]);
        command
    }

    /// Leaves only the last day in `taps/`. Returns the folder that has the others.
    fn set_earlier_days_aside(&self) -> Result<PathBuf> {
        let (taps, earlier) = (self.0.join("taps"), self.0.join("earlier"));
        fs::rename(&taps, &earlier)?;
        fs::create_dir(&taps)?;
        let last =
            fs::read_dir(&earlier)?.flatten().map(|day| day.file_name()).max().ok_or("no taps")?;
        fs::rename(earlier.join(&last), taps.join(&last))?;
        Ok(earlier)
    }

    fn clear(&self, output: &str) -> Result<()> {
        let folder = self.0.join(output);
        if folder.exists() {
            fs::remove_dir_all(folder)?;
        }
        Ok(())
    }

    fn run_afresh(&self, flags: &[&str]) -> Result<Cost> {
        self.clear("derived")?;
        measure(self.command("run").args(flags))
    }

    fn run_peer(&self, peer: &str) -> Result<Cost> {
        fs::create_dir_all(self.0.join("network"))?;
        for (file, query) in [
            ("stops", "SELECT stop_id, stop_name, lat, lon FROM stops"),
            ("lines", "SELECT line_id, pattern_id, direction, position, stop_id FROM patterns"),
        ] {
            fs::write(
                self.0.join(format!("network/{file}.csv")),
                self.command("sql").args([query, "--format", "csv"]).output()?.stdout,
            )?;
        }
        self.clear("peer")?;
        let paths = ["network", "taps/*.csv", "peer"].map(|path| self.0.join(path));
        measure(Command::new("sh").args(["-c", &format!("exec {peer} \"$@\""), "peer"]).args(paths))
    }

    /// Stores the earlier days, archives their files, and times the last day on top of them.
    fn run_new_night(&self, earlier: &Path) -> Result<Cost> {
        let (taps, tonight) = (self.0.join("taps"), self.0.join("tonight"));
        fs::rename(&taps, &tonight)?;
        fs::rename(earlier, &taps)?;
        self.run_afresh(&[])?;
        self.clear("taps")?;
        fs::rename(&tonight, &taps)?;
        let stored = fs::read_link(self.0.join("derived/current"))?;
        let costs = (0..REPEATS).map(|_| {
            let cost = measure(&mut self.command("run"))?;
            let tonights = self.0.join("derived/current").canonicalize()?;
            measure(self.command("restore").args(stored.file_name()))?;
            fs::remove_dir_all(tonights)?;
            Ok(cost)
        });
        Ok(median(&costs.collect::<Result<Vec<_>>>()?))
    }
}

/// Runs a command that must succeed.
fn measure(command: &mut Command) -> Result<Cost> {
    // SAFETY: `sync` has no preconditions. An earlier step's writes must not be charged to this one.
    unsafe { libc::sync() };
    let start = Instant::now();
    let child = command.stdout(Stdio::null()).stderr(Stdio::null()).spawn()?.id();
    // SAFETY: `rusage` is plain integers, and both pointers outlive the call. The standard library
    // cannot tell one child's peak memory.
    let (mut status, mut usage) = (0, unsafe { std::mem::zeroed::<libc::rusage>() });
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

fn report(what: &str, cost: Cost, against: Option<(Cost, &str)>) {
    let ratios = against.map(|(other, name)| {
        format!(
            "{:.2}x the time and {:.2}x the memory of {name}",
            cost.seconds / other.seconds,
            cost.mebibytes / other.mebibytes
        )
    });
    println!(
        "{what:<46} {:>8.2} {:>9.0}  {}",
        cost.seconds,
        cost.mebibytes,
        ratios.unwrap_or_default()
    );
}
