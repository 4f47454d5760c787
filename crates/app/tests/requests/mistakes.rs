//! A wrong request is refused before any file is read, and names the option at fault.

use std::collections::BTreeSet;
use std::path::Path;

use elbowroom_app::options::{Given, Kind, Options, Value};
use elbowroom_app::{
    City, Fault, InitChoices, MatrixRequest, MatrixTableRequest, Mistake, Places, PlanRequest,
    ReachRequest, Result, RouteRequest, RunChoices, Search, init,
};
use elbowroom_model::spelling::Spelling;

use crate::{blamed, invalid, read};

const ENDS: &str = "from=A to=B";

fn check<S: Options + Search>(options: &str) -> Result<()> {
    read::<S>(options)?.check()
}

/// The OpenAPI document gives the declared ranges, and the router enforces its own.
#[test]
fn a_search_takes_the_declared_range_of_each_option_and_no_more() {
    fn probe<S: Options + Search>(places: &str) -> usize {
        let declared = S::declared();
        let names = BTreeSet::from_iter(declared.iter().map(|option| option.name));
        assert_eq!(names.len(), declared.len());
        let mut bounds = 0;
        for option in declared {
            let with = |value: &str| check::<S>(&format!("{places} {}={value}", option.name));
            let (least, most) = option.range;
            for (bound, outward) in [(least, -1), (most, 1)] {
                let Some(bound) = bound.map(i64::from) else { continue };
                assert_eq!(with(&bound.to_string()), Ok(()), "{}", option.name);
                assert_eq!(blamed(with(&(bound + outward).to_string())), invalid(option.name));
                bounds += 1;
            }
            if let Kind::OneOf(names) = option.kind {
                names.iter().for_each(|name| assert_eq!(with(name), Ok(())));
            }
            if let Some(default) = &option.default {
                assert_eq!(with(default), Ok(()), "{}", option.name);
            }
            if matches!(option.kind, Kind::Switch | Kind::Integer | Kind::Number | Kind::OneOf(_)) {
                assert_eq!(blamed(with("NaN")), invalid(option.name));
            }
        }
        bounds
    }
    assert_eq!(probe::<RouteRequest>(ENDS), 15);
    assert_eq!(probe::<PlanRequest>(ENDS), 10);
    assert_eq!(probe::<ReachRequest>("from=A"), 8);
    assert_eq!(probe::<MatrixRequest>(""), 8);
}

#[test]
fn each_kind_of_mistake_names_its_option() {
    let plan = |options: &str| blamed(check::<PlanRequest>(options));
    let route = |options: &str| blamed(check::<RouteRequest>(&format!("{ENDS} {options}")));
    assert_eq!(plan("from=A"), ("to".into(), Fault::Missing));
    let (option, fault) = plan("from=A to=B all=true");
    assert_eq!(option, "all");
    assert!(matches!(fault, Fault::Unknown(known) if known.contains(&"max_wait")));
    assert_eq!(plan("from=A to=B at=25:00"), invalid("at"));
    assert_eq!(plan("from=A to=B window=5 modes=bus,kite"), invalid("modes"));
    assert_eq!(
        plan("from=A to=B max_wait=5 ignore_crowding=true"),
        ("ignore_crowding".into(), Fault::ConflictsWith("max_wait"))
    );
    assert_eq!(route("all=true alternatives=2"), invalid("alternatives"));
    assert_eq!(route("all=true algorithm=fuzzy"), invalid("algorithm"));
    assert_eq!(blamed(read::<RunChoices>("threads=0")), invalid("threads"));
    assert_eq!(blamed(read::<RunChoices>("memory_limit=1kB")), invalid("memory_limit"));
    assert_eq!(blamed(read::<InitChoices>("timezone=Berlin")), invalid("timezone"));
    assert_eq!(
        blamed(init(Path::new("nowhere"), InitChoices::default())),
        ("taps".into(), Fault::MissingOneOf(&["counts", "network"]))
    );
}

#[test]
fn a_value_need_not_be_text() {
    let read = |option: &str, value: Value| {
        let ends = [("from", Value::Integer(1 << 60)), ("to", Value::Number(101.0))];
        PlanRequest::read_all(Given::from_iter(ends.into_iter().chain([(option, value)])))
    };
    let request = read("window", Value::Number(30.0)).unwrap();
    assert_eq!((&*request.ends.from, &*request.ends.to), ("1152921504606846976", "101"));
    assert_eq!(request.choices.window, Some(30));
    let lines = Value::List(vec![Value::Integer(5), Value::Text("N1".into())]);
    let avoided = read("avoid_lines", lines.clone()).unwrap().restrictions.avoid_lines;
    assert_eq!(avoided.unwrap(), ["5", "N1"]);
    for wrong in [Value::Number(0.5), Value::Integer(1 << 32), Value::Switch(true), lines] {
        assert_eq!(blamed(read("window", wrong)), invalid("window"));
    }
    assert_eq!(blamed(read("wheelchair", Value::Integer(1))), invalid("wheelchair"));
    let no_modes = read("modes", Value::List(Vec::new())).unwrap();
    assert_eq!(blamed(no_modes.check()), invalid("modes"));
}

#[test]
fn a_size_has_decimal_or_binary_units() {
    for (text, bytes) in [("512MB", 512e6), ("2GiB", 2.0 * 1024_f64.powi(3)), ("1500000", 1.5e6)] {
        let limit = read::<RunChoices>(&format!("memory_limit={text}")).unwrap().memory_limit;
        assert_eq!(limit.map(u64::from), Some(bytes as u64));
    }
}

#[test]
fn a_matrix_needs_a_known_ending_and_distinct_columns() {
    let write = |count: &[&str], output: &str| {
        let request = MatrixTableRequest {
            from: Places::file("homes.csv".into()),
            to: Places::file("jobs.csv".into()),
            count: count.iter().map(|&column| column.to_owned()).collect(),
            search: MatrixRequest::default(),
        };
        blamed(City::new("nowhere.toml").write_matrix(&request, Path::new(output)))
    };
    assert_eq!(write(&[], "times.txt"), invalid("output"));
    assert_eq!(write(&["jobs", "jobs"], "times.csv"), invalid("count"));
    assert_eq!(write(&["from_id"], "times.csv"), invalid("count"));
}

#[cfg(feature = "sql")]
#[test]
fn an_export_refuses_an_option_that_it_would_ignore() {
    use elbowroom_app::{ExportFormat, ExportRequest};
    let export = |format, options: &str| {
        let request = ExportRequest { format, to: "out".into(), choices: read(options).unwrap() };
        blamed(City::new("nowhere.toml").export(&request))
    };
    let misplaced = |option: &str| (option.to_owned(), Fault::DoesNotApplyTo("format"));
    assert_eq!(export(ExportFormat::Geojson, "band=08:00 since=2024-05-06"), misplaced("since"));
    assert_eq!(export(ExportFormat::Report, "title=A min_count=2"), misplaced("min_count"));
    assert_eq!(export(ExportFormat::Od, "zone_id=name"), ("zone_id".into(), Fault::Needs("zones")));
}

#[test]
fn each_adapter_spells_the_names_and_leaves_the_value_alone() {
    let spellings = [Spelling::Flags, Spelling::Keywords, Spelling::Parameters];
    let conflict = Mistake::new("zone_id", Fault::Needs("from"));
    assert_eq!(
        spellings.map(|spelling| conflict.spelt(spelling)),
        ["--zone-id needs --from", "zone_id= needs from_=", "zone_id needs from"]
    );
    let quoting = Mistake::invalid("max_wait", "not --date or max_wait");
    assert!(spellings.iter().all(|&way| quoting.spelt(way).ends_with("not --date or max_wait")));
}

/// Python's callers get these messages too, so they must name options through `model::spelling`.
#[test]
fn no_message_of_a_lower_crate_has_a_flag_written_out() {
    fn lines_with_flags(path: &Path) -> Vec<String> {
        if let Ok(entries) = path.read_dir() {
            return entries.flat_map(|entry| lines_with_flags(&entry.unwrap().path())).collect();
        }
        // Python has no `withdraw`.
        if path.extension().is_none_or(|ending| ending != "rs") || path.ends_with("withdraw.rs") {
            return Vec::new();
        }
        let has_flag = |line: &&str| {
            let mut ends = line.split("--").skip(1);
            !line.trim().starts_with("//")
                && ends.any(|end| end.starts_with(|letter: char| letter.is_ascii_lowercase()))
        };
        let source = std::fs::read_to_string(path).unwrap();
        source.lines().filter(has_flag).map(|line| format!("{}: {line}", path.display())).collect()
    }
    let crates = Path::new(env!("CARGO_MANIFEST_DIR")).parent().unwrap();
    let lower = ["etl", "evaluate", "export", "input", "planning", "scenario", "sql", "store"];
    let found = lower.map(|name| lines_with_flags(&crates.join(name).join("src"))).concat();
    assert_eq!(found, [""; 0]);
}
