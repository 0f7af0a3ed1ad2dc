//! The native part of the Python module `ifc_express`. It converts values, and leaves all else to the libraries.

mod building;
mod checking;
mod errors;
mod file;
mod file_methods;
mod instance;
mod instance_methods;
mod schemas;
mod to_python;
mod to_value;
mod work;

use pyo3::prelude::*;

#[pymodule]
fn _native(module: &Bound<'_, PyModule>) -> PyResult<()> {
    module.add_class::<file::File>()?;
    module.add_class::<instance::EntityInstance>()?;
    module.add_function(wrap_pyfunction!(file::open, module)?)?;
    module.add("__version__", env!("CARGO_PKG_VERSION"))
}
