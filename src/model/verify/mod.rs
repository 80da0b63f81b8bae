//! Decides by linear algebra whether every user decodes. It shares no logic with the schemes.
//!
//! A user cannot decode a packet exactly when some contents of the library give an all-zero
//! broadcast and cache while that packet is not zero: a kernel vector that hides it.

mod dense;
mod sparse;

use super::{Code, Instance};
use crate::error::{Result, refuse};
use std::fmt;

/// Codes with more packets than this in a mean transmission are eliminated whole, once for all users.
const DENSE_WEIGHT: usize = 12;

/// A packet that a user demands and cannot recover.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Undecodable {
    /// The lowest-numbered user that fails.
    pub user: usize,
    /// The file that it demands.
    pub file: usize,
    /// The first packet of that file that it cannot recover, counting from 0 within the file.
    pub packet: usize,
}

impl fmt::Display for Undecodable {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "user {} cannot decode packet {} of file {}", self.user, self.packet, self.file)
    }
}

/// Returns `None` if every user can recover its file from `code` and its cache.
///
/// # Errors
/// If the code names a packet that does not exist, or its elimination would not fit in memory.
pub fn verify(instance: &Instance, code: &Code) -> Result<Option<Undecodable>> {
    let size = instance.size();
    if let Some(index) =
        code.transmissions().position(|row| row.last().is_some_and(|&p| p as usize >= size.library()))
    {
        refuse!("transmissions[{index}] names a packet that does not exist where {size}");
    }
    let columns = code.terms().len().min(size.library());
    let is_dense = code.terms().len() > DENSE_WEIGHT * code.len() && columns <= 1 << 16;
    let failure =
        if is_dense { dense::first_failure(instance, code)? } else { sparse::first_failure(instance, code)? };
    Ok(failure.map(|(user, packet)| Undecodable {
        user,
        file: packet / size.packets,
        packet: packet % size.packets,
    }))
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gf2::BitMatrix;
    use crate::random::Seed;

    /// The definition: adding a wanted packet to the code and the cache must not raise the rank.
    fn by_definition(instance: &Instance, code: &Code) -> Option<(usize, usize)> {
        let library = instance.size().library();
        let rank_with = |user: usize, extra: Option<usize>| {
            let entry = |row: usize, packet: usize| match row < code.len() {
                true => code.transmission(row).contains(&(packet as u32)) && !instance.caches(user, packet),
                false => extra == Some(packet),
            };
            BitMatrix::from_fn(code.len() + 1, library, entry).rank()
        };
        let pairs = (0..instance.size().users)
            .flat_map(|user| instance.wanted(user).map(move |packet| (user, packet)));
        pairs.into_iter().find(|&(user, packet)| rank_with(user, Some(packet)) > rank_with(user, None))
    }

    #[test]
    fn both_routes_agree_with_the_definition() {
        let rng = &mut Seed::new(1).stream("verify");
        let mut valid = 0;
        for _ in 0..1500 {
            let (files, packets, users) = (1 + rng.below(3), 1 + rng.below(7), 1 + rng.below(4));
            let library = files * packets;
            let demands: Vec<_> = (0..users).map(|_| rng.below(files)).collect();
            let cached = (0..users * library).filter(|_| rng.below(2) == 0).map(|i| (i % users, i / users));
            let instance = Instance::new(files, packets, &demands, cached).unwrap();
            let code: Code = (0..rng.below(2 * library))
                .map(|_| (0..rng.below(5)).map(|_| rng.below(library)).collect::<Vec<_>>())
                .collect();
            let expected = by_definition(&instance, &code);
            assert_eq!(dense::first_failure(&instance, &code).unwrap(), expected);
            assert_eq!(sparse::first_failure(&instance, &code).unwrap(), expected);
            valid += usize::from(expected.is_none());
        }
        assert!((200..1300).contains(&valid), "both outcomes are exercised");
    }
}
