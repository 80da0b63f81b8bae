//! The files that the program reads and writes, with a folder for each kind. `text` serves them all.

mod demands;
mod instances;
mod results;
mod settings;
#[cfg(test)]
mod tests;
mod text;

pub(crate) use instances::{CodeJson, Problem, Terms, read_code, write_instance};
pub(crate) use results::{Cell, Fields, ResultsFile, ResultsTable, cells, read_results, write_csv};
pub(crate) use settings::{BUILT_IN, Inputs, Profile, Settings, effort, points, requests, study};
pub(crate) use text::Source;
