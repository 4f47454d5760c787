//! Unpacks one member of a zip, by whichever method it was packed.

use std::io::{self, Read, Seek};
use std::path::Path;

use elbowroom_model::{Context, Error, Result};
use flate2::CrcReader;
use zip::{CompressionMethod as Method, ZipArchive};

use super::limits;
use super::origin::zip_error;

/// The zip crate names any other method only on reading, where that looks like damage.
const READ_BY_THE_CRATE: [Method; 7] = [
    Method::STORE,
    Method::DEFLATE,
    Method::DEFLATE64,
    Method::BZIP2,
    Method::LZMA,
    Method::XZ,
    Method::PPMD,
];

/// Fails for a sound member that the zip crate cannot unpack.
pub(super) fn check<R: Read + Seek>(
    label: &Path,
    archive: &ZipArchive<R>,
    index: usize,
) -> Result<()> {
    let entry = archive.by_index_data(index).map_err(|cause| zip_error(label, cause))?;
    let cause = if entry.encrypted() {
        "it is locked with a password. Unpack it first".to_owned()
    } else if READ_BY_THE_CRATE.contains(&entry.compression()) {
        return Ok(());
    } else {
        let method = entry.compression();
        format!(
            "the zip's compression method ({method}) cannot be read. Unpack it first, or pack it with Deflate"
        )
    };
    Err(Error::in_file(label, cause))
}

pub(super) fn unpack<'a, R: Read + Seek>(
    label: &Path,
    archive: &'a mut ZipArchive<R>,
    index: usize,
) -> Result<Box<dyn Read + 'a>> {
    let failed = |cause| zip_error(label, cause);
    let entry = archive.by_index_data(index).map_err(failed)?;
    if !limits::allows_unpacking(entry.compressed_size(), entry.size()) {
        return Err(Error::in_file(label, limits::UNPACKS_TOO_FAR));
    }
    // The zip crate's own feature for this would bring a second version of the zstd library.
    if entry.compression() == Method::ZSTD && !entry.encrypted() {
        let expected = entry.crc32();
        let decoder = zstd::Decoder::new(archive.by_index_raw(index).map_err(failed)?);
        return Ok(Box::new(Checked { inner: CrcReader::new(decoder.in_file(label)?), expected }));
    }
    check(label, archive, index)?;
    Ok(Box::new(archive.by_index(index).map_err(failed)?))
}

/// Compares a checksum at the end.
struct Checked<R> {
    inner: CrcReader<R>,
    expected: u32,
}

impl<R: Read> Read for Checked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        if count == 0 && !buffer.is_empty() && self.inner.crc().sum() != self.expected {
            return Err(io::Error::other("its checksum is wrong"));
        }
        Ok(count)
    }
}
