//! A snapshot's manifest and state with random values in them: a command may refuse, but not panic.
//!
//! It runs a few seeded rounds, or for `ELBOWROOM_FUZZ_SECONDS` where that is set.

use std::process::Command;
use std::time::{Duration, Instant};

use rand::seq::{IndexedRandom, IteratorRandom};
use rand::{Rng, SeedableRng};
use rand_chacha::ChaCha8Rng;
use serde_json::{Value, json};

use crate::common::PIPELINE;
use crate::common::taps::{add_day, with_archived_days};

const MANIFEST: &str = "out/current/manifest.json";
const STATE: &str = "state/state.json";

/// Replaces or removes one value, at any depth.
fn spoil(value: &mut Value, random: &mut ChaCha8Rng) {
    let numbers = [json!(0), json!(-1), json!(0.5), json!(97), json!(u32::MAX), json!(1e300)];
    let texts = ["", "x", "0001-01-01", "9999-12-31", "2024-03-05", "23:59:00", "counts", "../x"];
    let goes_deeper = random.random_bool(0.9);
    match value {
        Value::Object(fields) if !fields.is_empty() => {
            let key = fields.keys().choose(random).unwrap().clone();
            match goes_deeper {
                true => spoil(&mut fields[&key], random),
                false => {
                    let moved = fields.remove(&key).filter(|_| random.random_bool(0.5));
                    fields.extend(
                        moved.map(|moved| (texts.choose(random).unwrap().to_string(), moved)),
                    );
                }
            }
        }
        Value::Array(items) if goes_deeper && !items.is_empty() => {
            spoil(items.iter_mut().choose(random).unwrap(), random)
        }
        Value::Array(items) => items.clear(),
        Value::Bool(flag) => *flag = !*flag,
        Value::Number(_) => *value = numbers.choose(random).unwrap().clone(),
        _ => *value = json!(texts.choose(random).unwrap()),
    }
}

#[test]
fn stored_state() {
    let seconds =
        std::env::var("ELBOWROOM_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let deadline = Instant::now() + Duration::from_secs(seconds);
    let agency = with_archived_days(
        [4, 5],
        "[profile]\nbands = ['03:00']\n[privacy]\nretention_days = 2\n[snapshots]\nkeep = 1",
    );
    add_day(&agency, 6, 30).remove("out/current/state/manifest.spare");
    let shell = |script| {
        assert!(
            Command::new("sh")
                .args(["-c", script])
                .current_dir(agency.path(""))
                .status()
                .unwrap()
                .success()
        )
    };
    shell("mv out sound");
    let mut panics = Vec::new();
    let mut seed = 0;
    while (seed < 20 || Instant::now() < deadline) && panics.len() < 10 {
        shell("rm -rf out && cp -RP sound out");
        let random = &mut ChaCha8Rng::seed_from_u64(seed);
        let [mut manifest, mut state] = [MANIFEST, &format!("out/current/{STATE}")]
            .map(|name| serde_json::from_str::<Value>(&agency.read(name)).unwrap());
        let spoils_state = random.random_bool(0.6);
        (0..random.random_range(1..4))
            .filter(|_| spoils_state)
            .for_each(|_| spoil(&mut state, random));
        // The checksum is made to fit, or the state would never be parsed.
        let state = state.to_string();
        manifest["files"][STATE] = json!({"bytes": state.len(), "checksum": blake3::hash(state.as_bytes()).to_hex()[..16]});
        (0..random.random_range(1..4))
            .filter(|_| !spoils_state)
            .for_each(|_| spoil(&mut manifest, random));
        agency.write(MANIFEST, manifest.to_string()).write(&format!("out/current/{STATE}"), state);
        let route = ["route", PIPELINE, "--from", "A", "--to", "I", "--at", "08:00"];
        for command in [&["status", PIPELINE][..], &route, &["run", PIPELINE]] {
            let output = agency.command(command).env("RUST_BACKTRACE", "0").output().unwrap();
            if !matches!(output.status.code(), Some(0 | 1)) {
                panics.push(format!(
                    "seed {seed}, {}: {}",
                    command[0],
                    String::from_utf8_lossy(&output.stderr)
                ));
            }
        }
        seed += 1;
    }
    println!("stored state: {seed} rounds");
    assert!(panics.is_empty(), "{}", panics.join("\n"));
}
