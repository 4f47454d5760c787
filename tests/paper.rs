//! The paper's example, its Fig. 14 and Table 3, and the graphs of its section 2.

use crate::common::{Agency, PIPELINE, assert_mentions, data};
use serde_json::{Value, json};

/// The repository's own pipeline file, run in a scratch folder.
fn example() -> Agency {
    let agency = Agency::new();
    for name in ["paper-example.toml", "paper-example/stops.csv", "paper-example/lines.csv"] {
        let original = format!("{}/pipelines/{name}", env!("CARGO_MANIFEST_DIR"));
        agency.write(&format!("pipelines/{name}"), std::fs::read(original).unwrap());
    }
    agency.ok(&["run", EXAMPLE]);
    agency
}

const EXAMPLE: &str = "pipelines/paper-example.toml";

fn items(list: &Value) -> impl Iterator<Item = &Value> {
    list.as_array().unwrap().iter()
}

fn figures(answer: &Value) -> Value {
    let of =
        |route: &Value| ["cost", "length", "transfers", "degree"].map(|name| route[name].clone());
    json!(items(&answer["routes"]).map(of).collect::<Vec<_>>())
}

#[test]
fn the_example_has_three_routes() {
    let agency = example();
    let ask = |flags: &[&str]| {
        agency.json(
            &[&["route", EXAMPLE, "--from", "1", "--to", "18", "--length", "metres"], flags]
                .concat(),
        )
    };
    let all = ask(&["--all"]);
    assert_eq!(figures(&all), json!([[72.0, 62, 1, 1.0], [74.0, 56, 1, 0.6], [77.0, 69, 0, 0.6]]));
    let path = items(&all["routes"][0]["legs"]).flat_map(|leg| items(&leg["path"]).skip(1));
    assert_eq!(path.map(|at| &at["stop_id"]).collect::<Vec<_>>(), ["4", "7", "11", "17", "18"]);
    assert_eq!(figures(&ask(&[])), json!([[72.0, 62, 1, 1.0]]));
    // The paper's trace computes with c2 = 10, under which its optimum would lose.
    assert_eq!(figures(&ask(&["--comfort-cost", "10"])), json!([[70.0, 56, 1, 0.6]]));
    assert_eq!(figures(&ask(&["--algorithm", "classic"])), json!([[74.0, 56, 1, 0.6]]));
    let dear_transfers = ["--algorithm", "penalty", "--transfer-penalty", "20"];
    assert_eq!(figures(&ask(&dear_transfers)), json!([[77.0, 69, 0, 0.6]]));
}

#[test]
fn fuzzy_prefers_room_and_only_the_heuristics_walk_twice() {
    let settings = "[walking]\nradius_metres = 600\n";
    let agency =
        Agency::with_city("full: K M Z @ 1.0 \n quiet: K Q @ 0.0 \n next: Q Z @ 0.0", settings);
    agency.run();
    let legs = |from, to, flags: &str| {
        let mut arguments = vec!["route", PIPELINE, "--from", from, "--to", to];
        arguments.extend(flags.split(' '));
        agency.json(&arguments)["routes"][0]["legs"].as_array().map(Vec::len)
    };
    // The direct ride costs 2 + p + 0.5 as a sum and 2 + 0.5p as a product; the other, 2 + 2p and 2.
    assert_eq!(legs("K", "Z", "--algorithm penalty --transfer-penalty 0.25"), Some(1));
    assert_eq!(legs("K", "Z", "--algorithm fuzzy --transfer-penalty 0.25"), Some(2));
    assert_eq!(legs("K", "Z", "--algorithm fuzzy"), Some(1));
    assert_eq!(legs("K", "Z", "--algorithm fuzzy --fuzzy-penalty product"), Some(2));
    for (algorithm, walks) in
        [("penalty", Some(2)), ("fuzzy", Some(2)), ("classic", None), ("exact", None)]
    {
        assert_eq!(legs("A", "C", &format!("--algorithm {algorithm}")), walks, "{algorithm}");
    }
}

#[test]
fn compare_repeats_itself_and_draws_its_chart() {
    let agency = example();
    let rows = |seed| {
        let answer = agency.json(&["compare", EXAMPLE, "--seed", seed, "--chart", "chart.svg"]);
        let rows = items(&answer["tables"]).flat_map(|table| items(&table["rows"]));
        rows.map(|row| (row["cost"].as_f64().unwrap(), row["dominated"].as_f64().unwrap()))
            .collect::<Vec<_>>()
    };
    let first = rows("1");
    assert_eq!((first.len(), &first), (24, &rows("1")));
    assert_ne!(first, rows("2"));
    for table in first.chunks(12) {
        let (exact_cost, exact_dominated) = table[11];
        assert!(exact_dominated == 0.0 && table.iter().all(|row| row.0 >= exact_cost), "{table:?}");
    }
    assert!(first[0].1 > 0.0, "a search that is blind to a random M is often dominated");
    assert_mentions(&agency.read("chart.svg"), &["<svg ", "Metres walked", "10, 10", "</svg>"]);
    let text = agency.ok(&["compare", EXAMPLE, "--pairs", "5"]);
    assert_mentions(&text, &["fuzzy (3, 3)", "What avoiding crowds costs", "weekday from 07:00"]);
}

#[test]
fn the_eight_spaces_of_a_small_city() {
    let agency = Agency::with_city("red: A B C \n red: C B A \n blue: B C D \n loop: X Y Z X", "");
    let sizes = |flags: &[&str]| {
        let answer = agency.json(&[&["network", PIPELINE], flags].concat());
        let size = |of: &Value| {
            format!("{} {} {}", of["space"].as_str().unwrap(), of["nodes"], of["edges"])
        };
        items(&answer["spaces"]).map(size).collect::<Vec<_>>()
    };
    assert_eq!(
        sizes(&[]),
        ["L 7 6", "L' 7 7", "P 7 8", "P' 7 9", "B 10 9", "B' 10 13", "C 3 1", "C' 3 2"]
    );
    assert_eq!(sizes(&["--space", "cprime", "--by", "pattern"]), ["C' 4 7"]);
    let statistics = &agency.json(&["network", PIPELINE, "--space", "L"])["spaces"][0];
    assert_eq!(statistics["nodes_by_degree"], json!({"1": 2, "2": 5}));
    assert_eq!((&statistics["components"], &statistics["median_degree"]), (&json!(2), &json!(2.0)));
    let edges = agency.ok(&["network", PIPELINE, "--space", "C'", "--format", "csv"]);
    assert_eq!(edges, "source,target,via\nred,blue,B\nred,blue,C\n");
    agency.exits_with(2, &["network", PIPELINE, "--format", "graphml"]);
}

#[test]
fn names_stay_text_in_a_graphs_files() {
    let agency = Agency::with_city("red: A B", "");
    agency
        .write("network/stops.csv", "stop_id,stop_name,lat,lon\nA,<b>&,50,10\nB,\"=1,2\",51,10\n");
    let written = |format| agency.ok(&["network", PIPELINE, "--space", "L", "--format", format]);
    assert_mentions(&written("graphml"), &["&lt;b&gt;&amp;", r#"<edge source="n0" target="n1">"#]);
    assert_mentions(&written("nodes-csv"), &["B,stop,\"'=1,2\",51,10,1"]);
}

#[test]
#[ignore = "needs ELBOWROOM_TEST_DATA"]
fn izmir_gives_fig_14_and_the_crisp_rows_of_table_3() {
    let agency = Agency::new();
    // The figure's route is the best only on the paper's draw of M, in which its two rides are
    // nearly empty. Counts say so here, and every other line is taken to be full.
    let mut counts = String::from("line_id,vehicle_id,stop_id,time,load\n");
    for (line, stops) in
        [("037", [10358, 10356, 10128, 10068]), ("062", [10072, 10323, 10329, 10415])]
    {
        for (minute, stop) in stops.iter().enumerate() {
            counts += &format!("{line},{line},{stop},2024-05-06T08:0{minute}:00,1\n");
        }
    }
    let settings = format!(
        "timezone = 'Europe/Istanbul'\noutput = 'out'\n[network]\nizmir = '{}'\n\
         [counts]\nfiles = 'counts.csv'\n[profile]\nassumed_occupancy = 1.0\nbands = ['03:00']",
        data("izmir")
    );
    agency.write("counts.csv", counts).write(PIPELINE, settings).run();

    let answer = agency.json(&[
        "route",
        PIPELINE,
        "--from",
        "10358",
        "--to",
        "10415",
        "--at",
        "2024-05-06T08:00",
    ]);
    let [first, walk, second] = &answer["routes"][0]["legs"].as_array().unwrap()[..] else {
        panic!("{answer}")
    };
    assert_eq!((&walk["from_stop_id"], &walk["to_stop_id"]), (&json!("10068"), &json!("10072")));
    assert_eq!(
        (&first["pattern_id"], &first["stops"], &second["stops"]),
        (&json!("037A"), &json!(3), &json!(3))
    );
    assert_eq!((&walk["metres"], &walk["degree"]), (&json!(201.8), &json!(0.798)));
    let lines = [second].into_iter().chain(items(&second["alternatives"]));
    assert_eq!(lines.map(|line| &line["pattern_id"]).collect::<Vec<_>>(), ["062B", "063B", "863B"]);

    let answer = agency.json(&["compare", PIPELINE, "--m", "random"]);
    let crisp = items(&answer["tables"][0]["rows"]).filter(|row| row["algorithm"] == "penalty");
    let printed =
        [(1104.68, 0.59), (1194.22, 0.61), (441.40, 0.63), (366.27, 0.62), (308.98, 0.62)];
    for (row, (metres, degree)) in crisp.zip(printed) {
        // Both are means over only 100 random pairs.
        assert!((row["walk_metres"].as_f64().unwrap() / metres - 1.0).abs() < 0.3, "{row}");
        assert!((row["degree"].as_f64().unwrap() - degree).abs() < 0.045, "{row}");
    }
}
