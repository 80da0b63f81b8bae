//! The ways in which rows of cells are written.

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
