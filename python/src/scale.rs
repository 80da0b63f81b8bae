//! `scale`.

use crate::server::{OwnSchemes, Server};
use crate::settings::{Keywords, settings, telling};
use pyo3::prelude::*;
use std::path::PathBuf;
use std::sync::Arc;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};
use xorcast::frontend::{self, Scale};

/// The report as JSON. `progress` is called with the points done and their total.
#[pyfunction]
pub fn scale<'py>(
    py: Python<'py>,
    profile: Option<PathBuf>,
    keywords: Keywords,
    own: OwnSchemes<'py>,
    progress: &Bound<'py, PyAny>,
) -> PyResult<String> {
    let (flags, mut schemes) = (settings(keywords)?, frontend::OwnSchemes::default());
    let mut server = Server::new(own, &mut schemes)?;
    let scale = telling(py, |messages| Scale::plan(profile.as_deref(), &flags, &schemes, messages))?;
    let (total, stop, done) = (scale.points(), server.stop.clone(), Arc::new(AtomicU64::new(0)));
    let counter = done.clone();
    let count = move || {
        counter.fetch_add(1, Relaxed);
    };
    let show_progress = || progress.call1((done.load(Relaxed), total)).map(drop);
    let report =
        server.serve(py, move |_| scale.measure(&stop, &count).map(|report| report.json()), show_progress)?;
    server.raise(py, report)
}
