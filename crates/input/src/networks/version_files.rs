//! Finds the versions of a feed that its paths stand for.

use std::collections::BTreeSet;
use std::fs::File;
use std::io::Read;
use std::path::{Path, PathBuf};
use std::sync::LazyLock;

use chrono::NaiveDate;
use elbowroom_model::{Error, Failure, Result};
use regex::Regex;

use crate::pipeline::{has_wildcard, matching_paths};
use crate::table::entries_of;

/// The files of one feed, as they are now.
pub struct FeedFiles {
    /// Empty if the feed has no name.
    pub feed: String,
    /// Whether they are given as versions. If not, there is one path, whose file may be replaced.
    pub are_versions: bool,
    /// There is at least one.
    pub files: Vec<VersionFile>,
}

/// A zip or a folder.
pub struct VersionFile {
    pub path: PathBuf,
    /// Its name, with any folders that a wildcard matched.
    pub title: String,
}

impl VersionFile {
    fn new(path: PathBuf, folder: &Path) -> Self {
        let title = path.strip_prefix(folder).unwrap_or(&path).to_string_lossy().into_owned();
        Self { path, title }
    }

    fn at(path: &Path) -> Self {
        Self::new(path.to_owned(), path.parent().unwrap_or(Path::new("")))
    }

    /// The first date in its title, written year first.
    pub fn date(&self) -> Option<NaiveDate> {
        static DATE: LazyLock<Regex> = LazyLock::new(|| {
            let date = "(?:^|[^0-9])((?:19|20)[0-9]{2})[-_./]?([0-9]{2})[-_./]?([0-9]{2})";
            Regex::new(date).expect("it is a regular expression")
        });
        DATE.captures_iter(&self.title).find_map(|found| {
            let [year, month, day] = found.extract().1;
            NaiveDate::from_ymd_opt(year.parse().ok()?, month.parse().ok()?, day.parse().ok()?)
        })
    }
}

impl FeedFiles {
    /// A network that is not GTFS.
    pub(super) fn single(path: &Path) -> Result<Self> {
        let files =
            vec![path.exists().then(|| VersionFile::at(path)).ok_or_else(|| missing(path))?];
        Ok(Self { feed: String::new(), are_versions: false, files })
    }

    /// `list` is what the pipeline file has in place of `path`, if that is a list.
    pub(super) fn find(feed: &str, path: &Path, list: Option<&[PathBuf]>) -> Result<Self> {
        let mut found =
            Self { feed: feed.to_owned(), are_versions: list.is_some(), files: Vec::new() };
        for entry in list.unwrap_or(&[path.to_owned()]) {
            match versions_at(entry)? {
                Some(versions) => {
                    found.are_versions = true;
                    found.files.extend(versions);
                }
                None => found.files.push(VersionFile::at(entry)),
            }
        }
        // A link such as `latest.zip` gives way to the file that it points to.
        found.files.sort_by_cached_key(|file| (file.path.is_symlink(), file.path.clone()));
        let mut seen = BTreeSet::new();
        found
            .files
            .retain(|file| seen.insert(file.path.canonicalize().unwrap_or(file.path.clone())));
        if found.files.is_empty() {
            let cause = "no GTFS zip or folder matches. Check the path";
            return Err(Error::in_file(path, cause).of_kind(Failure::NO_SUCH_FILE));
        }
        Ok(found)
    }
}

fn missing(path: &Path) -> Error {
    Error::in_file(path, "there is no such network. Check the path").of_kind(Failure::NO_SUCH_FILE)
}

/// Those that a glob matches, or that a folder of feeds holds. `None` for the path of one feed.
fn versions_at(path: &Path) -> Result<Option<Vec<VersionFile>>> {
    if !path.exists() {
        if !has_wildcard(path) {
            return Err(missing(path));
        }
        let folder = path.ancestors().find(|folder| folder.is_dir()).unwrap_or(Path::new(""));
        let matches =
            matching_paths(path)?.into_iter().filter(|path| is_zip(path) || has_stops(path));
        return Ok(Some(matches.map(|path| VersionFile::new(path, folder)).collect()));
    }
    if !path.is_dir() || has_stops(path) {
        return Ok(None);
    }
    let mut inside = Vec::from_iter(entries_of(path)?.into_iter().map(|(_, entry)| entry));
    inside.retain(|entry| is_zip(entry) || has_stops(entry));
    // An unpacked feed often has its files one folder down.
    let is_one_feed = inside.len() < 2 && inside.iter().all(|entry| entry.is_dir());
    let versions = inside.into_iter().map(|entry| VersionFile::new(entry, path));
    Ok((!is_one_feed).then(|| versions.collect()))
}

/// A damaged zip must give its error, and a checksum or a note beside the feeds must not.
fn is_zip(path: &Path) -> bool {
    let ending = path.extension().unwrap_or_default().to_ascii_lowercase();
    let starts_as_zip = || {
        let mut start = [0; 2];
        File::open(path).and_then(|mut file| file.read_exact(&mut start)).is_ok() && &start == b"PK"
    };
    let is_document = ["xlsx", "docx", "ods", "odt"].iter().any(|other| ending == *other);
    path.is_file() && (ending == "zip" || !is_document && starts_as_zip())
}

fn has_stops(folder: &Path) -> bool {
    entries_of(folder)
        .is_ok_and(|entries| entries.iter().any(|(name, _)| name.starts_with("stops.")))
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn a_title_gives_its_first_date() {
        let date =
            |title: &str| VersionFile::at(Path::new(title)).date().map(|date| date.to_string());
        for title in ["2024-06-17.zip", "gtfs_20240617_20240831.zip", "mdb-512-202406170030.zip"] {
            assert_eq!(date(title).as_deref(), Some("2024-06-17"), "{title}");
        }
        for title in ["v2024.zip", "2024-06.zip", "120240617.zip", "2024-13-01.zip"] {
            assert_eq!(date(title), None, "{title}");
        }
    }
}
