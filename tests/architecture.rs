//! Data flows one way, and each crate knows only what it must.

use std::collections::BTreeSet;
use std::fs;

/// A crate's dependencies among Elbowroom's own crates, and DataFusion.
fn dependencies(name: &str) -> BTreeSet<String> {
    let manifest =
        fs::read_to_string(format!("{}/crates/{name}/Cargo.toml", env!("CARGO_MANIFEST_DIR")))
            .unwrap();
    let names = manifest.lines().filter_map(|line| line.split(['.', ' ']).next());
    names
        .filter_map(|name| {
            name.strip_prefix("elbowroom-").or((name == "datafusion").then_some(name))
        })
        .map(str::to_owned)
        .collect()
}

#[test]
fn crates_depend_only_on_what_the_architecture_allows() {
    let allowed: [(&str, &[&str]); 9] = [
        ("model", &[]),
        ("store", &["model"]),
        ("input", &["model"]),
        ("sql", &["model", "store", "datafusion"]),
        ("etl", &["model", "store", "input"]),
        ("router", &["model", "store"]),
        ("server", &["model", "store", "router"]),
        ("analysis", &["model", "store", "input", "etl", "sql"]),
        ("sim", &["model", "store"]),
    ];
    for (name, allowed) in allowed {
        assert_eq!(
            dependencies(name),
            allowed.iter().map(|&name| name.to_owned()).collect(),
            "{name}"
        );
    }
}
