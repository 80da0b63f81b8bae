//! `xorcast._engine`: the library's `frontend`, for the Python files in ../xorcast to call.

mod background;
mod code;
mod errors;
mod gf2;
mod instance;
mod run;
mod scale;
mod server;
mod settings;

use pyo3::prelude::*;

#[pymodule]
mod _engine {
    #[pymodule_export]
    use crate::code::Code;
    #[pymodule_export]
    use crate::gf2::Matrix;
    #[pymodule_export]
    use crate::instance::{Instance, generate, read};
    #[pymodule_export]
    use crate::run::run;
    #[pymodule_export]
    use crate::scale::scale;

    use crate::errors::Raise;
    use pyo3::prelude::*;
    use std::ffi::OsString;

    #[pymodule_export]
    const VERSION: &str = env!("CARGO_PKG_VERSION");

    #[pyfunction]
    fn ensure_fits(what: &str, bytes: u128) -> PyResult<()> {
        xorcast::frontend::ensure_fits(what, bytes.min(1 << 62) as u64).raise()
    }

    #[pyfunction]
    fn take_inherited_descriptors() -> Vec<i32> {
        xorcast::frontend::take_inherited_descriptors()
    }

    #[pyfunction]
    fn main(py: Python, arguments: Vec<OsString>) -> u8 {
        py.detach(|| xorcast::cli::main_with(arguments))
    }
}
