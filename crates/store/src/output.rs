//! An output folder: its lock, which snapshot is current, and how many are kept.

use std::fs::{self, File, TryLockError};
use std::path::{Path, PathBuf};

use elbowroom_model::{Context, Error, Failure, Result};

use crate::Snapshot;
use crate::layout::{CURRENT, MANIFEST, SNAPSHOTS};
use crate::system::{symlink, sync};

/// Holds all that is unfinished, so that whatever a killed run left is cleared in one place.
const WORK: &str = ".work";

/// An output folder that this process alone may change.
pub struct Output {
    folder: PathBuf,
    /// The system drops the lock when the process dies, so it is never stale.
    _lock: File,
}

impl Output {
    pub fn lock(folder: &Path) -> Result<Self> {
        fs::create_dir_all(folder.join(SNAPSHOTS)).in_file(folder)?;
        let path = folder.join(".lock");
        let lock = File::options().create(true).append(true).open(&path).in_file(&path)?;
        match lock.try_lock() {
            Ok(()) => {}
            Err(TryLockError::WouldBlock) => {
                return Err(Error::in_file(
                    folder,
                    "another run is writing here; wait for it to end",
                )
                .of_kind(Failure::Busy));
            }
            Err(TryLockError::Error(cause)) => return Err(Error::in_file(&path, cause)),
        }
        let output = Self { folder: folder.to_owned(), _lock: lock };
        let scratch = output.scratch();
        if scratch.exists() {
            fs::remove_dir_all(&scratch).in_file(&scratch)?;
        }
        fs::create_dir(&scratch).in_file(&scratch)?;
        Ok(output)
    }

    /// A folder for temporary files, which is removed with the lock.
    pub fn scratch(&self) -> PathBuf {
        self.folder.join(WORK)
    }

    pub fn folder(&self) -> &Path {
        &self.folder
    }

    /// Points `current` at a snapshot. Readers see the old one or the new one.
    pub fn make_current(&self, id: &str) -> Result<()> {
        let link = self.scratch().join(CURRENT);
        let current = self.folder.join(CURRENT);
        symlink(&Path::new(SNAPSHOTS).join(id), &link).in_file(&link)?;
        if current.is_dir() && !current.is_symlink() {
            fs::rename(&current, self.scratch().join("copied")).in_file(&current)?;
        }
        fs::rename(&link, &current).in_file(&current)?;
        sync(&self.folder)
    }

    /// Removes all but the newest `keep` snapshots. The current one is always among those kept.
    /// Returns the ids of those removed.
    pub fn prune(&self, keep: usize) -> Result<Vec<String>> {
        let mut removed = Vec::new();
        let current = Snapshot::current_folder(&self.folder);
        let others = Snapshot::folders(&self.folder).into_iter().rev();
        for folder in
            others.filter(|folder| Some(folder) != current.as_ref()).skip(keep.saturating_sub(1))
        {
            // Moved first, so that a kill leaves no half of a snapshot to be restored.
            let pruned = self.scratch().join("pruned");
            fs::rename(&folder, &pruned).in_file(&folder)?;
            fs::remove_dir_all(&pruned).in_file(&pruned)?;
            removed
                .insert(0, folder.file_name().unwrap_or_default().to_string_lossy().into_owned());
        }
        Ok(removed)
    }

    /// Takes files out of the snapshots that are not current, which can still be restored.
    pub fn scrub(&self, unwanted: impl Fn(&str) -> bool) -> Result<()> {
        let current = Snapshot::current_folder(&self.folder);
        for folder in Snapshot::folders(&self.folder) {
            let Ok(snapshot) = Snapshot::open_for_history(&folder) else { continue };
            let mut manifest = snapshot.manifest().clone();
            manifest.files.retain(|name, _| !unwanted(name));
            if Some(&folder) == current.as_ref() || manifest == *snapshot.manifest() {
                continue;
            }
            // The files go first: after a kill, the manifest still names what is left to remove.
            for name in snapshot.manifest().files.keys().filter(|name| unwanted(name)) {
                let path = folder.join(name);
                if path.exists() {
                    fs::remove_file(&path).in_file(&path)?;
                }
            }
            manifest.write(&folder, &self.scratch().join(MANIFEST))?;
        }
        Ok(())
    }

    pub(crate) fn next_number(&self) -> u64 {
        let number =
            |folder: &PathBuf| folder.file_name()?.to_str()?.split('-').next()?.parse::<u64>().ok();
        Snapshot::folders(&self.folder).iter().filter_map(number).max().unwrap_or(0) + 1
    }
}

impl Drop for Output {
    fn drop(&mut self) {
        // The next run clears what is left if this fails.
        let _ = fs::remove_dir_all(self.scratch());
    }
}
