//! The manual holds: its tutorial works as pasted, and its links lead somewhere.

use std::path::{Path, PathBuf};
use std::process::Command;
use std::{env, fs};

use crate::common::{Agency, files_under};

const PROJECT: &str = env!("CARGO_MANIFEST_DIR");
/// In what a block prints, it stands for any lines, or for the rest of one.
const ELLIPSIS: char = '…';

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
        let is_same = |other: &str| match line.strip_suffix(ELLIPSIS) {
            Some(start) => other.starts_with(start),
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

/// Pastes a page's commands in order, and returns how many outputs it shows.
fn follow(page: &str) -> usize {
    let agency = Agency::new();
    let mut printed = String::new();
    let mut outputs = 0;
    for (language, text) in blocks(page) {
        match language {
            "sh" => printed = paste(&agency, text),
            "text" => {
                assert_eq!(first_untrue(text, &printed), None, "it printed:\n{printed}");
                outputs += 1;
            }
            _ => panic!("a block of {language:?} cannot be pasted"),
        }
    }
    outputs
}

#[test]
fn the_tutorial_prints_what_it_shows() {
    let page = fs::read_to_string(format!("{PROJECT}/docs/tutorial.md")).unwrap();
    let (_install, steps) = page.split_once("\n## 1.").unwrap();
    assert!(follow(steps) >= 6);
}

#[test]
fn a_line_that_is_not_printed_is_noticed() {
    let printed = "one\ntwo in 3 s\nthree\nfour\n";
    assert_eq!(first_untrue("one\ntwo in…\n…\nfour", printed), None);
    assert_eq!(first_untrue("one\nthree\n…", printed), Some("three"));
    assert_eq!(first_untrue("…\nthree", printed), Some("the end"));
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
