//! Reads a query string. Its names are those of the command line's flags.

use std::collections::BTreeMap;

use axum::extract::{FromRequestParts, Query};
use axum::http::Uri;
use axum::http::request::Parts;
use elbowroom_app::options::{Given, Options, Value};
use elbowroom_app::{Error, Fault, Mistake};
use elbowroom_router::Time;
use serde::Deserialize;
use serde::de::DeserializeOwned;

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

/// The parameters of a route whose options `elbowroom-app` declares.
pub(crate) struct Named {
    values: BTreeMap<String, String>,
    /// The parameters that are the server's own.
    own: Vec<&'static str>,
}

impl<S: Sync> FromRequestParts<S> for Named {
    type Rejection = Failure;

    async fn from_request_parts(request: &mut Parts, _: &S) -> Result<Self, Failure> {
        let mut named = BTreeMap::new();
        for (name, value) in parse::<Vec<(String, String)>>(&fields(request))? {
            if named.insert(name.clone(), value).is_some() {
                return Err(Failure::bad_query(format!("repeated parameter `{name}`")));
            }
        }
        Ok(Self { values: named, own: Vec::new() })
    }
}

impl Named {
    /// Takes out a parameter that is the server's own.
    pub(crate) fn take(&mut self, name: &'static str) -> Option<String> {
        self.own.push(name);
        self.values.remove(name)
    }

    /// All the rest, as a request.
    pub(crate) fn read<T: Options>(mut self) -> Result<T, Failure> {
        // A form sends a field that was left empty.
        for list in T::declared().iter().filter(|option| option.is_list) {
            self.values.retain(|name, value| name != list.name || !value.is_empty());
        }
        let values = self.values.into_iter().map(|(name, value)| (name, Value::Text(value)));
        T::read_all(Given::from_iter(values)).map_err(|mut error| {
            if let Error::Mistake(Mistake { fault: Fault::Unknown(known), .. }) = &mut error {
                known.append(&mut self.own);
            }
            error.into()
        })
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
