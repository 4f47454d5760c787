//! Writing a snapshot out of sight, and publishing it in one step.

use std::collections::BTreeMap;
use std::fs::{self, File, TryLockError};
use std::io::{self, BufWriter, Write};
use std::os::unix::fs::symlink;
use std::path::{Path, PathBuf};
use std::sync::{Mutex, MutexGuard, PoisonError};

use bytes::Bytes;
use chrono::Utc;

use super::snapshot::damaged;
use super::{
    CURRENT, FORMAT_VERSION, MANIFEST, Manifest, Report, Rules, SNAPSHOTS, Snapshot, StoredFile,
};
use crate::{Context, Error, Result};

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
                ));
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

    pub fn draft(&self) -> Result<Draft<'_>> {
        let folder = self.scratch().join("draft");
        fs::create_dir(&folder).in_file(&folder)?;
        Ok(Draft { output: self, folder, files: Mutex::default() })
    }

    /// Points `current` at a snapshot. Readers see the old one or the new one.
    pub fn make_current(&self, id: &str) -> Result<()> {
        let (link, current) = (self.scratch().join(CURRENT), self.folder.join(CURRENT));
        symlink(Path::new(SNAPSHOTS).join(id), &link).in_file(&link)?;
        if current.is_dir() && !current.is_symlink() {
            fs::rename(&current, self.scratch().join("copied")).in_file(&current)?;
        }
        fs::rename(&link, &current).in_file(&current)?;
        sync(&self.folder)
    }

    /// Removes all but the newest `keep` snapshots. The current one is always among those kept.
    pub fn prune(&self, keep: usize) -> Result<()> {
        let current = Snapshot::current_folder(&self.folder);
        let others = Snapshot::folders(&self.folder).into_iter().rev();
        for folder in
            others.filter(|folder| Some(folder) != current.as_ref()).skip(keep.saturating_sub(1))
        {
            // Moved first, so that a kill leaves no half of a snapshot to be restored.
            let pruned = self.scratch().join("pruned");
            fs::rename(&folder, &pruned).in_file(&folder)?;
            fs::remove_dir_all(&pruned).in_file(&pruned)?;
        }
        Ok(())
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
            let rewritten = self.scratch().join(MANIFEST);
            write_manifest(&rewritten, &manifest)?;
            sync(&rewritten)?;
            fs::rename(&rewritten, folder.join(MANIFEST)).in_file(&folder)?;
        }
        Ok(())
    }

    fn next_number(&self) -> u64 {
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

/// A snapshot that is being written. Many threads may add files to it.
pub struct Draft<'a> {
    output: &'a Output,
    folder: PathBuf,
    files: Mutex<BTreeMap<String, StoredFile>>,
}

impl Draft<'_> {
    /// Adds a file, or replaces it, with what `fill` writes.
    pub fn write_with<T>(
        &self,
        name: &str,
        fill: impl FnOnce(&mut (dyn Write + Send)) -> Result<T>,
    ) -> Result<T> {
        let path = self.make_room(name)?;
        let file = File::create_new(&path).in_file(&path)?;
        let mut writer =
            BufWriter::with_capacity(1 << 18, Hashing { file, hasher: blake3::Hasher::new() });
        let filled = fill(&mut writer)?;
        writer.flush().in_file(&path)?;
        self.files().insert(name.to_owned(), StoredFile::hashed(&writer.get_ref().hasher));
        Ok(filled)
    }

    pub fn write(&self, name: &str, contents: &[u8]) -> Result<()> {
        self.write_with(name, |file| file.write_all(contents).in_file(&self.path(name)))
    }

    /// Takes a file over from an earlier snapshot, without copying it where links are possible.
    pub fn carry(&self, from: &Snapshot, name: &str) -> Result<()> {
        let (source, path) = (from.folder().join(name), self.make_room(name)?);
        let stored = from.manifest().files.get(name).cloned();
        let stored = stored
            .filter(|stored| fs::metadata(&source).is_ok_and(|file| file.len() == stored.bytes));
        let stored =
            stored.ok_or_else(|| from.damaged(name, "the file is missing or has another size"))?;
        fs::hard_link(&source, &path)
            .or_else(|_| fs::copy(&source, &path).map(drop))
            .in_file(&path)?;
        self.files().insert(name.to_owned(), stored);
        Ok(())
    }

    /// Removes the files whose names start with `prefix`.
    pub fn remove(&self, prefix: &str) -> Result<()> {
        for name in self.names(prefix) {
            self.files().remove(&name);
            fs::remove_file(self.path(&name)).in_file(&self.path(&name))?;
        }
        Ok(())
    }

    /// The names that start with `prefix`, in order.
    pub fn names(&self, prefix: &str) -> Vec<String> {
        let files = self.files();
        let from_prefix = files.range(prefix.to_owned()..).map(|(name, _)| name);
        from_prefix.take_while(|name| name.starts_with(prefix)).cloned().collect()
    }

    /// A file's contents, checked: a carried file may have been damaged since it was written.
    pub fn read(&self, name: &str) -> Result<Bytes> {
        let contents = fs::read(self.path(name)).in_file(&self.path(name))?;
        self.check(name, blake3::Hasher::new().update(&contents))?;
        Ok(contents.into())
    }

    pub fn verify(&self, name: &str) -> Result<()> {
        let (path, mut hasher) = (self.path(name), blake3::Hasher::new());
        self.check(
            name,
            File::open(&path).and_then(|file| hasher.update_reader(file)).in_file(&path)?,
        )
    }

    fn check(&self, name: &str, contents: &blake3::Hasher) -> Result<()> {
        if self.stored(name) == Some(StoredFile::hashed(contents)) {
            return Ok(());
        }
        let published = self.output.folder.join(CURRENT).join(name);
        Err(damaged(&published, "its checksum differs from the manifest's"))
    }

    pub fn stored(&self, name: &str) -> Option<StoredFile> {
        self.files().get(name).cloned()
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.folder.join(name)
    }

    /// Makes the draft durable, then current. Returns its id.
    pub fn publish(self, rules: Rules, report: Report) -> Result<String> {
        let created = Utc::now();
        let id = format!("{:06}-{}", self.output.next_number(), created.format("%Y%m%dT%H%M%SZ"));
        let files = std::mem::take(&mut *self.files());
        let manifest = Manifest {
            format_version: FORMAT_VERSION,
            id: id.clone(),
            created,
            rules,
            report,
            files,
        };
        write_manifest(&self.path(MANIFEST), &manifest)?;
        sync_tree(&self.folder)?;
        let snapshots = self.output.folder.join(SNAPSHOTS);
        fs::rename(&self.folder, snapshots.join(&id)).in_file(&snapshots)?;
        sync(&snapshots)?;
        self.output.make_current(&id)?;
        Ok(id)
    }

    fn make_room(&self, name: &str) -> Result<PathBuf> {
        let path = self.path(name);
        fs::create_dir_all(path.parent().unwrap_or(&self.folder)).in_file(&path)?;
        // A carried file shares its contents with a published snapshot: never write through it.
        if self.files().remove(name).is_some() {
            fs::remove_file(&path).in_file(&path)?;
        }
        Ok(path)
    }

    fn files(&self) -> MutexGuard<'_, BTreeMap<String, StoredFile>> {
        self.files.lock().unwrap_or_else(PoisonError::into_inner)
    }
}

struct Hashing {
    file: File,
    hasher: blake3::Hasher,
}

impl Write for Hashing {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        let written = self.file.write(bytes)?;
        self.hasher.update(&bytes[..written]);
        Ok(written)
    }

    fn flush(&mut self) -> io::Result<()> {
        self.file.flush()
    }
}

fn write_manifest(path: &Path, manifest: &Manifest) -> Result<()> {
    fs::write(path, serde_json::to_vec_pretty(manifest).in_file(path)?).in_file(path)
}

fn sync(path: &Path) -> Result<()> {
    File::open(path).and_then(|file| file.sync_all()).in_file(path)
}

/// Also drops the folders that were left empty.
fn sync_tree(path: &Path) -> Result<()> {
    if path.is_dir() {
        for entry in fs::read_dir(path).in_file(path)? {
            sync_tree(&entry.in_file(path)?.path())?;
        }
        if fs::remove_dir(path).is_ok() {
            return Ok(());
        }
    }
    sync(path)
}
