//! The files that the program reads and writes. Every one is read through [`text::Source`].

mod array;
mod index_coding;
mod json;
mod popularity;
mod problem;
mod profile;
mod results;
mod run_settings;
mod scale_settings;
mod settings;
mod table;
#[cfg(test)]
mod tests;
mod text;
mod values;

pub(crate) use json::{CodeJson, read_code, write_instance};
pub(crate) use problem::{Notation, Problem};
pub(crate) use profile::{BUILT_IN, Profile};
pub(crate) use results::{Cell, Fields, ResultsFile, ResultsTable, cells, read_results, write_csv};
pub(crate) use run_settings::{effort, points, requests};
pub(crate) use scale_settings::study;
pub(crate) use settings::Settings;
pub(crate) use text::Source;
