//! The few functions that weigh vertices. They use only arithmetic that IEEE 754 fixes to the last bit, so
//! that a seed gives the same code with any C library.

/// Within 0.09 of the logarithm to base 2: a float's bits are that, linear between the powers of two.
#[inline(always)]
pub(super) fn rough_log2(number: f32) -> f32 {
    (number.to_bits() as i32 - 1f32.to_bits() as i32) as f32 / (1 << 23) as f32
}

/// How hard a vertex with so many partners is to place. The search wastes an easy vertex last.
#[inline(always)]
pub(super) fn hardness(partners: u32) -> f32 {
    1.0 / (1.0 + partners as f32).sqrt()
}
