//! Flags and profiles, and the experiments that they ask for.

mod entries;
mod points;
mod profile;
mod run;
mod scale;
pub(super) mod values;

pub(crate) use entries::Settings;
pub(crate) use points::{Inputs, points};
pub(crate) use profile::{BUILT_IN, Profile};
pub(crate) use run::{effort, requests};
pub(crate) use scale::study;
