//! The file that takes a day's records once they are past the memory limit.

use std::fs::File;
use std::path::{Path, PathBuf};
use std::sync::OnceLock;

use elbowroom_infer::Overflow;
use elbowroom_model::{Context, Result};
use elbowroom_store::system::{read_at, write_at};

/// It is made when it is first needed, and has no name, so nothing is left however a run ends.
pub(crate) struct OverflowFile {
    folder: PathBuf,
    file: OnceLock<std::io::Result<File>>,
}

impl OverflowFile {
    pub(crate) fn in_folder(folder: &Path) -> Self {
        Self { folder: folder.to_owned(), file: OnceLock::new() }
    }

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
