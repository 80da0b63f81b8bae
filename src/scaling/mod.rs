//! Measures how cost grows with K and F, and judges the paper's claims by it.

mod fit;
mod series;
mod verdict;

pub(crate) use fit::Model;
pub(crate) use series::{Sample, Series, Status, Study, Sweep, TOTAL, Variable};
pub(crate) use verdict::{Claim, Cost, Finding, findings};
