//! Values by key, from flags and profiles alike.

mod entries;
pub(super) mod values;

pub use entries::Settings;
pub(crate) use values::number_within;
