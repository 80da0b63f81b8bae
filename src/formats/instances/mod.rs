//! Instances in each notation, and codes.

mod array;
mod json;
mod problem;
mod receivers;

pub(crate) use json::{CodeJson, read_code, write_instance};
pub(crate) use problem::{Notation, Problem};
