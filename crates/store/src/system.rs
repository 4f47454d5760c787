//! Every call that is particular to Unix, so that another system would need only this file.

use std::fs::{File, Metadata, Permissions};
use std::io;
use std::os::unix::fs::{FileExt, MetadataExt, PermissionsExt};
use std::path::Path;

use elbowroom_model::{Context, Result};

/// Reads without moving the file's cursor, so many threads may share the file.
pub fn read_at(file: &File, offset: u64, bytes: &mut [u8]) -> io::Result<()> {
    file.read_exact_at(bytes, offset)
}

/// Writes without moving the file's cursor.
pub fn write_at(file: &File, offset: u64, bytes: &[u8]) -> io::Result<()> {
    file.write_all_at(bytes, offset)
}

/// Text that changes whenever a file does, even if its time of modification is set back.
pub fn change_stamp(metadata: &Metadata) -> String {
    format!("{}:{}:{}.{}", metadata.ino(), metadata.len(), metadata.ctime(), metadata.ctime_nsec())
}

/// What a new file may allow, before the user's umask narrows it.
pub fn file_permissions() -> Permissions {
    Permissions::from_mode(0o666)
}

/// The same for a new folder.
pub fn folder_permissions() -> Permissions {
    Permissions::from_mode(0o777)
}

pub(crate) fn symlink(target: &Path, link: &Path) -> io::Result<()> {
    std::os::unix::fs::symlink(target, link)
}

/// Waits until a file, or a folder's list of names, is on the disk.
pub fn sync(path: &Path) -> Result<()> {
    File::open(path).and_then(|file| file.sync_all()).in_file(path)
}
