//! The user's own schemes, and the thread that calls those in Python.

use crate::background::{Background, Event};
use crate::code::Code;
use crate::errors::Raise;
use crate::instance::Instance;
use pyo3::exceptions::PyException;
use pyo3::prelude::*;
use xorcast::frontend::{self, Call, Stop, Wording};
use xorcast::{Error, ErrorKind};

#[derive(FromPyObject)]
pub struct OwnSchemes<'py> {
    /// The name, digest and function of each scheme in Python.
    functions: Vec<(String, String, Bound<'py, PyAny>)>,
    programs: Vec<String>,
    program_timeout: Option<String>,
}

/// The engine calls it often, and stops at its error.
pub type Watch<'a> = &'a mut dyn FnMut() -> xorcast::Result<()>;

/// Calls the schemes in Python on this thread, while the engine works on others.
pub struct Server<'py> {
    background: Background,
    functions: Vec<Bound<'py, PyAny>>,
    pub stop: Stop,
    /// The exception of a function, until the engine says which trial it was of.
    raised: Option<PyErr>,
}

impl<'py> Server<'py> {
    /// Adds the user's schemes to `schemes`.
    pub fn new(own: OwnSchemes<'py>, schemes: &mut frontend::OwnSchemes) -> PyResult<Self> {
        let (background, mut functions) = (Background::new(), Vec::new());
        for (number, (name, digest, function)) in own.functions.into_iter().enumerate() {
            let sender = background.sender.clone();
            let send = move |call| drop(sender.send(Event::Call(number, call)));
            schemes.add(frontend::relay(name, digest, send)).raise()?;
            functions.push(function);
        }
        let warn = |warning: &str| eprintln!("warning: {}", Wording::Keywords.apply(warning));
        frontend::add_programs(schemes, &own.programs, own.program_timeout.as_deref(), warn).raise()?;
        Ok(Self { background, functions, stop: Stop::default(), raised: None })
    }

    pub fn serve<T: Send + 'static>(
        &mut self,
        py: Python,
        work: impl FnOnce(Watch) -> T + Send + 'static,
        on_tick: impl Fn() -> PyResult<()>,
    ) -> PyResult<T> {
        let stop = self.stop.clone();
        let mut watch =
            move || if stop.is_set() { Err(Error::new(ErrorKind::Failed, "interrupted")) } else { Ok(()) };
        // After an exception the other trials are kept waiting, so that the run's error is of that trial.
        let mut unanswered = Vec::new();
        self.background.wait_for(
            py,
            &self.stop,
            move || work(&mut watch),
            |call| {
                match call {
                    Some((_, call)) if self.raised.is_some() => unanswered.push(call),
                    Some((number, call)) => self.raised = answer(call, &self.functions[number]).err(),
                    None => {}
                }
                match self.raised.take_if(|error| !error.is_instance_of::<PyException>(py)) {
                    Some(interruption) => Err(interruption),
                    None => on_tick(),
                }
            },
        )
    }

    /// Raises the engine's error, or the function's own exception if that was its cause.
    pub fn raise<T>(&mut self, py: Python, result: xorcast::Result<T>) -> PyResult<T> {
        if let (Some(raised), Err(error)) = (self.raised.take(), &result) {
            raised.value(py).call_method1("add_note", (Wording::Keywords.of_error(error),))?;
            return Err(raised);
        }
        result.raise()
    }
}

/// Calls a scheme in Python for one trial, and gives back its exception.
fn answer(call: Call, function: &Bound<PyAny>) -> PyResult<()> {
    let mut outcome = Ok(());
    call.answer(|instance, seed| {
        let size = instance.size();
        let answer = function.call1((Instance(instance.into()), seed)).and_then(|answer| {
            let (code, operations): (Bound<Code>, Option<f64>) = answer.extract()?;
            Ok((code.get().at(size)?, operations))
        });
        answer.map_err(|error| {
            let message = error.to_string();
            outcome = Err(error);
            Error::new(ErrorKind::Failed, message)
        })
    });
    outcome
}
