//! Linear algebra over GF(2).

mod echelon;
mod elimination;
mod matrix;
mod panel;
mod product;
#[cfg(test)]
mod tests;

pub use matrix::BitMatrix;
