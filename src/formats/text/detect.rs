//! Tells how rows of cells are written, whatever they mean.

use super::rows::Separator;
use super::{Form, Source, Table, brackets, latex};
use crate::error::Result;

impl Table {
    /// Reads rows of cells in any form.
    pub(crate) fn detect(source: &Source) -> Result<(Self, Form)> {
        let text = &source.text;
        if latex::is_latex(text) {
            return Ok((latex::parse(source)?, Form::Plain));
        }
        let is_bare_matrix = || {
            text.lines().any(brackets::is_bare_matrix)
                && text.lines().all(|line| !line.contains(';') || brackets::is_bare_matrix(line))
        };
        match brackets::start(text).or_else(|| is_bare_matrix().then_some(0)) {
            Some(start) => brackets::parse(source, start),
            None => Ok((Self::parse(source, Separator::of(text))?, Form::Plain)),
        }
    }
}
