//! The manual holds: its guides work as pasted, and its links lead somewhere.

use std::io::{BufRead, BufReader};
use std::path::{Path, PathBuf};
use std::process::{Command, Stdio};
use std::{env, fs};

use crate::common::server::Server;
use crate::common::{Agency, files_under};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
/// In what a block prints, it stands for any lines, or for a part of one.
const ELLIPSIS: char = '…';
/// The pipeline file that the guides' blocks of TOML are for.
const SETTINGS: &str = "city/pipeline.toml";
/// How a guide starts a request to its server.
const CURL: &str = "curl 'http://127.0.0.1:8080";

/// Each fenced block's language and text.
fn blocks(page: &str) -> Vec<(&str, &str)> {
    let fenced = page.split("```").skip(1).step_by(2);
    fenced.map(|block| block.split_once('\n').unwrap()).collect()
}

/// What a shell prints, warnings too.
fn paste(agency: &Agency, commands: &str) -> String {
    let binary = Path::new(env!("CARGO_BIN_EXE_elbowroom"));
    let path = format!("{}:{}", binary.parent().unwrap().display(), env::var("PATH").unwrap());
    let output = Command::new("sh")
        .args(["-ec", &format!("exec 2>&1\n{commands}")])
        .current_dir(agency.path(""))
        .env("PATH", path)
        .env_remove("ELBOWROOM_CARD_KEY")
        .output()
        .unwrap();
    let printed = String::from_utf8(output.stdout).unwrap();
    assert!(output.status.success(), "{commands}\n{printed}");
    printed
}

/// The first line that is shown, but not printed at its place.
fn first_untrue<'a>(shown: &'a str, printed: &str) -> Option<&'a str> {
    let mut printed = printed.lines().map(str::trim_end);
    let mut may_skip = false;
    for line in shown.lines() {
        if line.trim().chars().eq([ELLIPSIS]) {
            may_skip = true;
            continue;
        }
        let is_same = |other: &str| match line.split_once(ELLIPSIS) {
            Some((start, end)) => other.starts_with(start) && other.ends_with(end),
            None => other == line,
        };
        let is_found =
            if may_skip { printed.any(is_same) } else { printed.next().is_some_and(is_same) };
        if !is_found {
            return Some(line);
        }
        may_skip = false;
    }
    (!may_skip && printed.next().is_some()).then_some("the end")
}

/// Starts a guide's server on a free port, so that tests can run side by side.
fn serve(agency: &Agency, command: &str) -> Server {
    let mut arguments: Vec<&str> = command.split_whitespace().skip(1).collect();
    arguments.extend(["--listen", "127.0.0.1:0"]);
    let process = agency.command(&arguments).stdout(Stdio::piped()).spawn().unwrap();
    let mut server = Server { process, address: String::new() };
    let mut line = String::new();
    BufReader::new(server.process.stdout.take().unwrap()).read_line(&mut line).unwrap();
    server.address = line.split('/').nth(2).expect("the server prints its address").to_owned();
    server
}

/// What a guide's `curl` prints. The request is made here, so that the tests need no curl.
fn fetch(server: &Server, command: &str) -> String {
    let (target, _flags) = command.strip_prefix(CURL).unwrap().split_once('\'').unwrap();
    let reply = server.get(target);
    assert_eq!(reply.status, 200, "{command}\n{}", reply.text());
    reply.text()
}

/// Adds the keys of one table to the pipeline file, under its header if the file has that already.
fn add_settings(agency: &Agency, table: &str) {
    let settings = agency.read(SETTINGS);
    let header = format!("\n{}\n", table.lines().next().unwrap());
    let (before, after) = settings.split_once(&header).unwrap_or((settings.as_str(), ""));
    agency.write(SETTINGS, format!("{before}\n{table}{after}"));
}

/// Does a guide's numbered steps in order, and returns how many outputs they show.
fn follow(agency: &Agency, guide: &str) -> usize {
    let page = fs::read_to_string(format!("{PROJECT}/docs/guides/{guide}.md")).unwrap();
    let is_step = |section: &&str| section.starts_with(|first: char| first.is_ascii_digit());
    let mut server = None;
    let mut printed = String::new();
    let mut outputs = 0;
    for (language, text) in page.split("\n## ").filter(is_step).flat_map(blocks) {
        match language {
            "sh" if text.starts_with("elbowroom serve") => server = Some(serve(agency, text)),
            "sh" if text.starts_with(CURL) => printed = fetch(server.as_ref().unwrap(), text),
            "sh" => printed = paste(agency, text),
            "toml" => add_settings(agency, text),
            "text" => {
                assert_eq!(first_untrue(text, &printed), None, "{guide} printed:\n{printed}");
                outputs += 1;
            }
            _ => panic!("a block of {language:?} cannot be pasted"),
        }
    }
    outputs
}

#[test]
#[ignore = "a whole city, for `make test-release`"]
fn the_guides_to_setting_up_and_running_nightly_print_what_they_show() {
    let agency = Agency::new();
    assert!(follow(&agency, "set-up") >= 5);
    assert!(follow(&agency, "run-nightly") >= 4);
}

#[test]
#[ignore = "a whole city, for `make test-release`"]
fn the_guides_for_planners_and_riders_print_what_they_show() {
    let agency = Agency::new();
    // Both guides begin with this command, which is the slowest of them.
    paste(&agency, "elbowroom demo city --today 2024-05-15");
    assert!(follow(&agency, "answer-planners") >= 5);
    assert!(follow(&agency, "serve-riders") >= 3);
}

#[test]
fn a_line_that_is_not_printed_is_noticed() {
    let printed = "one\ntwo in 3 s\nthree\nfour\n";
    assert_eq!(first_untrue("one\ntwo in…\n…\nfour", printed), None);
    assert_eq!(first_untrue("one\nthree\n…", printed), Some("three"));
    assert_eq!(first_untrue("…\nthree", printed), Some("the end"));
    assert_eq!(first_untrue("one\ntwo in … s\n…", printed), None);
    assert_eq!(first_untrue("one\ntwo in … min\n…", printed), Some("two in … min"));
}

fn pages() -> Vec<PathBuf> {
    let mut pages = files_under(&Path::new(PROJECT).join("docs"));
    pages.retain(|path| path.extension().is_some_and(|ending| ending == "md"));
    pages.push(Path::new(PROJECT).join("README.md"));
    pages
}

/// A page without its fenced blocks.
fn prose(path: &Path) -> String {
    fs::read_to_string(path).unwrap().split("```").step_by(2).collect()
}

/// As GitHub makes them from the headings.
fn anchors(path: &Path) -> Vec<String> {
    let anchor = |heading: &str| {
        let words = heading.trim_start_matches('#').trim().to_lowercase().replace(' ', "-");
        words.chars().filter(|&letter| letter.is_alphanumeric() || "-_".contains(letter)).collect()
    };
    prose(path).lines().filter(|line| line.starts_with('#')).map(anchor).collect()
}

#[test]
fn every_link_leads_to_a_file_and_a_heading() {
    let mut broken = Vec::new();
    for page in pages() {
        let text = prose(&page);
        let links = text.split("](").skip(1).map(|rest| rest.split_once(')').unwrap().0);
        for link in links.filter(|link| !link.starts_with("http")) {
            let (file, anchor) = link.split_once('#').unwrap_or((link, ""));
            let target = if file.is_empty() { page.clone() } else { page.with_file_name(file) };
            let has_anchor = || anchor.is_empty() || anchors(&target).contains(&anchor.to_owned());
            if !(target.exists() && has_anchor()) {
                broken.push(format!("{}: {link}", page.display()));
            }
        }
    }
    assert!(broken.is_empty(), "{}", broken.join("\n"));
}

#[test]
fn the_readme_lists_every_page() {
    let readme = prose(&Path::new(PROJECT).join("README.md"));
    for page in pages().iter().filter(|page| !page.ends_with("README.md")) {
        let link = format!("]({})", page.strip_prefix(PROJECT).unwrap().display());
        assert!(readme.contains(&link), "{link}");
    }
}
