//! Linear algebra over GF(2).

mod echelon;
mod elimination;
mod matrix;
mod panel;
mod product;
mod rearrange;
mod relations;
#[cfg(test)]
mod tests;
mod window;
mod workspace;

pub use matrix::BitMatrix;
pub(crate) use product::FewRows;
pub(crate) use relations::Combinations;
