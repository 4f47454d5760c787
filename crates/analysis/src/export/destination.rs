//! Where an export goes. It is written beside its place, and moved there once it is whole.

use std::fs::{self, File, Permissions};
use std::io::{self, BufWriter, Write};
use std::path::{Path, PathBuf};

use elbowroom_model::{Context, Error, Result};
use elbowroom_store::system::{file_permissions, folder_permissions};
use tempfile::Builder;
use zip::ZipWriter;
use zip::write::SimpleFileOptions;

use crate::export::Scope;

/// Explains a folder's files, and marks it as one that a later export may replace.
const NOTE: &str = "README.md";
const NOTE_START: &str = "Exported by Elbowroom";
const FILE_LIST: &str = "Files: ";

/// How the name of an export that is being written starts.
const UNFINISHED: &str = ".elbowroom-";
const RANDOM_LETTERS: usize = 6;

/// An export holds a lock on what it is writing, so whatever can be locked was left by a kill.
fn clear_unfinished(folder: &Path) {
    for entry in fs::read_dir(folder).into_iter().flatten().flatten() {
        let name = entry.file_name().to_string_lossy().into_owned();
        let path = entry.path();
        if name.strip_prefix(UNFINISHED).is_some_and(|letters| letters.len() == RANDOM_LETTERS)
            && File::open(&path).is_ok_and(|left| left.try_lock().is_ok())
        {
            // It may be another user's, which is no reason to fail this export.
            let _ = fs::remove_file(&path).or_else(|_| fs::remove_dir_all(&path));
        }
    }
}

/// On a disk that knows no locks, nothing is cleared either.
fn locked(path: &Path) -> Option<File> {
    File::open(path).ok().filter(|file| file.lock().is_ok())
}

/// Temporary files are private by default; the umask should decide instead.
fn unfinished(permissions: Permissions) -> Builder<'static, 'static> {
    let mut builder = Builder::new();
    builder.prefix(UNFINISHED).rand_bytes(RANDOM_LETTERS).permissions(permissions);
    builder
}

pub(crate) fn write_file<T>(
    scope: &Scope,
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> Result<T>,
) -> Result<T> {
    let (parent, target) = resolve(scope, path)?;
    if target.exists() && !target.is_file() {
        return Err(Error::in_file(path, "this is not a plain file; give --to the name of a file"));
    }
    let file = unfinished(file_permissions()).tempfile_in(parent).in_file(path)?;
    let _lock = locked(file.path());
    let mut writer = BufWriter::new(file.as_file());
    let filled = fill(&mut writer)?;
    writer.flush().and_then(|()| file.as_file().sync_all()).in_file(path)?;
    drop(writer);
    file.persist(target).in_file(path)?;
    Ok(filled)
}

/// Writes a folder of files with a note on them, or a zip of them if the path ends in `.zip`.
pub(crate) fn write_folder<T>(
    scope: &Scope,
    path: &Path,
    note: &str,
    fill: impl FnOnce(&Path) -> Result<T>,
) -> Result<T> {
    let (parent, target) = resolve(scope, path)?;
    let zipped = path.extension().is_some_and(|ending| ending.eq_ignore_ascii_case("zip"));
    if target.exists() && !is_replaceable(&target, zipped).unwrap_or(false) {
        return Err(Error::in_file(
            path,
            "this exists, and holds something that no export wrote; name a new folder or zip file",
        ));
    }
    let work = unfinished(folder_permissions()).tempdir_in(parent).in_file(path)?;
    let _lock = locked(work.path());
    let new = work.path().join("new");
    let old = work.path().join("old");
    fs::create_dir(&new).in_file(path)?;
    let filled = fill(&new)?;
    let files = names(&new).in_file(path)?.join(", ");
    let note = format!("{}\n\n{note}\n{FILE_LIST}{files}\n", scope.provenance());
    fs::write(new.join(NOTE), note).in_file(path)?;
    if zipped {
        write_file(scope, path, |file| zip(&new, file).in_file(path))?;
    } else {
        swap(&new, &target, &old).in_file(path)?;
    }
    Ok(filled)
}

/// The folder to work in and the path to end at, with links followed.
fn resolve(scope: &Scope, path: &Path) -> Result<(PathBuf, PathBuf)> {
    let target = path.canonicalize().or_else(|_| std::path::absolute(path)).in_file(path)?;
    let parent = target.parent().unwrap_or(&target).to_owned();
    let existing = parent.ancestors().find_map(|folder| folder.canonicalize().ok());
    let snapshot = scope.snapshot.folder().canonicalize().in_file(scope.snapshot.folder())?;
    let snapshots = snapshot.parent().filter(|all| all.ends_with("snapshots")).unwrap_or(&snapshot);
    if existing.is_some_and(|folder| folder.starts_with(snapshots)) {
        return Err(Error::in_file(path, "a published snapshot never changes; export elsewhere"));
    }
    if std::env::current_dir().is_ok_and(|current| current == target) {
        return Err(Error::in_file(
            path,
            "this is the working folder; name a file or folder in it",
        ));
    }
    fs::create_dir_all(&parent).in_file(path)?;
    clear_unfinished(&parent);
    Ok((parent, target))
}

/// Whether it is empty, or holds only what an earlier export's note lists.
fn is_replaceable(target: &Path, zipped: bool) -> io::Result<bool> {
    if zipped {
        let mut archive = zip::ZipArchive::new(File::open(target)?)?;
        return Ok(io::read_to_string(archive.by_name(NOTE)?)?.starts_with(NOTE_START));
    }
    let note = fs::read_to_string(target.join(NOTE)).unwrap_or_default();
    let listed = note.lines().filter_map(|line| line.strip_prefix(FILE_LIST));
    let own: Vec<_> = listed.flat_map(|files| files.split(", ")).chain([NOTE]).collect();
    Ok(names(target)?.iter().all(|name| note.starts_with(NOTE_START) && own.contains(&&**name)))
}

fn names(folder: &Path) -> io::Result<Vec<String>> {
    let names = fs::read_dir(folder)?.map(|entry| Ok(entry?.file_name().to_string_lossy().into()));
    let mut names: Vec<String> = names.collect::<io::Result<_>>()?;
    names.sort();
    Ok(names)
}

fn swap(new: &Path, target: &Path, old: &Path) -> io::Result<()> {
    for name in names(new)? {
        File::open(new.join(name))?.sync_all()?;
    }
    if target.exists() {
        fs::rename(target, old)?;
    }
    fs::rename(new, target).inspect_err(|_| drop(fs::rename(old, target)))
}

fn zip(folder: &Path, file: &mut BufWriter<&File>) -> io::Result<()> {
    let mut archive = ZipWriter::new(file);
    for name in names(folder)? {
        let mut source = File::open(folder.join(&name))?;
        let is_large = source.metadata()?.len() >= u32::MAX.into();
        archive.start_file(name, SimpleFileOptions::default().large_file(is_large))?;
        io::copy(&mut source, &mut archive)?;
    }
    Ok(archive.finish().map(drop)?)
}
