//! `manifest.json`: what a snapshot holds, and the rules that it was built by.

use std::collections::BTreeMap;
use std::fs;
use std::path::Path;

use chrono::{DateTime, Utc};
use chrono_tz::Tz;
use serde::{Deserialize, Serialize};

use crate::Report;
use elbowroom_model::{Calendar, Context, Degrees, Result, Walking};

/// Raised whenever an older release could misread what a newer one stores.
pub const FORMAT_VERSION: u32 = 1;

#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Manifest {
    pub format_version: u32,
    pub id: String,
    pub created: DateTime<Utc>,
    pub rules: Rules,
    pub report: Report,
    /// By path inside the snapshot, with `/` between its parts.
    pub files: BTreeMap<String, StoredFile>,
}

impl Manifest {
    pub(crate) fn write(&self, path: &Path) -> Result<()> {
        fs::write(path, serde_json::to_vec_pretty(self).in_file(path)?).in_file(path)
    }
}

/// The settings that a reader needs to understand the tables.
#[derive(Debug, Clone, PartialEq, Serialize, Deserialize)]
pub struct Rules {
    #[serde(with = "timezone_name")]
    pub timezone: Tz,
    pub calendar: Calendar,
    pub walking: Walking,
    pub degrees: Degrees,
}

#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize)]
pub struct StoredFile {
    pub bytes: u64,
    /// The start of the BLAKE3 hash of the contents, in hexadecimal.
    pub checksum: String,
}

impl StoredFile {
    pub(super) fn hashed(hasher: &blake3::Hasher) -> Self {
        Self { bytes: hasher.count(), checksum: hasher.finalize().to_hex()[..16].to_owned() }
    }
}

mod timezone_name {
    use chrono_tz::Tz;
    use serde::{Deserialize, Deserializer, Serializer, de::Error};

    pub(super) fn serialize<S: Serializer>(
        timezone: &Tz,
        serializer: S,
    ) -> Result<S::Ok, S::Error> {
        serializer.serialize_str(timezone.name())
    }

    pub(super) fn deserialize<'de, D: Deserializer<'de>>(deserializer: D) -> Result<Tz, D::Error> {
        String::deserialize(deserializer)?.parse().map_err(D::Error::custom)
    }
}
