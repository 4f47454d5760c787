//! `elbowroom._native`: the requests of `elbowroom-app`, as the package in `python/elbowroom` makes them.
//!
//! A method of `city` reads its `keywords` into a request, and starts it as a `call` on threads of
//! its own, which never touch Python. The package waits, shows progress and hears Ctrl-C, and then
//! gets a `reply`. Tables cross in `frames`. `python/elbowroom/_native.pyi` has the types of all
//! that is here.

mod call;
mod city;
mod frames;
mod keywords;
mod logging;
mod reply;

use std::ffi::OsString;

use pyo3::prelude::*;

#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

/// The `elbowroom` command that comes with the package.
#[pyfunction]
fn command_line(py: Python<'_>, words: Vec<OsString>) -> u8 {
    py.detach(|| elbowroom_cli::main(words))
}

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add("VERSION", env!("CARGO_PKG_VERSION"))?;
    module.add("Failure", module.py().get_type::<call::Failure>())?;
    module.add_class::<city::City>()?;
    module.add_class::<call::Call>()?;
    module.add_class::<frames::Batches>()?;
    module.add_function(wrap_pyfunction!(city::init, module)?)?;
    module.add_function(wrap_pyfunction!(city::demo, module)?)?;
    module.add_function(wrap_pyfunction!(command_line, module)?)
}
