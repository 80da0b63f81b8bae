//! Tries to add users to one shield.
//!
//! Most tries fail, after taking in the same few other users. So the values of the shield's forms on each
//! user are kept, and so is every set of payers that has led to a failure.

use super::shield::{Shield, cost};
use super::space::Space;
use crate::gf2::BitMatrix;
use hashbrown::HashMap;
use std::borrow::Cow;
use std::cell::OnceCell;

/// A shield on the way to a failure. A try that meets it again is charged in full, so that the work, and
/// with it a seed's result, does not depend on what is kept.
struct DeadEnd {
    dimension: usize,
    work_to_failure: u64,
}

pub(super) struct Widener<'a> {
    space: &'a Space,
    shield: &'a Shield,
    values: Vec<OnceCell<BitMatrix>>,
    dead_ends: HashMap<Vec<usize>, DeadEnd>,
}

impl<'a> Widener<'a> {
    pub(super) fn new(space: &'a Space, shield: &'a Shield) -> Self {
        Self { space, shield, values: vec![OnceCell::new(); space.users.len()], dead_ends: HashMap::new() }
    }

    /// Also shields `user`, and whoever then cannot pay; none if that leaves no cut.
    pub(super) fn with(&mut self, user: usize, work: &mut u64) -> Option<Shield> {
        let (space, shield) = (self.space, self.shield);
        let values_on =
            |user: usize| self.values[user].get_or_init(|| shield.forms.times(&space.users[user].vectors));
        let (mut user, mut values) = (user, Cow::Borrowed(values_on(user)));
        *work += cost(shield.dimension(), space.dimension(), values.columns());
        // The forms of `wider` combine those of `shield`.
        let (mut wider, mut trail) = (None::<Shield>, Vec::new());
        loop {
            let last = wider.as_ref().unwrap_or(shield);
            let payers = last.payers_but(user);
            if let Some(known) = self.dead_ends.get(&payers) {
                *work += last.cost_of_restricting(space, &values, known.dimension) + known.work_to_failure;
                break;
            }
            let narrower = last.restrict(space, payers.clone(), &values, work);
            trail.push((payers, narrower.as_ref().map_or(0, Shield::dimension), *work));
            let Some(narrower) = narrower else { break };
            let narrower = if wider.is_some() { narrower.within(last) } else { narrower };
            let Some((next, next_values)) = narrower.first_unable_to_pay(space, values_on, work) else {
                return Some(narrower.within(shield));
            };
            (user, values, wider) = (next, Cow::Owned(next_values), Some(narrower));
        }
        for (payers, dimension, work_then) in trail {
            self.dead_ends.insert(payers, DeadEnd { dimension, work_to_failure: *work - work_then });
        }
        None
    }
}
