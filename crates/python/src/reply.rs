//! What a call gives back to the package.

use elbowroom_app::{Frame, Result};
use elbowroom_model::{Context, printable};
use pyo3::IntoPyObjectExt;
use pyo3::prelude::*;
use pyo3::types::{PyDict, PyList};
use serde::Serialize;
use serde_json::Value;

use crate::frames::Batches;

#[derive(Default)]
pub(crate) struct Reply {
    /// As the command line prints it.
    text: String,
    data: Value,
    table: Option<Frame>,
}

/// The text, the data and the table.
pub(crate) type Unpacked = (String, Py<PyAny>, Option<Batches>);

impl Reply {
    pub(crate) fn new(text: &str, data: &impl Serialize) -> Result<Self> {
        let line_end = if text.ends_with('\n') { "" } else { "\n" };
        let data = serde_json::to_value(data).context("handing the answer to Python")?;
        Ok(Self { text: format!("{}{line_end}", printable(text)), data, table: None })
    }

    pub(crate) fn table(table: Frame) -> Self {
        Self { table: Some(table), ..Self::default() }
    }

    pub(crate) fn unpacked(self, py: Python<'_>) -> PyResult<Unpacked> {
        Ok((self.text, object(py, &self.data)?, self.table.map(Batches)))
    }
}

fn object(py: Python<'_>, value: &Value) -> PyResult<Py<PyAny>> {
    match value {
        Value::Null => Ok(py.None()),
        Value::Bool(is_true) => is_true.into_py_any(py),
        Value::Number(number) => match number.as_i128() {
            Some(integer) => integer.into_py_any(py),
            None => number.as_f64().into_py_any(py),
        },
        Value::String(text) => text.into_py_any(py),
        Value::Array(items) => {
            let items = items.iter().map(|item| object(py, item));
            PyList::new(py, items.collect::<PyResult<Vec<_>>>()?)?.into_py_any(py)
        }
        Value::Object(fields) => {
            let dict = PyDict::new(py);
            fields.iter().try_for_each(|(name, field)| dict.set_item(name, object(py, field)?))?;
            dict.into_py_any(py)
        }
    }
}
