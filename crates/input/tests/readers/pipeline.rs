//! The pipeline file.

use elbowroom_input::Pipeline;

use crate::{Folder, START, assert_mentions};

fn refusal(settings: &str) -> String {
    Folder::new().pipeline(settings).unwrap_err().to_string()
}

#[test]
fn what_is_left_out_has_its_default() {
    let pipeline = Folder::new().pipeline("").unwrap();
    let Pipeline { profile, inference, vehicles, .. } = &pipeline;
    assert_eq!(
        (profile.window_days, profile.assumed_occupancy, profile.calendar.bands.len()),
        (28, None, 6)
    );
    assert_eq!(
        (inference.history_days, vehicles.default_capacity, pipeline.keep_snapshots),
        (7, 90.0, 3)
    );
    assert_eq!(pipeline.name_of(&pipeline.privacy.key_file), "out.key");
}

#[test]
fn an_unknown_key_gets_its_line_and_the_nearest_known_one() {
    assert_mentions(&refusal("[walking]\nradius_meters = 1"), &["line 6", "`radius_metres`?"]);
    assert_mentions(&refusal("[tap]\nfiles = 'x'"), &["line 5", "`taps`?"]);
    assert_mentions(&refusal("[taps]\nfiles = 'x'\ncolumns.card = 'c'"), &["line 7", "`card_id`?"]);
    assert_mentions(&refusal("output = 'x'"), &["`output` belongs at the top"]);
}

#[test]
fn a_wrong_value_is_named_with_what_would_do() {
    let cases = [
        ("[walking]\nradius_metres = nan", "from 0 to 5000"),
        ("[walking]\nradius_metres = 1e9", "from 0 to 5000"),
        ("[degrees]\naggregate = 'median'", "\"max\", \"mean\""),
        ("[profile]\nwindow_days = 2.5", "whole number"),
        ("[profile]\nbands = ['07:00', '7:00']", "07:00 twice"),
        ("[profile]\nbands = ['24:00']", "23:59"),
        ("[profile]\nbands = []", "1 to 96"),
        ("[profile]\nholidays = ['25-12-19']", "2019-12-25"),
        ("[calendar]\nweekend = ['friday', 'caturday']", "\"saturday\""),
        ("[calendar]\nweekend = ['friday', 'Friday']", "twice"),
        ("[calendar]\nworking_days = ['2024-05-02..2024-05-01']", "ends before"),
        ("[calendar]\nholidays = ['2024-05-02..2999-05-01']", "a year"),
        ("[calendar]\nseasons = { a = '2024-05-01..2024-05-09', b = '2024-05-09' }", "one season"),
        ("[calendar]\nsaturdays = '2024-05-01'\nholidays = 2024-05-01", "another list"),
        ("\nfeed_timezone = 'UTC'", "no feed"),
        ("[privacy]\nkey_file = 'x/../out/key'", "outside `output`"),
        ("[snapshots]\nkeep = 0", "from 1"),
        ("[loads]\nline_scale = { red = -1 }", "loads.line_scale.red"),
        ("[vehicles]\nencoding = 'klingon'", "an encoding"),
        ("[taps]\nfiles = \"C:\\data\\x\"", "single quotes"),
    ];
    for (settings, advice) in cases {
        assert_mentions(&refusal(settings), &["pipeline.toml, line 6", advice]);
    }
    let top = |from, to| {
        Pipeline::read(&Folder::new().write("p", START.replace(from, to))).unwrap_err().to_string()
    };
    assert_mentions(&top("Europe/Berlin", "Berlin"), &["line 1", "`Europe/Berlin`?"]);
    assert_mentions(&top("timezone", "#"), &["`timezone` is missing"]);
    assert_mentions(&top("tables", "#"), &["exactly one"]);
}

#[test]
fn bands_are_sorted_and_a_windows_editor_does_no_harm() {
    let text = format!(
        "\u{feff}{START}[profile]\nbands = ['16:00', '6:30']\nholidays = [2019-12-25, '2019-01-01']\n"
    );
    let utf16 = text.replace('\n', "\r\n").encode_utf16().flat_map(u16::to_le_bytes).collect();
    for bytes in [utf16, text.into_bytes()] {
        let calendar = Pipeline::read(&Folder::new().write("p", bytes)).unwrap().profile.calendar;
        assert_eq!(
            format!("{:?} {:?}", calendar.bands, calendar.holidays),
            "[06:30:00, 16:00:00] [2019-01-01, 2019-12-25]"
        );
    }
}

#[test]
fn globs_find_exports_and_nothing_else() {
    let folder = Folder::new();
    let names =
        ["a.csv", "B.CSV", ".a.csv", "~$a.csv", "c.csv.part", "old/2019/d.csv", "e [1].txt"];
    names.iter().for_each(|name| _ = folder.write(&format!("city [*]/raw/{name}"), ""));
    let files = |globs: &str| {
        let text = format!("{START}[taps]\nfiles = {globs}");
        let pipeline = Pipeline::read(&folder.write("city [*]/p.toml", text)).unwrap();
        let files = pipeline.taps[0].files().unwrap();
        files.iter().map(|file| pipeline.name_of(file)).collect::<Vec<_>>().join(" ")
    };
    assert_eq!(files("['raw/*.csv*', './raw/a.csv', 'none/*']"), "raw/B.CSV raw/a.csv");
    assert_eq!(files("'raw/**/[a-d].csv'"), "raw/B.CSV raw/a.csv raw/old/2019/d.csv");
    assert_eq!(files("'raw'"), "raw/B.CSV raw/a.csv raw/e [1].txt");
    assert_eq!(files("'raw/e [1].txt'"), "raw/e [1].txt");
}

#[test]
fn ids_come_from_a_table_or_a_file_and_leave_the_reading_alone() {
    let folder = Folder::new();
    folder.write("ids.csv", "From;To\n16033.0;63\n");
    let source = |more: &str| {
        folder.pipeline(&format!("[taps]\nfiles = 'x'\n{more}")).unwrap().taps.remove(0)
    };
    let mapped =
        source("settle_seconds = 5\nids = { line_id = { 'Tm 11' = 11 }, vehicle_id = 'ids.csv' }");
    let maps = mapped.id_maps().unwrap();
    assert_eq!([&maps.line_id["Tm 11"], &maps.vehicle_id["16033"]], ["11", "63"]);
    assert_eq!(mapped.reading_fingerprint(), source("").reading_fingerprint());
    for setting in
        ["date_order = 'dmy'", "columns.card_id = 'c'", "kinds.exit = 'o'", "encoding = 'gbk'"]
    {
        assert_ne!(source(setting).reading_fingerprint(), source("").reading_fingerprint());
    }
}
