//! Finds shields with bitsets alone, which is far quicker than elimination.
//!
//! The *support* of a subspace is the set of coordinates on which any of its vectors is not zero. A form that
//! uses only coordinates outside the support of `useful` is zero on `useful`. This misses the forms that are
//! zero there because their terms cancel. Those are few until late in a descent from the uncoded start, whose
//! coordinates are the packets.

use super::space::Space;

/// For each user, the supports of its `known` and of its `useful`.
pub(super) struct Supports<'a> {
    known: Vec<&'a [u64]>,
    useful: Vec<&'a [u64]>,
    coordinates: &'a [u64],
}

/// A shield whose forms are all those that use only these `coordinates`.
#[derive(Clone)]
pub(super) struct CoordinateShield {
    pub coordinates: Vec<u64>,
    pub payers: Vec<usize>,
}

impl<'a> Supports<'a> {
    pub(super) fn new(space: &'a Space) -> Self {
        let supports = space.users.iter().map(|user| user.supports());
        let (known, useful) = supports.map(|own| (&own.known[..], &own.useful[..])).unzip();
        Self { known, useful, coordinates: &space.coordinates }
    }

    /// Shields each user of `order` in turn, unless that leaves no cut. The order must list everybody.
    pub(super) fn coordinate_shield(&self, order: &[usize]) -> Option<CoordinateShield> {
        // The payers are listed in reverse, so those who will be tried next are at the end, where searches
        // start.
        let mut coordinate_shield = CoordinateShield {
            coordinates: self.coordinates.to_vec(),
            payers: order.iter().rev().copied().collect(),
        };
        let mut failed = vec![false; order.len()];
        if !self.shield_non_payers(&mut coordinate_shield, &failed) {
            return None;
        }
        let mut wider = coordinate_shield.clone();
        for &user in order {
            let Some(place) = coordinate_shield.payers.iter().rposition(|&payer| payer == user) else {
                continue;
            };
            wider.coordinates.clone_from(&coordinate_shield.coordinates);
            wider.payers.clone_from(&coordinate_shield.payers);
            self.shield(&mut wider, place);
            if self.shield_non_payers(&mut wider, &failed) {
                std::mem::swap(&mut coordinate_shield, &mut wider);
            } else {
                failed[user] = true;
            }
        }
        Some(coordinate_shield)
    }

    fn shield(&self, coordinate_shield: &mut CoordinateShield, place: usize) {
        let useful = self.useful[coordinate_shield.payers.remove(place)];
        coordinate_shield.coordinates.iter_mut().zip(useful).for_each(|(left, involved)| *left &= !involved);
    }

    /// Shields everybody who cannot pay, and returns whether any coordinate is left. It stops at a user
    /// marked in `failed`, because shielding that user failed even when more coordinates were left.
    fn shield_non_payers(&self, coordinate_shield: &mut CoordinateShield, failed: &[bool]) -> bool {
        while coordinate_shield.coordinates.iter().any(|&word| word != 0) {
            let cannot_pay = |&payer: &usize| {
                self.known[payer]
                    .iter()
                    .zip(&coordinate_shield.coordinates)
                    .fold(0, |any, (a, b)| any | a & b)
                    == 0
            };
            match coordinate_shield.payers.iter().rposition(cannot_pay) {
                Some(place) if failed[coordinate_shield.payers[place]] => return false,
                Some(place) => self.shield(coordinate_shield, place),
                None => return true,
            }
        }
        false
    }
}
