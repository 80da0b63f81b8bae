//! One descent: cuts a code down, step by step, until no cut is found.

use super::forms::{self, MAX_FORMS};
use super::shield::{Shield, cost};
use super::space::Space;
use crate::error::Result;
use crate::random::Rng;
use crate::schemes::Sink;

/// A descent ends after this many steps in a row that find no cut.
const MAX_FAILURES: usize = 3;
/// A shield stops growing once this many users in a row cannot join it.
const MAX_REFUSALS: usize = 64;
/// A step takes at most this fraction of the poorest payer's `known`, so that the shield is chosen often.
const STEP_DIVISOR: usize = 4;

/// What successive descents on one instance share.
pub(super) struct Descender {
    pub rng: Rng,
    /// In the units of [`cost`].
    pub work: u64,
    /// For each user, the `known` that earlier descents left unspent. Those with most are shielded last.
    surplus: Vec<usize>,
}

impl Descender {
    pub(super) fn new(rng: Rng) -> Self {
        Self { rng, work: 0, surplus: Vec::new() }
    }

    /// Cuts `space` down, but not below `bound`. Each step takes the best of `orders` ways to shield.
    pub(super) fn descend(
        &mut self,
        space: &mut Space,
        bound: usize,
        orders: usize,
        sink: &Sink,
    ) -> Result<()> {
        self.surplus.resize(space.users.len(), 0);
        let mut failures = 0;
        while space.dimension() > bound && failures < MAX_FAILURES {
            sink.check_deadline()?;
            let Some(forced) = Shield::forced(space, &mut self.work) else { break };
            let mut best = self.grow(space, &forced, failures > 0);
            for _ in 1..orders {
                sink.check_deadline()?;
                let chain = self.grow(space, &forced, true);
                if burden(space, chain.last().unwrap_or(&forced))
                    < burden(space, best.last().unwrap_or(&forced))
                {
                    best = chain;
                }
            }
            // Over GF(2), a few payers can rule out every form of a small space. Shielding fewer enlarges it.
            let has_cut = best.iter().rev().chain([&forced]).any(|shield| self.cut(space, shield));
            failures = if has_cut { 0 } else { failures + 1 };
        }
        self.surplus.iter_mut().zip(&space.users).for_each(|(surplus, user)| *surplus += user.known);
        Ok(())
    }

    /// Shields user after user, the poorest first or roughly so, and returns the shield after each.
    fn grow(&mut self, space: &Space, forced: &Shield, is_rough: bool) -> Vec<Shield> {
        let mut key = |user: usize| {
            let wealth = space.users[user].known + self.surplus[user];
            (wealth + if is_rough { self.rng.below(wealth + 2) } else { 0 }, self.rng.word(), user)
        };
        let mut order: Vec<_> = forced.payers.iter().map(|&user| key(user)).collect();
        order.sort_unstable();
        let (mut chain, mut refusals) = (Vec::<Shield>::new(), 0);
        for (_, _, user) in order {
            let shield = chain.last().unwrap_or(forced);
            if refusals < MAX_REFUSALS && shield.payers.contains(&user) {
                let wider = shield.with(space, user, &mut self.work);
                refusals = if wider.is_some() { 0 } else { refusals + 1 };
                chain.extend(wider);
            }
        }
        chain
    }

    /// Makes as many cuts under `shield` as a step allows, and says whether there was any.
    fn cut(&mut self, space: &mut Space, shield: &Shield) -> bool {
        let payers = || shield.payers.iter().map(|&payer| &space.users[payer]);
        let poorest = payers().map(|user| user.known).min().unwrap_or(usize::MAX);
        // With nobody shielded there is no balance to upset.
        let divisor = if shield.payers.len() == space.users.len() { 2 } else { STEP_DIVISOR };
        self.work += payers().map(|user| 3 * cost(1, space.dimension(), user.vectors.columns())).sum::<u64>();
        let forms = forms::choose(space, shield, (poorest / divisor).clamp(1, MAX_FORMS), &mut self.rng);
        let has_cut = forms.rows() > 0;
        if has_cut {
            space.cut(forms, &shield.payers);
        }
        has_cut
    }
}

/// The harm of a cut under this shield: every payer counts, and a poor one much more.
fn burden(space: &Space, shield: &Shield) -> f64 {
    let square = |x: f64| x * x;
    shield.payers.iter().map(|&payer| 1.0 / square(square(space.users[payer].known as f64))).sum()
}
