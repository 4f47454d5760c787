//! Times `elbowroom run` on simulated days of Izmir, from CSV to a published snapshot.
//!
//! ```text
//! ELBOWROOM_TEST_DATA=DATA cargo bench --bench nightly -- [--peer COMMAND] [PART...]
//! ```
//!
//! The parts are `day`, `history`, `large` and `streets`, which is of Porto Alegre; all run by
//! default. A peer is run in turn with the lone day,
//! as `COMMAND NETWORK_FOLDER TAPS_GLOB OUTPUT_FOLDER`.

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
    let data = Path::new(&data).canonicalize()?;
    let izmir = data.join("izmir");
    fs::write(
        &network,
        format!("timezone = 'Europe/Istanbul'\noutput = 'network'\n[network]\nizmir = {izmir:?}\n"),
    )?;

    // The lone day is the last of the history, so both timings are of the same taps.
    let history = City::simulate(
        &network,
        "history",
        TAPS,
        if wants("history") { STORED_DAYS + 1 } else { 1 },
    )?;
    let lone = history.split_off_last_day()?;
    let lone_day = || lone.run_afresh(&[]);
    println!("{:<42} {:>8} {:>9}", "Simulated taps, median of runs in turn", "seconds", "peak MiB");
    if wants("day") {
        match &peer {
            Some(peer) => compare(
                ("1.6 million taps", &lone_day),
                ("the peer", &|| lone.run_peer(peer)),
                REPEATS,
            )?,
            None => report(
                "1.6 million taps",
                &(0..REPEATS).map(|_| lone_day()).collect::<Result<Vec<_>>>()?,
            ),
        }
    }
    if wants("history") {
        history.store_and_archive(&lone)?;
        compare(
            ("One new night on 28 stored days", &|| history.run_and_undo()),
            ("a lone day", &lone_day),
            REPEATS,
        )?;
    }
    if wants("large") {
        let large = City::simulate(&network, "large", 10 * TAPS, 1)?;
        let large_day = || large.run_afresh(&["--memory-limit", "2GB"]);
        compare(
            ("16 million taps with --memory-limit 2GB", &large_day),
            ("a lone day", &lone_day),
            3,
        )?;
    }
    if wants("streets") {
        compare_streets(&data, folder.path())?;
    }
    Ok(())
}

/// A second night in Porto Alegre, after a first that has prepared the streets.
fn compare_streets(data: &Path, folder: &Path) -> Result<()> {
    let [bus, rail, streets] =
        ["gtfs/porto-alegre.zip", "porto-alegre/rail.zip", "porto-alegre/streets.osm.pbf"]
            .map(|name| data.join(name));
    let city = |name: &str, setting: &str| -> Result<City> {
        fs::create_dir(folder.join(name))?;
        let network = folder.join(name).join("network.toml");
        fs::write(
            &network,
            format!(
                "output = 'network'\n[network]\ngtfs = {{ bus = {bus:?}, rail = {rail:?} }}\n{setting}"
            ),
        )?;
        let city = City::simulate(&network, "city", TAPS / 4, 2)?;
        city.store_and_archive(&city.split_off_last_day()?)?;
        Ok(city)
    };
    let with = city("streets", &format!("streets = {streets:?}"))?;
    let without = city("straight", "")?;
    compare(
        ("A night of 400,000 taps with streets", &|| with.run_and_undo()),
        ("one without", &|| without.run_and_undo()),
        2 * REPEATS + 1,
    )
}

type Contender<'a> = (&'a str, &'a dyn Fn() -> Result<Cost>);

/// The two take turns, so that a machine whose speed drifts treats them alike.
fn compare(one: Contender, other: Contender, repeats: usize) -> Result<()> {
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

    /// Moves the last day's taps to a city of their own.
    fn split_off_last_day(&self) -> Result<Self> {
        let taps = self.0.join("taps");
        let lone = self.0.with_file_name("lone");
        fs::create_dir_all(lone.join("taps"))?;
        let last =
            fs::read_dir(&taps)?.flatten().map(|day| day.file_name()).max().ok_or("no taps")?;
        fs::rename(taps.join(&last), lone.join("taps").join(&last))?;
        for file in ["pipeline.toml", "vehicles.csv"] {
            fs::copy(self.0.join(file), lone.join(file))?;
        }
        Ok(Self(lone))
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

    /// Stores the days in `taps/`, and puts another city's in their place.
    fn store_and_archive(&self, next: &Self) -> Result<()> {
        self.run_afresh(&[])?;
        self.clear("taps")?;
        Ok(std::os::unix::fs::symlink(next.0.join("taps"), self.0.join("taps"))?)
    }

    fn run_and_undo(&self) -> Result<Cost> {
        let cost = measure(&mut self.command("run"))?;
        let published = self.0.join("derived/current").canonicalize()?;
        measure(&mut self.command("restore"))?;
        fs::remove_dir_all(published)?;
        Ok(cost)
    }
}

/// Runs a command that must succeed.
#[allow(unsafe_code)]
fn measure(command: &mut Command) -> Result<Cost> {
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

fn report(what: &str, costs: &[Cost]) {
    let cost = median(costs);
    println!("{what:<42} {:>8.2} {:>9.0}", cost.seconds, cost.mebibytes);
}
