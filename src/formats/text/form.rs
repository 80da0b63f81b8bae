//! Tells how rows of cells are written, whatever they mean.

use super::rows::Separator;
use super::{Source, Table, brackets, latex};
use crate::error::Result;

/// How a table was written, which is evidence of what it holds.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub(crate) enum Form {
    /// A line for each row, or LaTeX.
    #[default]
    Plain,
    /// `[1 2; 3 4]` or `[1, 2]`.
    Matrix,
    /// `[[1, 2], [3]]`.
    Lists,
    /// `[(1, 2), (3, 4)]`.
    Tuples,
    /// `(1, 2), (3, 4)`.
    BarePairs,
    /// `{[1 2], 3}`.
    CellArray,
    /// `{0: [1, 2], 1: 3}`. Each row starts with its key.
    Dictionary,
}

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
