//! Tells whether anything has changed since it was last seen, without keeping it.

use elbowroom_model::{Context, Result};
use serde::Serialize;

/// A short digest of anything that serialises.
pub(crate) fn fingerprint(value: &impl Serialize) -> Result<String> {
    let json = serde_json::to_vec(value).context("fingerprinting the settings")?;
    Ok(blake3::hash(&json).to_hex()[..16].to_owned())
}
