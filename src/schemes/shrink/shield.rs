//! Chooses who is shielded in a step, and keeps the forms that vanish on their `useful` spaces.

use super::sketch::Outline;
use super::space::{Space, WITNESSES};
use crate::bits::bitset;
use crate::gf2::BitMatrix;
use std::borrow::Cow;

/// A basis of forms.
enum Forms {
    /// Single coordinates of C.
    Coordinates(Vec<u32>),
    Rows(BitMatrix),
}

/// The forms that a step may cut by, and the users who would pay.
pub(super) struct Shield {
    forms: Forms,
    /// The values of those forms on every user's witnesses.
    on_witnesses: BitMatrix,
    pub payers: Vec<usize>,
}

impl Shield {
    /// Shields only those who cannot pay; none if that leaves no cut.
    pub(super) fn forced(space: &Space, work: &mut u64) -> Option<Self> {
        let forms = Forms::Coordinates((0..space.dimension() as u32).collect());
        Self { forms, on_witnesses: space.witnesses(), payers: (0..space.users.len()).collect() }
            .close(space, work)
    }

    pub(super) fn of_outline(space: &Space, outline: Outline) -> Self {
        let coordinates: Vec<_> =
            bitset::members(&outline.coordinates).map(|coordinate| coordinate as u32).collect();
        Self {
            on_witnesses: space.witnesses().select_rows(&coordinates),
            forms: Forms::Coordinates(coordinates),
            payers: outline.payers,
        }
    }

    /// Also shields `user`, and whoever then cannot pay; none if that leaves no cut.
    pub(super) fn with(&self, space: &Space, user: usize, work: &mut u64) -> Option<Self> {
        self.restrict(space, user, &self.values(space, user, work), work)?.close(space, work)
    }

    pub(super) fn dimension(&self) -> usize {
        self.on_witnesses.rows()
    }

    /// The forms that the rows of `weights` combine from the basis.
    pub(super) fn combine(&self, space: &Space, weights: &BitMatrix) -> BitMatrix {
        weights.times(&self.rows(space))
    }

    fn rows(&self, space: &Space) -> Cow<'_, BitMatrix> {
        match &self.forms {
            Forms::Coordinates(coordinates) => {
                let mut units = BitMatrix::zeros(coordinates.len(), space.dimension());
                coordinates.iter().enumerate().for_each(|(row, &column)| units.flip(row, column as usize));
                Cow::Owned(units)
            }
            Forms::Rows(rows) => Cow::Borrowed(rows),
        }
    }

    /// The values of the basis on a user's vectors.
    fn values(&self, space: &Space, user: usize, work: &mut u64) -> BitMatrix {
        let vectors = &space.users[user].vectors;
        *work += cost(self.dimension(), vectors.rows(), vectors.columns());
        match &self.forms {
            Forms::Coordinates(coordinates) => vectors.select_rows(coordinates),
            Forms::Rows(rows) => rows.times(vectors),
        }
    }

    /// Keeps the combinations whose `values` on `user` are zero.
    fn restrict(&self, space: &Space, user: usize, values: &BitMatrix, work: &mut u64) -> Option<Self> {
        let count = self.dimension();
        let mut rows = BitMatrix::beside(&[values, &self.on_witnesses, &self.rows(space)]);
        let rank = rows.clear_strips(0..values.strips(), 0);
        *work += cost(count, rank, rows.columns());
        let first_form_strip = values.strips() + self.on_witnesses.strips();
        (rank < count).then(|| Self {
            forms: Forms::Rows(rows.part(rank..count, first_form_strip)),
            on_witnesses: rows.part_between(rank..count, values.strips()..first_form_strip),
            payers: self.payers.iter().copied().filter(|&payer| payer != user).collect(),
        })
    }

    /// Shields everybody on whose `known` all the forms vanish.
    fn close(mut self, space: &Space, work: &mut u64) -> Option<Self> {
        'closing: while !self.payers.is_empty() {
            let seen: Vec<_> =
                (0..self.on_witnesses.strips()).map(|strip| self.on_witnesses.occupied(strip)).collect();
            for &payer in &self.payers {
                let first = payer * WITNESSES;
                if seen[first / 64] >> (first % 64) & bitset::low_bits(WITNESSES) != 0 {
                    continue;
                }
                let values = self.values(space, payer, work);
                if (0..space.users[payer].known_strips).all(|strip| values.occupied(strip) == 0) {
                    self = self.restrict(space, payer, &values, work)?;
                    continue 'closing;
                }
            }
            break;
        }
        (self.dimension() > 0).then_some(self)
    }
}

/// The work in a product of these dimensions, in 64 by 64 blocks, with a few more for the call.
pub(super) fn cost(rows: usize, inner: usize, columns: usize) -> u64 {
    (rows.div_ceil(64) * inner.div_ceil(64) * columns.div_ceil(64) + 8) as u64
}
