//! The memory that all spools share.

use std::sync::Mutex;
use std::sync::atomic::{AtomicU64, AtomicUsize, Ordering::Relaxed};

use elbowroom_model::{Result, locked};

/// Records are kept in blocks of this many bytes. A block that one stage has read is the next
/// one's to fill, so the memory of a whole day is asked of the system only once.
pub(super) const BLOCK_BYTES: usize = 16 << 10;

pub(super) type Block = Box<[u8]>;

/// Takes the blocks that the budget cannot hold, such as a temporary file does.
pub trait Overflow: Send + Sync {
    fn write(&self, offset: u64, block: &[u8]) -> Result<()>;
    fn read(&self, offset: u64, block: &mut [u8]) -> Result<()>;
}

pub struct Budget {
    most_blocks: usize,
    /// The full blocks in memory. Each bucket also holds the one that it is filling.
    held_blocks: AtomicUsize,
    free: Mutex<Vec<Block>>,
    overflow: Box<dyn Overflow>,
    /// Places in the overflow that were read, and can be written again.
    free_offsets: Mutex<Vec<u64>>,
    overflow_bytes: AtomicU64,
}

pub(super) enum FullBlock {
    Held(Block),
    Spilled { offset: u64 },
}

impl Budget {
    pub fn new(bytes: usize, overflow: impl Overflow + 'static) -> Self {
        Self {
            most_blocks: bytes / BLOCK_BYTES,
            held_blocks: 0.into(),
            free: Mutex::default(),
            overflow: Box::new(overflow),
            free_offsets: Mutex::default(),
            overflow_bytes: 0.into(),
        }
    }

    /// The most that was in the overflow at once.
    pub fn spilled_bytes(&self) -> u64 {
        self.overflow_bytes.load(Relaxed)
    }

    pub(super) fn empty_block(&self) -> Block {
        let free = locked(&self.free).pop();
        free.unwrap_or_else(|| vec![0; BLOCK_BYTES].into())
    }

    pub(super) fn recycle(&self, block: Block) {
        locked(&self.free).push(block);
    }

    pub(super) fn put_away(&self, block: Block) -> Result<FullBlock> {
        if self.held_blocks.load(Relaxed) < self.most_blocks {
            self.held_blocks.fetch_add(1, Relaxed);
            return Ok(FullBlock::Held(block));
        }
        let free = locked(&self.free_offsets).pop();
        let offset =
            free.unwrap_or_else(|| self.overflow_bytes.fetch_add(BLOCK_BYTES as u64, Relaxed));
        self.overflow.write(offset, &block)?;
        self.recycle(block);
        Ok(FullBlock::Spilled { offset })
    }

    pub(super) fn fetch(&self, full: FullBlock) -> Result<Block> {
        match full {
            FullBlock::Held(block) => {
                self.held_blocks.fetch_sub(1, Relaxed);
                Ok(block)
            }
            FullBlock::Spilled { offset } => {
                let mut block = self.empty_block();
                self.overflow.read(offset, &mut block)?;
                locked(&self.free_offsets).push(offset);
                Ok(block)
            }
        }
    }
}
