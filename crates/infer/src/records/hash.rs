//! Hashes that are the same on every machine and in every release.

/// Scatters a number over all 64 bits.
pub fn scramble(value: u64) -> u64 {
    let value = (value ^ value >> 30).wrapping_mul(0xbf58_476d_1ce4_e5b9);
    let value = (value ^ value >> 27).wrapping_mul(0x94d0_49bb_1331_11eb);
    value ^ value >> 31
}

pub fn hash_text(text: &str) -> u64 {
    text.bytes().fold(1, |hash, byte| scramble(hash ^ u64::from(byte)))
}
