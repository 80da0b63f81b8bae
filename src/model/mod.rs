//! Instances, codes, the verifier and the bounds.

mod asymptotic;
mod bound;
mod code;
mod instance;
mod size;
mod verify;

pub(crate) use asymptotic::asymptotic_load;
pub(crate) use bound::bound_is_cheap;
pub use bound::{Bound, lower_bound};
pub use code::Code;
pub use instance::Instance;
pub(crate) use instance::{Caches, DemandedFiles};
pub use size::Size;
pub use verify::{Undecodable, verify};
