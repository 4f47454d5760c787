//! Limits far above real files, which keep a damaged or hostile one from taking the machine.

use std::cell::Cell;
use std::io::{self, Read, Seek, SeekFrom};
use std::path::Path;
use std::rc::Rc;

use elbowroom_model::Error;

pub(super) const MIB: u64 = 1 << 20;
pub(super) const ROW_BYTES: usize = 1 << 20;
pub(super) const COLUMNS: usize = 16_384;
/// The header is among this many first rows that are not empty.
pub(super) const HEAD_ROWS: usize = 100;
/// Containers inside one another.
pub(super) const NESTING: usize = 3;

/// The memory for unpacking xz: four times what its strongest setting needs.
pub(super) const XZ_KIB: u32 = 256 * 1024;
const ALWAYS_UNPACKED_BYTES: u64 = 64 * MIB;
const UNPACKED_RATIO: u64 = 200;
const UNPACKED_BYTES: u64 = 64 << 30;

pub(super) const UNPACKS_TOO_FAR: &str = "it unpacks to more than the limit: 64 MiB or 200 times its \
    size, whichever is more, and at most 64 GiB. If it is sound, unpack it or split it first";

pub(super) fn allows_unpacking(packed: u64, unpacked: u64) -> bool {
    unpacked <= packed.saturating_mul(UNPACKED_RATIO).clamp(ALWAYS_UNPACKED_BYTES, UNPACKED_BYTES)
}

pub(super) fn row_too_long(label: &Path, row: u64) -> Error {
    let cause = "the row is longer than the limit of 1 MiB. Check that the file is a table";
    Error::in_row(label, row, cause)
}

pub(super) fn too_many_columns(label: &Path, row: u64) -> Error {
    let cause = "the row has more than the limit of 16,384 columns. Check that the file is a table";
    Error::in_row(label, row, cause)
}

/// Counts the bytes read from the file on disk, against which everything unpacked is measured.
#[derive(Clone, Default)]
pub(super) struct Meter(Rc<Cell<u64>>);

impl Meter {
    pub(super) fn packed<R>(&self, inner: R) -> Packed<R> {
        Packed { inner, meter: self.clone() }
    }

    pub(super) fn unpacked<R>(&self, inner: R) -> Unpacked<R> {
        Unpacked { inner, meter: self.clone(), bytes: 0 }
    }
}

pub(super) struct Packed<R> {
    inner: R,
    meter: Meter,
}

impl<R: Read> Read for Packed<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer)?;
        self.meter.0.set(self.meter.0.get() + count as u64);
        Ok(count)
    }
}

impl<R: Seek> Seek for Packed<R> {
    fn seek(&mut self, to: SeekFrom) -> io::Result<u64> {
        self.inner.seek(to)
    }
}

/// A decompressor's output, which fails past the limit and explains its own failures.
pub(super) struct Unpacked<R> {
    inner: R,
    meter: Meter,
    bytes: u64,
}

impl<R: Read> Read for Unpacked<R> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        let count = self.inner.read(buffer).map_err(|error| match error.kind() {
            io::ErrorKind::FileTooLarge | io::ErrorKind::Interrupted => error,
            _ => io::Error::other(cut_short("compressed file", error)),
        })?;
        self.bytes += count as u64;
        if !allows_unpacking(self.meter.0.get(), self.bytes) {
            return Err(io::Error::new(io::ErrorKind::FileTooLarge, UNPACKS_TOO_FAR));
        }
        Ok(count)
    }
}

pub(super) fn cut_short(what: &str, cause: impl std::fmt::Display) -> String {
    format!(
        "the {what} is cut short or damaged ({cause}). Wait for its upload to end, or copy it again"
    )
}
