//! The values that an adapter was given, by the names of their options.

use std::collections::BTreeMap;

use super::value::{FromValue, Value};
use crate::error::{Fault, Mistake, Result};

#[derive(Debug, Clone, Default)]
pub struct Given(BTreeMap<String, Value>);

impl<Name: Into<String>> FromIterator<(Name, Value)> for Given {
    fn from_iter<I: IntoIterator<Item = (Name, Value)>>(values: I) -> Self {
        Self(values.into_iter().map(|(name, value)| (name.into(), value)).collect())
    }
}

impl Given {
    pub fn take<T: FromValue>(&mut self, option: &str) -> Result<Option<T>> {
        let value = match self.0.remove(option) {
            None => return Ok(None),
            Some(Value::List(mut values)) if !T::IS_LIST => match (values.pop(), values.pop()) {
                (None, _) => return Ok(None),
                (Some(only), None) => Ok(only),
                _ => Err("give one value".to_owned()),
            },
            Some(value) => Ok(value),
        };
        let read = value.and_then(T::from_value);
        Ok(Some(read.map_err(|reason| Mistake::invalid(option, reason))?))
    }

    pub fn require<T: FromValue>(&mut self, option: &str) -> Result<T> {
        Ok(self.take(option)?.ok_or_else(|| Mistake::new(option, Fault::Missing))?)
    }

    /// One that nothing has taken.
    pub(super) fn left_over(&self) -> Option<&str> {
        self.0.keys().next().map(String::as_str)
    }
}
