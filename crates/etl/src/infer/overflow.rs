//! The memory that a day's records may take, and the file that takes them once they are past it.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use elbowroom_infer::{Budget, Overflow};
use elbowroom_model::{Context, Result};
use elbowroom_store::system::{read_at, write_at};

/// The spools get this share of the memory limit. The rest is for the buckets in hand, the
/// network, the runs and the tables being encoded.
const SPOOL_SHARE: f64 = 0.4;

/// What does not fit goes to a file in `folder`.
pub(crate) fn budget(memory_limit: u64, folder: &Path) -> Budget {
    let file = OverflowFile { folder: folder.to_owned(), file: OnceLock::new() };
    Budget::new((memory_limit as f64 * SPOOL_SHARE) as usize, file)
}

/// It is made when it is first needed, and has no name, so nothing is left however a run ends.
struct OverflowFile {
    folder: PathBuf,
    file: OnceLock<std::io::Result<File>>,
}

impl OverflowFile {
    fn file(&self) -> Result<&File> {
        self.file.get_or_init(|| tempfile::tempfile_in(&self.folder)).as_ref().in_file(&self.folder)
    }
}

impl Overflow for OverflowFile {
    fn write(&self, offset: u64, block: &[u8]) -> Result<()> {
        write_at(self.file()?, offset, block).in_file(&self.folder)
    }

    fn read(&self, offset: u64, block: &mut [u8]) -> Result<()> {
        read_at(self.file()?, offset, block).in_file(&self.folder)
    }
}
