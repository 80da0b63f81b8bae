//! Benchmarks delivery schemes for coded caching at finite file size.

mod bits;
mod error;
mod gf2;
mod random;

pub use bits::Backend;
pub use error::{Error, ErrorKind, Result};
pub use gf2::BitMatrix;
pub use random::{Rng, Seed};
