//! Time zones by name.

use elbowroom_model::Timezone;
use elbowroom_model::{Error, Result};

use super::document::Value;
use crate::cells::{name_key, nearest, shown};

pub(super) fn read(value: &Value) -> Result<Timezone> {
    parse_timezone(value.text()?).map_err(|cause| value.error(format!("is wrong: {cause}")))
}

/// An IANA time zone, in any letter case. The error suggests the nearest.
pub fn parse_timezone(name: &str) -> Result<Timezone> {
    Timezone::named(&name.replace(' ', "_")).ok_or_else(|| {
        let names = Timezone::names;
        let city = |name: &str| name_key(name.rsplit('/').next().unwrap_or(name));
        let same_city = names().find(|known| city(known) == city(name));
        let suggestion = same_city.or_else(|| nearest(name, names())).unwrap_or("UTC");
        Error::new(format!(
            "{} is not an IANA time zone. Did you mean `{suggestion}`?",
            shown(name)
        ))
    })
}
