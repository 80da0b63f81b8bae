//! Chooses who is shielded in a step, and keeps the forms that vanish on their `useful` spaces.

use super::space::{Space, WITNESSES};
use crate::bits::bitset;
use crate::gf2::BitMatrix;

/// The forms that a step may cut by, and the users who would pay.
pub(super) struct Shield {
    /// A basis, as rows. None stands for all forms.
    forms: Option<BitMatrix>,
    /// The values of that basis on every user's witnesses.
    on_witnesses: BitMatrix,
    pub payers: Vec<usize>,
}

impl Shield {
    /// Shields only those who cannot pay; none if that leaves no cut.
    pub(super) fn forced(space: &Space, work: &mut u64) -> Option<Self> {
        let open =
            Self { forms: None, on_witnesses: space.witnesses(), payers: (0..space.users.len()).collect() };
        open.close(space, work)
    }

    /// Also shields `user`, and whoever then cannot pay; none if that leaves no cut.
    pub(super) fn with(&self, space: &Space, user: usize, work: &mut u64) -> Option<Self> {
        self.restrict(user, self.values(space, user, work), work)?.close(space, work)
    }

    pub(super) fn dimension(&self) -> usize {
        self.on_witnesses.rows()
    }

    /// The forms that the rows of `weights` combine from the basis.
    pub(super) fn combine(&self, weights: BitMatrix) -> BitMatrix {
        match &self.forms {
            Some(forms) => weights.times(forms),
            None => weights,
        }
    }

    /// The values of the basis on a user's vectors.
    fn values(&self, space: &Space, user: usize, work: &mut u64) -> BitMatrix {
        let vectors = &space.users[user].vectors;
        *work += cost(self.dimension(), vectors.rows(), vectors.columns());
        self.forms.as_ref().map_or_else(|| vectors.clone(), |forms| forms.times(vectors))
    }

    fn restrict(&self, user: usize, values: BitMatrix, work: &mut u64) -> Option<Self> {
        let count = self.dimension();
        let identity = self.forms.is_none().then(|| BitMatrix::identity(count));
        let forms = self.forms.as_ref().or(identity.as_ref())?;
        let mut rows = BitMatrix::beside(&[&values, &self.on_witnesses, forms]);
        let rank = rows.clear_strips(0..values.strips(), 0);
        *work += cost(count, rank, rows.columns());
        let first_form_strip = values.strips() + self.on_witnesses.strips();
        (rank < count).then(|| Self {
            forms: Some(rows.part(rank..count, first_form_strip)),
            on_witnesses: rows.part_between(rank..count, values.strips()..first_form_strip),
            payers: self.payers.iter().copied().filter(|&payer| payer != user).collect(),
        })
    }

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
                    self = self.restrict(payer, values, work)?;
                    continue 'closing;
                }
            }
            break;
        }
        (self.dimension() > 0).then_some(self)
    }
}

/// The work in a product of these dimensions, in 64 by 64 blocks, with one more for each call.
pub(super) fn cost(rows: usize, inner: usize, columns: usize) -> u64 {
    (rows.div_ceil(64) * inner.div_ceil(64) * columns.div_ceil(64) + 8) as u64
}
