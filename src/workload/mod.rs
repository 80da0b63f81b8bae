//! Where instances come from: cache sizes, placements and demands.

mod cache_sampler;
mod cache_size;
mod centralized;
mod demands;
mod placement;
mod point;

pub use cache_size::Memory;
pub(crate) use cache_size::{CacheSizes, Fraction, parse_fraction, parse_whole, whole};
pub use demands::Demands;
pub use placement::Placement;
pub use point::Point;
pub(crate) use point::{Sampler, point_seed};
