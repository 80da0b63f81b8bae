//! Bitsets, user sets and the SIMD kernels: the only place for unsafe code.

#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx2;
#[cfg(target_arch = "x86_64")]
#[allow(unsafe_code)]
mod avx512;
mod backend;
pub(crate) mod bitset;
mod blocking;
#[allow(unsafe_code)]
mod kernels;
mod lane;
mod pieces;
mod portable;
mod set_map;
mod tables;
#[cfg(test)]
mod tests;
mod users;

pub use backend::Backend;
pub(crate) use backend::Simd;
pub(crate) use blocking::{DEEP, DEEP_ROWS, STRIP_GROUP};
pub(crate) use kernels::prefetch;
pub(crate) use lane::{AlignedWords, Lane, Words};
pub(crate) use set_map::SetMap;
pub(crate) use users::{MOST_FIXED_WIDTH_USERS, Ranks, UserSet, Users, user_words, with_user_words};
