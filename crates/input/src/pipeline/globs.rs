//! Finds the files that a glob names.

use std::fs;
use std::io::ErrorKind;
use std::path::{Path, PathBuf};

use elbowroom_model::{Context, Result};
use glob::{MatchOptions, Pattern};

use crate::table::is_clutter;

/// Only `glob` is a pattern: brackets and stars in `folder` are part of its name. A folder that
/// the glob names outright stands for the files in it.
pub(crate) fn matching_files(folder: &Path, glob: &Path) -> Result<Vec<PathBuf>> {
    let steps: Vec<_> = glob.components().map(|step| Path::new(step.as_os_str())).collect();
    let mut found = Vec::new();
    if or_here(&folder.join(glob)).is_dir() {
        descend(&folder.join(glob), &[Path::new("*")], &mut found)?;
    } else {
        descend(folder, &steps, &mut found)?;
    }
    found.retain(|path| path.is_file());
    found.sort();
    Ok(found)
}

/// The files and the folders that a glob matches.
pub(crate) fn matching_paths(glob: &Path) -> Result<Vec<PathBuf>> {
    let steps: Vec<_> = glob.components().map(|step| Path::new(step.as_os_str())).collect();
    let mut found = Vec::new();
    descend(Path::new(""), &steps, &mut found)?;
    found.sort();
    found.dedup();
    Ok(found)
}

pub(crate) fn has_wildcard(path: &Path) -> bool {
    path.to_string_lossy().contains(['*', '?', '['])
}

pub(super) fn or_here(folder: &Path) -> &Path {
    if folder.as_os_str().is_empty() { Path::new(".") } else { folder }
}

fn descend(at: &Path, steps: &[&Path], found: &mut Vec<PathBuf>) -> Result<()> {
    let Some((&step, rest)) = steps.split_first() else {
        found.extend(at.exists().then(|| at.to_owned()));
        return Ok(());
    };
    let text = step.to_string_lossy();
    if !has_wildcard(step) || at.join(step).exists() {
        return descend(&at.join(step), rest, found);
    }
    if text == "**" {
        descend(at, if rest.is_empty() { &steps[..0] } else { rest }, found)?;
        for child in children(at)? {
            // Links to folders could lead in a circle.
            if !(child.is_symlink() && child.is_dir()) {
                descend(&child, steps, found)?;
            }
        }
        return Ok(());
    }
    // `*.csv` must not quietly pass over the night that came as `TAPS.CSV`.
    let options = MatchOptions { case_sensitive: false, ..MatchOptions::new() };
    let pattern = Pattern::new(&text).context(&format!("the glob `{text}`"))?;
    for child in children(at)? {
        let name = child.file_name().unwrap_or_default().to_string_lossy();
        if pattern.matches_with(&name, options) {
            descend(&child, rest, found)?;
        }
    }
    Ok(())
}

fn children(folder: &Path) -> Result<Vec<PathBuf>> {
    let entries = match fs::read_dir(or_here(folder)) {
        Err(error) if matches!(error.kind(), ErrorKind::NotFound | ErrorKind::NotADirectory) => {
            return Ok(Vec::new());
        }
        entries => entries.in_file(folder)?,
    };
    let mut children = Vec::new();
    for entry in entries {
        let name = entry.in_file(folder)?.file_name();
        if !is_clutter(&name.to_string_lossy()) {
            children.push(folder.join(name));
        }
    }
    Ok(children)
}
