//! Where an export goes. It is written beside its place, and moved there once it is whole.

use std::fs::{self, File, Permissions};
use std::io::{BufWriter, Write};
use std::path::{Path, PathBuf};

use elbowroom_model::{Context, Error, Result, check_stop};
use tempfile::{Builder, TempDir};

use crate::Snapshot;
use crate::system::{file_permissions, folder_permissions};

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

/// Writes a file whole or not at all. `snapshot` is the one that it is made from.
pub fn write_file<T>(
    snapshot: &Snapshot,
    path: &Path,
    fill: impl FnOnce(&mut BufWriter<&File>) -> Result<T>,
) -> Result<T> {
    let (parent, target) = resolve(snapshot, path)?;
    if target.exists() && !target.is_file() {
        return Err(Error::in_file(path, "this is not a plain file; give the name of one"));
    }
    let file = unfinished(file_permissions()).tempfile_in(parent).in_file(path)?;
    let _lock = locked(file.path());
    let mut writer = BufWriter::new(file.as_file());
    let filled = fill(&mut writer)?;
    writer.flush().and_then(|()| file.as_file().sync_all()).in_file(path)?;
    drop(writer);
    check_stop()?;
    file.persist(target).in_file(path)?;
    Ok(filled)
}

/// A folder to write in, on the same disk as its target. It is removed when this is dropped.
pub struct WorkFolder {
    /// The path to end at, with links followed.
    pub target: PathBuf,
    folder: TempDir,
    _lock: Option<File>,
}

impl WorkFolder {
    pub fn beside(snapshot: &Snapshot, path: &Path) -> Result<Self> {
        let (parent, target) = resolve(snapshot, path)?;
        let folder = unfinished(folder_permissions()).tempdir_in(parent).in_file(path)?;
        Ok(Self { target, _lock: locked(folder.path()), folder })
    }

    pub fn path(&self) -> &Path {
        self.folder.path()
    }
}

/// The folder to work in and the path to end at, with links followed.
fn resolve(snapshot: &Snapshot, path: &Path) -> Result<(PathBuf, PathBuf)> {
    let target = path.canonicalize().or_else(|_| std::path::absolute(path)).in_file(path)?;
    let parent = target.parent().unwrap_or(&target).to_owned();
    let existing = parent.ancestors().find_map(|folder| folder.canonicalize().ok());
    let snapshot = snapshot.folder().canonicalize().in_file(snapshot.folder())?;
    let snapshots = snapshot.parent().filter(|all| all.ends_with("snapshots")).unwrap_or(&snapshot);
    if existing.is_some_and(|folder| folder.starts_with(snapshots)) {
        return Err(Error::in_file(path, "a published snapshot never changes; write elsewhere"));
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
