//! Tables cross by Arrow's PyCapsule interface, which shares their memory and copies nothing.

use std::ffi::CStr;

use arrow::array::{RecordBatchIterator, RecordBatchReader};
use arrow::error::ArrowError;
use arrow::ffi_stream::{ArrowArrayStreamReader, FFI_ArrowArrayStream};
use elbowroom_app::Frame;
use pyo3::exceptions::PyValueError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;

const STREAM: &CStr = c"arrow_array_stream";

/// A table on its way out. It can be read any number of times.
#[pyclass(frozen, module = "elbowroom._native")]
pub(crate) struct Batches(pub(crate) Frame);

#[pymethods]
impl Batches {
    /// The interface allows a producer to keep to its own schema.
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        py: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        drop(requested_schema);
        let Frame { schema, batches } = self.0.clone();
        let reader = RecordBatchIterator::new(batches.into_iter().map(Ok), schema);
        PyCapsule::new_with_value(py, FFI_ArrowArrayStream::new(Box::new(reader)), STREAM)
    }

    #[getter]
    fn num_rows(&self) -> usize {
        self.0.batches.iter().map(|batch| batch.num_rows()).sum()
    }

    #[getter]
    fn column_names(&self) -> Vec<String> {
        self.0.schema.fields().iter().map(|field| field.name().clone()).collect()
    }
}

/// Reads all of anything that has `__arrow_c_stream__`.
pub(crate) fn take(table: &Bound<'_, PyAny>) -> PyResult<Frame> {
    let capsule = table.call_method0("__arrow_c_stream__")?.cast_into::<PyCapsule>()?;
    let pointer = capsule.pointer_checked(Some(STREAM))?.cast::<FFI_ArrowArrayStream>();
    // SAFETY: a capsule of this name holds a valid stream, which its consumer may move out. That
    // marks the one left behind as released, and the capsule lives until this function returns.
    #[expect(unsafe_code)]
    let stream = unsafe { FFI_ArrowArrayStream::from_raw(pointer.as_ptr()) };
    // The producer may need Python on other threads.
    let frame = table.py().detach(|| {
        let reader = ArrowArrayStreamReader::try_new(stream)?;
        let schema = reader.schema();
        Ok::<_, ArrowError>(Frame { schema, batches: reader.collect::<Result<_, _>>()? })
    });
    frame.map_err(|cause| PyValueError::new_err(format!("the table cannot be read: {cause}")))
}
