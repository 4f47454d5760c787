//! Spellings of times. The zone is Europe/Berlin, and results are in UTC.

use chrono::{DateTime, TimeZone};
use elbowroom_input::{InitRequest, draft_pipeline};
use elbowroom_model::Timezone;

use crate::{Folder, assert_mentions, refusal, taps};

const TWO_COLUMNS: &str = "columns.time = ['date', 'time']";

fn file(header: &str, cells: &[&str]) -> String {
    cells.iter().fold(format!("{header}|stop_id\n"), |text, cell| text + cell + "|A\n")
}

fn times(header: &str, cells: &[&str], settings: &str) -> Vec<String> {
    let lines = taps(file(header, cells), settings).lines.into_iter();
    lines.map(|line| line.trim_end_matches(" A").to_owned()).collect()
}

#[test]
fn the_usual_spellings_give_one_instant() {
    let spellings = [
        "2019-11-27 18:05:00",
        "2019-11-27T18:05:00.999",
        "2019-11-27 18:05",
        "2019/11/27 6:05 PM",
        "2019-11-27T17:05:00Z",
        "2019-11-27 17:05:00 UTC",
        "2019-11-27T22:35:00+05:30",
        "2019-11-27T12:05:00-0500",
        "2019-11-27 14:05:00-03",
        "2019-11-27 20:05 GMT+3",
        "2019-11-27T18:05:00+01:00[Europe/Berlin]",
        "2019-11-27 18:05:00 CET",
        "2019-11-27-18.05.00.000000",
        "2019-11-26 42:05:00",
        "27.11.2019 18:05",
        "27/11/2019, 6:05:00 p. m.",
        "11/27/2019 6:05\u{202f}PM",
        "11/27/19 18:05",
        "18:05 27/11/2019",
        "27-NOV-19 06.05.00.000000 PM",
        "27NOV2019:18:05:00",
        "November 27th, 2019 at 6:05pm",
        "Wed, 27 Nov 2019 17:05:00 GMT",
        "Wed Nov 27 18:05:00 2019",
        "27 de noviembre de 2019 18:05",
        "27 Kasım 2019 18h05",
        "2019年11月27日 下午6:05",
        "２０１９-１１-２７ １８:０５",
        "20191127T180500",
        "20191127 1805",
        "20191127180500",
        "201911271805",
        "1574874300",
        "1574874300.75",
        "1574874300000",
        "1574874300000000",
        "1.5748743000E+09",
        "43796.7534722222",
        "43796,7534722222",
    ];
    for cell in spellings {
        assert_eq!(times("time", &[cell, cell], ""), ["2019-11-27 17:05:00"; 2], "{cell}");
    }
}

#[test]
fn noon_midnight_and_old_clocks_are_taken_at_their_word() {
    let cells =
        ["2019-11-27 12:10 AM", "2019-11-27 12:10 PM", "2019-11-27 24:00", "1900-01-01 17:59:39"];
    let expected = [
        "2019-11-26 23:10:00",
        "2019-11-27 11:10:00",
        "2019-11-27 23:00:00",
        "1900-01-01 16:59:39",
    ];
    assert_eq!(times("time", &cells, ""), expected);
    assert_eq!(times("time", &["2019112718"], ""), ["2019-11-27 17:00:00"]);
}

#[test]
fn an_impossible_time_rejects_its_row() {
    let bad = [
        "2019-02-30 08:00",
        "2019-11-27 08:61",
        "2019-11-27 48:00",
        "2019-11-27 08:00 EST",
        "0000-00-00 00:00:00",
        "1.57487E+09",
        "NULL",
        "8",
        "é",
    ];
    let found = times("time", &[&["2019-11-27 08:00"], &bad[..]].concat(), "");
    assert!(found[1..].iter().all(|line| line.starts_with("bad_time")), "{found:?}");
}

#[test]
fn a_date_column_goes_with_any_time_of_day() {
    let pairs: [(&[&str], &str); 9] = [
        (&["27/11/2019|8"], "07:00:00"),
        (&["27/11/2019|8.0"], "07:00:00"),
        (&["20191127|8:05 AM"], "07:05:00"),
        (&["2019-11-26 00:00:00|32:05:00"], "07:05:00"),
        (&["2019-11-27|1899-12-30 08:05:00"], "07:05:00"),
        (&["43796|0.336805555555"], "07:05:00"),
        (&["2019-11-27|105", "2019-11-27|2359"], "00:05:00"),
        (&["2019-11-27|10005", "2019-11-27|5"], "00:00:05"),
        (&["2019-11-27|3605", "2019-11-27|86399"], "00:00:05"),
    ];
    for (cells, expected) in pairs {
        assert_eq!(
            times("date|time", cells, TWO_COLUMNS)[0],
            format!("2019-11-27 {expected}"),
            "{cells:?}"
        );
    }
}

#[test]
fn half_a_time_is_an_error_that_shows_the_mapping() {
    for cells in ["2019-11-27|08:00", "08:00|2019-11-27"] {
        assert_mentions(&refusal(file("date|time", &[cells]), ""), &["time = [", "[taps.columns]"]);
    }
}

#[test]
fn the_whole_file_settles_the_order_of_day_and_month() {
    let mut cells = vec!["03/04/2019 08:00"; 150_000];
    assert_mentions(&refusal(file("time", &cells[..2]), ""), &["row 2", "date_order"]);
    assert_eq!(times("time", &cells[..1], "date_order = 'dmy'"), ["2019-04-03 06:00:00"]);
    cells.push("03/14/2019 08:00");
    assert_eq!(times("time", &cells, "")[0], "2019-03-04 07:00:00");
    assert_eq!(times("time", &["04/04/2019 08:00"], ""), ["2019-04-04 06:00:00"]);
    assert_eq!(times("time", &["19/04/03 08:00"], "date_order = 'ymd'"), ["2019-04-03 06:00:00"]);
    let mixed = file("time", &["13/04/2019 08:00", "04/14/2019 08:00"]);
    assert_mentions(&refusal(mixed, ""), &["row 3", "opposite"]);
}

#[test]
fn a_format_reads_what_nothing_else_does() {
    assert_mentions(
        &refusal(file("time", &["331.2019/18"]), ""),
        &["`###.####/##`", "time_format"],
    );
    assert_eq!(
        times("time", &["331.2019/18"], "time_format = '%j.%Y/%H'"),
        ["2019-11-27 17:00:00"]
    );
}

#[test]
fn the_hours_around_a_clock_change_are_counted() {
    let cells = ["2019-10-27 02:30", "2019-10-27 02:30 CET", "2019-03-31 02:30"];
    assert_eq!(
        times("time", &cells, ""),
        ["2019-10-27 00:30:00", "2019-10-27 01:30:00", "2019-03-31 01:30:00"]
    );
    let warnings = taps(file("time", &cells), "").warnings;
    assert_mentions(
        &warnings,
        &["1 row in the hour that repeats", "1 row in the hour that the clocks skip"],
    );
}

#[test]
fn a_year_of_times_agrees_with_chrono() {
    let instants = (1_546_300_800..1_577_836_800).step_by(2_999);
    let local = instants.map(|time| {
        DateTime::from_timestamp(time, 0)
            .unwrap()
            .with_timezone(&Timezone::named("Europe/Berlin").unwrap())
    });
    let local: Vec<_> = local.map(|time| time.naive_local()).collect();
    let first_pass = |time| {
        Timezone::named("Europe/Berlin")
            .unwrap()
            .from_local_datetime(time)
            .earliest()
            .unwrap()
            .naive_utc()
            .to_string()
    };
    let expected: Vec<_> = local.iter().map(first_pass).collect();
    for format in
        ["%F %T", "%-d.%-m.%Y %-H:%M:%S", "%m/%d/%Y %r", "%e %B %Y %T", "%Y%m%d%H%M%S", "%c"]
    {
        let cells: Vec<_> = local.iter().map(|time| time.format(format).to_string()).collect();
        let found = times("time", &cells.iter().map(String::as_str).collect::<Vec<_>>(), "");
        assert_eq!(
            found.iter().zip(&expected).find(|(found, expected)| found != expected),
            None,
            "{format}"
        );
    }
}

#[test]
fn the_night_of_a_service_day_is_on_the_next_date() {
    let settings = format!("{TWO_COLUMNS}\nservice_day_start = '04:00'");
    let cells = ["2019-11-27|00:20", "2019-11-27|03:59", "2019-11-27|04:00"];
    let expected = ["2019-11-27 23:20:00", "2019-11-28 02:59:00", "2019-11-27 03:00:00"];
    assert_eq!(times("date|time", &cells, &settings), expected);
    let by_format = format!("{settings}\ntime_format = '%Y-%m-%d %H:%M'");
    assert_eq!(times("date|time", &cells, &by_format), expected);
    assert_eq!(times("date|time", &["2019-11-27|24:20"], &settings), expected[..1]);
    for end in ["'end'", "['date', 'end']"] {
        let settings = format!("{settings}\ncolumns.alight_time = {end}");
        let rides = ["2019-11-27|23:55|00:05", "2019-11-27|00:20|00:30", "2019-11-27|03:55|04:05"];
        for line in times("date|time|end", &rides, &settings) {
            assert_mentions(&line, &[" 600s"]);
        }
    }

    let no_time = refusal("", &format!("{TWO_COLUMNS}\nservice_day_start = true"));
    assert_mentions(&no_time, &["service_day_start", "23:59"]);
}

#[test]
fn a_date_named_as_a_service_day_is_read_so_and_drafted() {
    let night = file("OperatingDay|clock", &["2019-11-27|22:10:00", "2019-11-27|00:20:00"]);
    let unwrapped = format!("{night}2019-11-27|24:20:00|A\n");
    let columns = "columns.time = ['OperatingDay', 'clock']";
    assert_mentions(&taps(&night, columns).warnings, &["1 row", "service_day_start"]);
    assert_eq!(taps(&night, &format!("{columns}\nservice_day_start = '00:00'")).warnings, "");
    assert_eq!(taps(&unwrapped, columns).warnings, "");
    assert_eq!(taps(&night, columns).lines[1], "2019-11-27 23:20:00 A");
    assert_eq!(taps(&unwrapped, columns).lines[1], "2019-11-26 23:20:00 A");
    let unnamed =
        taps(night.replace("OperatingDay", "date"), &columns.replace("OperatingDay", "date"));
    assert_mentions(&unnamed.warnings, &["If the date is a service day"]);
    let draft = |text: &str| {
        let folder = Folder::new();
        let export = folder.write("taps.csv", text);
        let request = InitRequest {
            path: export.with_file_name("pipeline.toml"),
            taps: vec![export],
            positions: Vec::new(),
            counts: Vec::new(),
            networks: Vec::new(),
            streets: None,
            vehicles: None,
            timezone: Timezone::named("Europe/Berlin"),
        };
        draft_pipeline(&request).unwrap().text
    };
    assert_mentions(&draft(&night), &["service_day_start = \"03:00\""]);
    assert_mentions(&draft(&unwrapped), &["service_day_start = \"00:00\""]);
    assert!(!draft(&night.replace("OperatingDay", "date")).contains("service_day_start"));
}

#[test]
fn a_time_of_day_may_be_written_as_a_duration() {
    let cells = [
        "2019-11-27|PT8H5M",
        "2019-11-27|0 days 08:05:00",
        "2019-11-26|1 day, 8:05:00",
        "2019-11-26|P1DT8H5M0.5S",
    ];
    assert_eq!(times("date|time", &cells, TWO_COLUMNS), ["2019-11-27 07:05:00"; 4]);
}
