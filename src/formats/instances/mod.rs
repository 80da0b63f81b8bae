//! Instances in each notation, and codes.

mod array;
mod frame;
mod graphs;
mod grid;
mod json;
mod notation;
mod problem;
mod receivers;
mod side_information;
#[cfg(test)]
mod tests;

pub(crate) use json::{CodeJson, read_code, read_instance, read_pairs, write_instance_line};
pub use json::{Pairs, code_of_pairs, pairs_of_code, write_instance};
pub(crate) use problem::{Problem, Terms, read_stars};
