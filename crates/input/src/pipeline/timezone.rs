//! Time zones by name.

use chrono_tz::{TZ_VARIANTS, Tz};
use elbowroom_model::{Error, Result};

use super::document::Value;
use crate::cells::{name_key, nearest, shown};

pub(super) fn read(value: &Value) -> Result<Tz> {
    parse_timezone(value.text()?).map_err(|cause| value.error(format!("is wrong: {cause}")))
}

/// An IANA time zone, in any letter case. The error suggests the nearest.
pub fn parse_timezone(name: &str) -> Result<Tz> {
    let spelling = name.replace(' ', "_");
    let found = TZ_VARIANTS.iter().find(|zone| zone.name().eq_ignore_ascii_case(&spelling));
    found.copied().ok_or_else(|| {
        let names = || TZ_VARIANTS.iter().map(|zone| zone.name());
        let city = |name: &str| name_key(name.rsplit('/').next().unwrap_or(name));
        let same_city = names().find(|known| city(known) == city(name));
        let suggestion = same_city.or_else(|| nearest(name, names())).unwrap_or("UTC");
        Error::new(format!(
            "{} is not an IANA time zone. Did you mean `{suggestion}`?",
            shown(name)
        ))
    })
}
