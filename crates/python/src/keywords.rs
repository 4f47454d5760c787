//! A method's keywords, as the values of a request's options.

use elbowroom_app::options::{Given, Value};
use pyo3::prelude::*;
use pyo3::types::{PyBool, PyDict, PyFloat, PyList};

/// The package has left out `None`, and made each value a bool, an int, a float, a str or a list.
pub(crate) fn given(keywords: &Bound<'_, PyDict>) -> PyResult<Given> {
    let values = keywords.iter().map(|(keyword, object)| {
        // `from` is a word of Python's, so its keyword is `from_`.
        let option = keyword.extract::<String>()?.trim_end_matches('_').to_owned();
        Ok((option, value(&object)?))
    });
    values.collect()
}

fn value(object: &Bound<'_, PyAny>) -> PyResult<Value> {
    Ok(if let Ok(switch) = object.cast::<PyBool>() {
        Value::Switch(switch.is_true())
    } else if let Ok(number) = object.cast::<PyFloat>() {
        Value::Number(number.value())
    } else if let Ok(list) = object.cast::<PyList>() {
        Value::List(list.iter().map(|item| value(&item)).collect::<PyResult<_>>()?)
    } else if let Ok(integer) = object.extract() {
        Value::Integer(integer)
    } else {
        // This keeps the digits of a huge int, and the bytes of a file name that is not Unicode.
        let text = object.str()?;
        text.extract().map(Value::Text).or_else(|_| text.extract().map(Value::Path))?
    })
}
