//! Which descents a size allows. P is the packets that somebody lacks, and L the length of a start.

use crate::model::Size;

/// A descent holds K L^2 bits, and its time grows faster still.
const MOST_BITS: u64 = 1 << 31;
const MOST_LENGTH: u64 = 1 << 14;
/// Setting one up lists K P packets, and eliminates K matrices of L by P.
const MOST_LISTED: u64 = 1 << 24;
const MOST_ELIMINATED: u64 = 1 << 31;
/// A descent of up to this many bits takes a fraction of a second. Blocks have this size.
const QUICK_BITS: u64 = 1 << 26;

pub(super) fn allows(users: usize, packets: usize, length: usize) -> bool {
    let [users, packets, length] = [users, packets, length].map(|count| count as u64);
    length <= MOST_LENGTH
        && users * length * length <= MOST_BITS
        && users * packets <= MOST_LISTED
        && users * packets * length <= MOST_ELIMINATED
}

pub(super) fn is_quick(users: usize, length: usize) -> bool {
    (users as u64).saturating_mul((length as u64).pow(2)) <= QUICK_BITS
}

/// Into how many blocks the files must be split for quick descents, if any number will do.
pub(super) fn block_count(users: usize, files: usize, packets: usize) -> Option<usize> {
    let per_block = (QUICK_BITS as usize / users).isqrt() / files;
    (per_block > 0).then(|| packets.div_ceil(per_block))
}

/// Roughly the most bytes that any descent takes which this size allows.
pub(super) fn memory(size: Size) -> u64 {
    let (users, packets) = (size.users as u64, size.demanded());
    let length = packets.min(MOST_LENGTH).min((MOST_BITS / users).isqrt());
    let matrices = (length * packets).min(MOST_ELIMINATED / users);
    users * length * length / 6 + matrices + 8 * (users * packets).min(MOST_LISTED)
}

/// A transmission holds up to about a quarter of the packets of its descent.
pub(super) fn code_terms(size: Size) -> u64 {
    let in_one_descent = size.demanded().min(MOST_LENGTH).min((MOST_BITS / size.users as u64).isqrt());
    let in_a_block = (QUICK_BITS / size.users as u64).isqrt().min(size.demanded());
    (in_one_descent.pow(2) / 4).max(size.demanded() * in_a_block / 8)
}
