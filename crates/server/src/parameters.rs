//! Reads a query string. Its names are those of the command line's flags.

use axum::extract::{FromRequestParts, Query};
use axum::http::Uri;
use axum::http::request::Parts;
use elbowroom_router::{Restrictions, Time};
use serde::Deserialize;
use serde::de::DeserializeOwned;
use utoipa::IntoParams;

use crate::failure::Failure;

pub(crate) struct Parameters<T>(pub T);

/// The parameters of a route that takes none.
#[derive(Deserialize)]
#[serde(deny_unknown_fields)]
pub(crate) struct Nothing {}

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Parameters<T> {
    type Rejection = Failure;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Failure> {
        parse(&fields(request)).map(Self)
    }
}

/// The parameters of a search, and the restrictions that every search takes.
pub(crate) struct Restricted<T>(pub T, pub Restrictions);

#[derive(Deserialize, IntoParams)]
#[into_params(parameter_in = Query)]
pub(crate) struct RestrictionParameters {
    /// Ride only these, separated by commas: bus, tram, metro, rail, ferry, cable, other.
    modes: Option<String>,
    /// Never ride these lines: ids or names, separated by commas or semicolons.
    avoid_lines: Option<String>,
    /// Never get on or off at these stops: ids or names, separated by commas or semicolons.
    avoid_stops: Option<String>,
    /// Use no stop or trip that the feed closes to wheelchairs, and no steps on the streets.
    wheelchair: Option<bool>,
    /// Ride no vehicle that is expected to be fuller than this.
    #[param(minimum = 0, maximum = 1)]
    max_occupancy: Option<f64>,
}

impl<T: DeserializeOwned, S: Sync> FromRequestParts<S> for Restricted<T> {
    type Rejection = Failure;

    // Serde's `flatten` would do this, but it neither reads numbers nor refuses unknown names.
    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Failure> {
        const NAMES: [&str; 5] =
            ["modes=", "avoid_lines=", "avoid_stops=", "wheelchair=", "max_occupancy="];
        let is_restriction = |field: &String| NAMES.iter().any(|name| field.starts_with(name));
        let (shared, own): (Vec<_>, Vec<_>) = fields(request).into_iter().partition(is_restriction);
        let given: RestrictionParameters = parse(&shared)?;
        let list = |text: Option<String>| Vec::from_iter(text.filter(|text| !text.is_empty()));
        let mut restrictions = Restrictions::default();
        restrictions.modes = list(given.modes);
        restrictions.avoid_lines = list(given.avoid_lines);
        restrictions.avoid_stops = list(given.avoid_stops);
        restrictions.wheelchair = given.wheelchair.unwrap_or_default();
        restrictions.max_occupancy = given.max_occupancy;
        Ok(Self(parse(&own)?, restrictions))
    }
}

fn fields(request: &Parts) -> Vec<String> {
    let pairs = request.uri.query().unwrap_or_default().split('&');
    pairs.filter(|pair| !pair.is_empty()).map(as_field).collect()
}

fn parse<T: DeserializeOwned>(fields: &[String]) -> Result<T, Failure> {
    let uri: Uri = format!("/?{}", fields.join("&")).parse().map_err(Failure::bad_query)?;
    let Query(parameters) = Query::try_from_uri(&uri).map_err(|rejection| {
        let text = rejection.body_text();
        let cause = text.split_once(": ").map_or(text.as_str(), |(_, cause)| cause);
        Failure::bad_query(in_plain_words(cause))
    })?;
    Ok(parameters)
}

/// As on the command line, `max-transfers` may have its hyphen, and a bare `all` is true.
fn as_field(pair: &str) -> String {
    let (name, value) = pair.split_once('=').unwrap_or((pair, "true"));
    format!("{}={value}", name.replace('-', "_"))
}

/// Serde speaks of fields and variants.
fn in_plain_words(cause: &str) -> String {
    let words = [
        ("unknown field", "unknown parameter"),
        ("missing field", "missing parameter"),
        ("duplicate field", "repeated parameter"),
        ("unknown variant", "unknown value"),
        ("there are no fields", "this route takes none"),
        ("invalid digit found in string", "give a whole number, 0 or more"),
        ("invalid float literal", "give a number"),
    ];
    words.iter().fold(cause.to_owned(), |text, (serde, plain)| text.replacen(serde, plain, 1))
}

/// A count that the client may choose, from 1 up to a limit.
pub(crate) fn within(
    name: &str,
    given: Option<u32>,
    default: u32,
    most: u32,
) -> Result<usize, Failure> {
    match given.unwrap_or(default) {
        count if (1..=most).contains(&count) => Ok(count as usize),
        count => Err(Failure::bad_query(format!("{name} is {count}; give 1 to {most}"))),
    }
}

/// The time of a query; now by default.
pub(crate) fn time(at: Option<String>) -> Result<Time, Failure> {
    Ok(at.map(|text| text.parse()).transpose()?.unwrap_or_default())
}
