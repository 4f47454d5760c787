//! Random histories of an agency's accidents, against a model of the rows that must be kept.
//!
//! The operator here does only what the messages ask. So a row that is lost cannot come back by
//! luck, and a dead end fails the test. `ELBOWROOM_HISTORIES` sets how many are played.

use std::collections::{BTreeMap, BTreeSet};
use std::fs;
use std::process::Stdio;
use std::time::Duration;

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;

use crate::common::taps::{city, file, random_day, results};
use crate::common::{Agency, PIPELINE, files_under};

const STEPS: usize = 25;

struct History {
    agency: Agency,
    random: ChaCha8Rng,
    /// The latest version of each good file, whether it is in `raw/` or archived.
    files: BTreeMap<String, Vec<String>>,
    /// A file that came twice is not rewritten: its copy would keep the old rows.
    copied: BTreeSet<String>,
    withdrawn: Vec<String>,
    steps: Vec<String>,
}

impl History {
    /// Returns whether it succeeded, and all that it printed.
    fn command(&mut self, arguments: &[&str]) -> (bool, String) {
        let output = self
            .agency
            .command(&[&arguments[..1], &[PIPELINE], &arguments[1..]].concat())
            .output()
            .unwrap();
        let said = String::from_utf8([output.stdout, output.stderr].concat()).unwrap();
        self.steps.push(format!("$ {arguments:?}\n{said}"));
        assert!(matches!(output.status.code(), Some(0 | 1)), "{}", self.steps.join("\n"));
        (output.status.success(), said)
    }

    fn put(&mut self, name: String, rows: Vec<String>) {
        self.steps.push(format!("{name} comes, with {} rows", rows.len()));
        self.agency.write(&name, file(&rows));
        self.files.insert(name, rows);
    }

    fn put_back(&self, is_asked_for: impl Fn(&str) -> bool) {
        for (name, rows) in self.files.iter().filter(|(name, _)| is_asked_for(name)) {
            self.agency.write(name, file(rows));
        }
    }

    fn add_night(&mut self) {
        let day = self.random.random_range(4..12);
        let name = format!("raw/{day:02}.csv");
        if !self.files.contains_key(&name) {
            self.put(name, random_day(day, 12));
        }
    }

    fn send_twice(&mut self) {
        let Some((name, rows)) = self.files.clone().into_iter().choose(&mut self.random) else {
            return;
        };
        let copy = format!("raw/copy-{}.csv", self.steps.len());
        self.copied.extend([name, copy.clone()]);
        self.put(copy, rows);
    }

    fn rewrite(&mut self) {
        let files = self.files.clone().into_iter().filter(|(name, _)| !self.copied.contains(name));
        let Some((name, mut rows)) = files.choose(&mut self.random) else { return };
        let row = rows.swap_remove(self.random.random_range(0..rows.len()));
        rows.push(
            format!("{}{}", self.steps.len() + 100_000, &row[row.find(',').unwrap()..])
                .replace("CARD", "NEW-"),
        );
        self.put(name, rows);
    }

    fn withdraw_wrong_file(&mut self) {
        let name = format!("raw/wrong-{}.csv", self.steps.len());
        let date = ["2024-03-05", "2024-12-03", "2023-03-05"].choose(&mut self.random).unwrap();
        let rows = random_day(20 + self.withdrawn.len() as u32 % 8, 12);
        let rows = rows.iter().map(|row| {
            format!(
                "{}{date}{}",
                &row[..row.find("2024-03").unwrap()],
                &row[row.rfind(' ').unwrap()..]
            )
        });
        self.agency.write(&name, file(&Vec::from_iter(rows)));
        self.run();
        self.agency.remove(&name);
        assert!(self.command(&["withdraw", &name]).0, "{}", self.steps.join("\n"));
        self.withdrawn.push(name);
    }

    fn kill_run(&mut self) {
        self.add_night();
        let mut run = self
            .agency
            .command(&["run", PIPELINE])
            .stdout(Stdio::null())
            .stderr(Stdio::null())
            .spawn()
            .unwrap();
        std::thread::sleep(Duration::from_millis(self.random.random_range(0..120)));
        run.kill().unwrap();
        run.wait().unwrap();
        self.steps.push("a run is killed".into());
    }

    fn restore(&mut self) -> bool {
        let (is_restored, said) = self.command(&["restore"]);
        self.put_back(|name| is_restored && said.contains(name));
        is_restored
    }

    fn damage(&mut self) {
        let files = files_under(&self.agency.path("out/current/"));
        for _ in 0..self.random.random_range(1..4) {
            let kind = ["state/rows", "state/state", "manifest", "legs/", "loads/", "state/", ""]
                .choose(&mut self.random)
                .unwrap();
            let of_kind =
                files.iter().filter(|file| file.is_file() && file.to_string_lossy().contains(kind));
            let Some(file) = of_kind.choose(&mut self.random).map(|file| file.to_str().unwrap())
            else {
                continue;
            };
            self.steps.push(format!("{file} is damaged"));
            match self.random.random_range(0..3) {
                0 => self.agency.remove(file),
                1 => self.agency.write(file, "cut"),
                _ => self.agency.flip_bit(file),
            };
        }
    }

    /// Runs, and follows the messages until there is nothing left to do.
    fn run(&mut self) {
        let mut flags = vec!["run"];
        for attempt in 0..6 {
            let (succeeded, said) = self.command(&flags);
            let asks =
                Vec::from_iter(said.lines().filter(|line| line.contains("Put the file back")));
            flags = vec!["run"];
            if !succeeded {
                assert!(said.contains("elbowroom restore"), "{}", self.steps.join("\n"));
                if !self.restore() {
                    flags.extend(["--full", "--drop-missing"]);
                }
                self.put_back(|_| true);
            } else if asks.is_empty() {
                return;
            } else {
                self.put_back(|name| asks.iter().any(|line| line.contains(name)));
                // The version that was stored may be one that no longer exists.
                flags.extend((attempt > 1).then_some("--drop-missing"));
            }
        }
        panic!("a dead end:\n{}", self.steps.join("\n"));
    }

    fn check(&mut self) {
        let stored = self.agency.read("out/current/state/state.json");
        for name in self.withdrawn.clone().iter().filter(|name| stored.contains(*name)) {
            self.command(&["withdraw", name]);
        }
        let ids = self.files.values().flatten().map(|row| row[..row.find(',').unwrap()].to_owned());
        let kept = self.agency.sql("SELECT tap_id FROM legs ORDER BY 1");
        assert!(kept == Vec::from_iter(BTreeSet::from_iter(ids)), "{}", self.steps.join("\n"));
    }

    fn step(&mut self) {
        match self.random.random_range(0..12) {
            0..=2 => self.add_night(),
            3 => self.send_twice(),
            4 => self.rewrite(),
            5 => self.withdraw_wrong_file(),
            6 => self.kill_run(),
            7 => _ = self.restore(),
            8 => _ = self.agency.remove("out/current"),
            _ => self.damage(),
        }
        self.run();
        self.check();
        if self.random.random_bool(0.7) {
            self.steps.push("the raw files are archived".into());
            fs::remove_dir_all(self.agency.path("raw")).unwrap_or_default();
        }
    }
}

#[test]
fn no_row_that_could_be_kept_is_lost_and_no_state_is_a_dead_end() {
    let histories = std::env::var("ELBOWROOM_HISTORIES").map_or(4, |count| count.parse().unwrap());
    let settings = "[profile]\nbands = ['03:00']";
    for seed in 0..histories {
        let mut history = History {
            agency: city(settings),
            random: ChaCha8Rng::seed_from_u64(seed),
            files: BTreeMap::new(),
            copied: BTreeSet::new(),
            withdrawn: Vec::new(),
            steps: vec![format!("seed {seed}")],
        };
        history.add_night();
        history.run();
        (0..STEPS).for_each(|_| history.step());

        let clean = city(settings);
        history.files.iter().for_each(|(name, rows)| _ = clean.write(name, file(rows)));
        clean.run();
        assert!(history.command(&["status", "--verify"]).0, "{}", history.steps.join("\n"));
        assert!(results(&history.agency) == results(&clean), "{}", history.steps.join("\n"));
    }
}
