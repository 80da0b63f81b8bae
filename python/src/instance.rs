//! Instances, and what is done to one.

use crate::background::interruptible;
use crate::code::Code;
use crate::errors::Raise;
use crate::settings::{Keywords, settings, telling};
use numpy::{IntoPyArray, PyArray1, PyReadonlyArray1};
use pyo3::prelude::*;
use std::sync::Arc;
use xorcast::front::{self, Delivery, OwnSchemes, Stop};

#[pyclass(frozen, eq, module = "xorcast._engine")]
#[derive(PartialEq)]
pub struct Instance(pub Arc<xorcast::Instance>);

#[pymethods]
impl Instance {
    /// `caches` has a row of packed bits for each user and file.
    #[staticmethod]
    fn unpack(
        files: usize,
        packets: usize,
        demands: Vec<usize>,
        caches: PyReadonlyArray1<u8>,
    ) -> PyResult<Self> {
        Ok(Self(front::unpack_instance(files, packets, &demands, caches.as_slice()?).raise()?.into()))
    }

    #[staticmethod]
    fn from_json(text: String) -> PyResult<Self> {
        Ok(Self(front::instance_from_json(text).raise()?.into()))
    }

    fn to_json(&self) -> PyResult<String> {
        let (users, files, packets) = self.shape();
        front::ensure_fits("this instance as JSON", 24 * (users * files * packets) as u64).raise()?;
        let mut bytes = Vec::new();
        front::write_instance(&mut bytes, &self.0)?;
        Ok(String::from_utf8(bytes)?)
    }

    /// K, N and F.
    fn shape(&self) -> (usize, usize, usize) {
        let size = self.0.size();
        (size.users, size.files, size.packets)
    }

    fn demands(&self) -> Vec<usize> {
        self.0.demands().to_vec()
    }

    fn packed_caches<'py>(&self, py: Python<'py>) -> Bound<'py, PyArray1<u8>> {
        py.detach(|| front::pack_caches(&self.0)).into_pyarray(py)
    }

    /// The scheme's name and its code, which the bound lacks.
    fn deliver(
        &self,
        py: Python,
        keywords: Keywords,
        start: Option<&Code>,
    ) -> PyResult<(String, Option<Code>)> {
        let delivery = Delivery::new(&settings(keywords)?, &OwnSchemes::default()).raise()?;
        let (instance, size) = (self.0.clone(), self.0.size());
        let start = start.map(|code| self.verified(py, code)).transpose()?;
        let stop = delivery.stop.clone();
        let delivered = interruptible(py, &stop, move || delivery.run(&instance, start.as_ref()))?.raise()?;
        Ok((delivered.scheme, delivered.code.map(|code| Code::of(&code, size)).transpose()?))
    }

    fn verify(&self, py: Python, code: &Code) -> PyResult<()> {
        self.verified(py, code).map(drop)
    }

    /// Its length, and whether it is exact.
    fn bound(&self, py: Python) -> PyResult<(usize, bool)> {
        let instance = self.0.clone();
        let bound = interruptible(py, &Stop::default(), move || front::bound(&instance))?.raise()?;
        Ok((bound.length, bound.exact))
    }
}

impl Instance {
    fn verified(&self, py: Python, code: &Code) -> PyResult<xorcast::Code> {
        let (instance, code) = (self.0.clone(), code.at(self.0.size())?);
        interruptible(py, &Stop::default(), move || front::ensure_valid(&instance, &code).map(|()| code))?
            .raise()
    }
}

/// The instance, and the seed that a scheme of one's own gets with it.
#[pyfunction]
pub fn generate(py: Python, keywords: Keywords) -> PyResult<(Instance, u64)> {
    let settings = settings(keywords)?;
    let (instance, seed) = telling(py, |messages| front::generate(&settings, messages))?;
    Ok((Instance(instance.into()), front::number_of(seed)))
}
