//! `xorcast verify`.

use super::flags::ProblemFlags;
use super::output::print;
use crate::error::{Error, Result, refuse};
use crate::formats::{Problem, Source, Terms, read_code};
use crate::model::{Code, verify};
use crate::report::describe_failure;
use clap::Args;
use std::path::PathBuf;

#[derive(Args)]
pub(super) struct Arguments {
    #[command(flatten)]
    problem: ProblemFlags,
    /// A code as JSON, or - for standard input [default, for an array: its own code]
    code: Option<PathBuf>,
}

pub(super) fn execute(arguments: &Arguments) -> Result<()> {
    let problem = arguments.problem.read()?;
    let size = problem.instance.size();
    let (code, name) = match (&arguments.code, &problem.terms) {
        (Some(path), _) => (read_code(&Source::read(path)?, size)?, path.display().to_string()),
        (None, Terms::Array(own)) => (own.clone(), "the array's own code".into()),
        (None, _) => refuse!("CODE is needed: only a placement delivery array has a code of its own"),
    };
    ensure_valid(&problem, &code, &name)?;
    print(|out| {
        writeln!(
            out,
            "valid: every user decodes; length {}, load {}",
            code.len(),
            super::deliver::load(code.len(), size)
        )?;
        match &problem.terms {
            Terms::Array(own) => {
                writeln!(out, "the array is valid, and its own code has length {}", own.len())
            }
            _ => Ok(()),
        }
    })
}

pub(super) fn ensure_valid(problem: &Problem, code: &Code, name: &str) -> Result<()> {
    match verify(&problem.instance, code)? {
        Some(failure) => {
            Err(Error::failed(format!("{name} is invalid: {}", describe_failure(problem, failure))))
        }
        None => Ok(()),
    }
}
