//! Where instances come from: cache sizes, placements, access and demands.

mod access;
mod cache_sampler;
mod cache_size;
mod centralized;
mod demands;
mod placement;
mod point;
mod stars;

pub use access::Access;
pub(crate) use cache_size::CacheSizes;
pub use cache_size::Memory;
pub use demands::Demands;
pub use placement::Placement;
pub use point::Point;
pub(crate) use point::{Filling, Sampler, asymptotic_load_at, point_seed};
pub(crate) use stars::Stars;

/// Advice for a size that does not fit, from the nearest values below and above it that do.
fn nearest_that_work(nearest: &[usize], limit: usize) -> String {
    match nearest {
        [below, above] => format!("the nearest that work are {below} and {above}"),
        [only] => format!("the nearest that works is {only}"),
        _ => format!("none up to the limit of {limit} works"),
    }
}
