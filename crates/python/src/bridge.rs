//! What crosses the boundary: tables, messages, interrupts and errors.

use arrow_array::ffi_stream::FFI_ArrowArrayStream;
use arrow_array::{RecordBatch, RecordBatchIterator};
use pyo3::exceptions::PyRuntimeError;
use pyo3::prelude::*;
use pyo3::types::PyCapsule;
use std::panic::{AssertUnwindSafe, catch_unwind};
use sweep_runner::{Error, Observer};

pyo3::import_exception!(hfsweep._errors, InputError);

/// A table in at least one batch, which pyarrow takes without a copy.
#[pyclass(frozen, from_py_object)]
#[derive(Clone)]
pub struct Stream(pub Vec<RecordBatch>);

#[pymethods]
impl Stream {
    #[pyo3(signature = (requested_schema = None))]
    fn __arrow_c_stream__<'py>(
        &self,
        python: Python<'py>,
        requested_schema: Option<Bound<'py, PyAny>>,
    ) -> PyResult<Bound<'py, PyCapsule>> {
        // The protocol lets a producer keep its own schema.
        drop(requested_schema);
        let batches =
            RecordBatchIterator::new(self.0.clone().into_iter().map(Ok), self.0[0].schema());
        PyCapsule::new_with_value(
            python,
            FFI_ArrowArrayStream::new(Box::new(batches)),
            c"arrow_array_stream",
        )
    }

    /// Of a summary: why its first case failed, if it did.
    fn failure(&self) -> Option<String> {
        let text = |column: &str| {
            arrow_array::cast::as_string_array(self.0[0].column_by_name(column)?).iter().next()?
        };
        text("message").filter(|_| text("status") == Some("failed")).map(Into::into)
    }
}

/// Passes on to a Python listener. An exception there, such as Ctrl-C's, cancels the operation, and
/// is left in the listener's `interruption`.
struct Relay {
    listener: Py<PyAny>,
    is_cancelled: bool,
}

impl Relay {
    fn call(&mut self, call: impl FnOnce(&Bound<PyAny>) -> PyResult<()>) {
        Python::attach(|python| {
            let listener = self.listener.bind(python);
            if let Err(error) = call(listener) {
                self.is_cancelled = true;
                drop(listener.setattr("interruption", error.into_value(python)));
            }
        });
    }
}

impl Observer for Relay {
    fn message(&mut self, line: &str) {
        self.call(|listener| listener.call_method1("message", (line,)).map(drop));
    }

    fn progress(&mut self, done: usize, total: usize) {
        self.call(|listener| listener.call_method1("progress", (done, total)).map(drop));
    }

    fn is_cancelled(&mut self) -> bool {
        self.call(|listener| listener.py().check_signals());
        self.is_cancelled
    }
}

/// Runs `work` with the interpreter's lock released.
pub fn released<T: Send>(
    listener: Bound<PyAny>,
    work: impl FnOnce(&mut dyn Observer) -> Result<T, Error> + Send,
) -> PyResult<T> {
    let (python, mut relay) =
        (listener.py(), Relay { listener: listener.clone().unbind(), is_cancelled: false });
    match python.detach(|| catch_unwind(AssertUnwindSafe(|| work(&mut relay)))) {
        Ok(Ok(value)) => Ok(value),
        Ok(Err(error)) if error.is_bad_input() => Err(InputError::new_err(error.to_string())),
        Ok(Err(error)) => Err(PyRuntimeError::new_err(error.to_string())),
        Err(_) => Err(PyRuntimeError::new_err(
            "internal error in hfsweep: its cause is on standard error",
        )),
    }
}
