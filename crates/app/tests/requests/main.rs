//! Requests, as any adapter makes them: by the names of their options.

mod mistakes;
mod tiny_city;

use elbowroom_app::options::{Given, Options, Value};
use elbowroom_app::{Error, Fault, Result};

/// From options such as `from=A max_wait=10`, each given as text.
fn read<T: Options>(options: &str) -> Result<T> {
    let pairs = options.split_whitespace().map(|pair| pair.split_once('=').unwrap());
    T::read_all(Given::from_iter(pairs.map(|(name, text)| (name, Value::Text(text.to_owned())))))
}

/// The option at fault, and its fault. The reason of an invalid value is left out.
#[track_caller]
fn blamed<T>(result: Result<T>) -> (String, Fault) {
    match result.map(drop) {
        Err(Error::Mistake(mistake)) => match mistake.fault {
            Fault::Invalid(_) => invalid(&mistake.option),
            fault => (mistake.option, fault),
        },
        other => panic!("{other:?} is no mistake"),
    }
}

fn invalid(option: &str) -> (String, Fault) {
    (option.to_owned(), Fault::Invalid(String::new()))
}
