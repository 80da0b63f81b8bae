//! `run`.

use crate::errors::Raise;
use crate::instance::Instance;
use crate::server::{OwnSchemes, Server, Watch};
use crate::settings::{Keywords, settings, tell, telling};
use pyo3::prelude::*;
use pyo3::types::PyIterator;
use std::path::PathBuf;
use std::sync::Arc;
use xorcast::frontend::{self, Messages, Run, RunOptions};
use xorcast::{Point, Row};

#[derive(FromPyObject)]
pub struct Job<'py> {
    profile: Option<PathBuf>,
    settings: Keywords,
    own: OwnSchemes<'py>,
    instances: Option<Bound<'py, PyIterator>>,
    phases: bool,
    dry_run: bool,
    out: Option<PathBuf>,
    per_trial: Option<PathBuf>,
}

/// The rows as JSON. `progress` is called with the trials done and their total.
#[pyfunction]
pub fn run<'py>(py: Python<'py>, job: Job<'py>, progress: &Bound<'py, PyAny>) -> PyResult<String> {
    let Job { profile, phases, out, per_trial, .. } = job;
    let mut options =
        RunOptions { profile, flags: settings(job.settings)?, phases, out, per_trial, ..Default::default() };
    options.instances = job.instances.map(points_of).transpose()?;
    let mut server = Server::new(job.own, &mut options.own)?;
    let mut run = telling(py, |messages| Run::plan(&options, messages))?;
    if job.dry_run {
        return json(&run.rows());
    }

    // Opening may replay some saved trials.
    let open = move |watch: Watch| {
        let mut messages = Messages::default();
        let opened = run.open(&mut messages, watch);
        (run, messages, opened)
    };
    let (run, messages, opened) = server.serve(py, open, || Ok(()))?;
    tell(py, messages)?;
    server.raise(py, opened)?;

    let (total, run) = (run.left(), Arc::new(run));
    let running = run.clone();
    let show_progress = || progress.call1((total - run.left(), total)).map(drop);
    let result = server.serve(py, move |watch| running.execute(watch), show_progress);
    let closed = py.detach(|| run.close());
    server.raise(py, result?.and(closed))?;
    json(&telling(py, |messages| Ok(run.report(messages)))?)
}

/// Takes the instances one by one, so that a generator never has to hold them all.
fn points_of(instances: Bound<PyIterator>) -> PyResult<Vec<Point>> {
    let native = |item: PyResult<Bound<PyAny>>| PyResult::Ok(item?.cast::<Instance>()?.get().0.clone());
    let mut raised = None;
    let points = Point::of_instances(
        instances.map_while(|item| native(item).map_err(|error| raised = Some(error)).ok()),
    );
    raised.map_or_else(|| points.raise(), Err)
}

fn json(rows: &[Row]) -> PyResult<String> {
    let mut bytes = Vec::new();
    frontend::write_json(&mut bytes, rows)?;
    Ok(String::from_utf8(bytes)?)
}
