//! Finds out which members of a cell's set may have a donor. This is optimisation 5 of the parent module.

use super::state::State;
use crate::bits::{UserSet, Users};
use crate::schemes::label_index::LabelIndex;

/// From this many users on, most members of a set have no donor, so it saves time to find that out early.
const SPARSE_USERS: usize = 24;
/// A search for one member's donors takes about as long as testing this many cells of all files.
const CELLS_PER_MEMBER: usize = 256;

pub(super) struct Borrowers {
    /// The sets of the cells of all files. This is `None` if testing them all would never be quicker.
    index: Option<LabelIndex>,
    /// For each file, the number of its first cell in the index. The last entry is the number of cells.
    first_cells: Vec<usize>,
}

impl Borrowers {
    #[inline(always)]
    pub(super) fn new<const W: usize>(state: &State<W>) -> Self {
        let (users, mut first_cells) = (state.individual.len(), vec![0]);
        for (file_index, cells) in state.cells.iter().enumerate() {
            first_cells.push(first_cells[file_index] + cells.sets.len());
        }
        let mut index = None;
        if const { W > 1 } && first_cells[state.cells.len()] <= CELLS_PER_MEMBER * users {
            let sets: Vec<_> = state.cells.iter().flat_map(|cells| &cells.sets).copied().collect();
            index = Some(LabelIndex::new(users, &sets));
        }
        Self { index, first_cells }
    }

    /// The set of a cell of level `t`, without the members who are known to have no donor.
    #[inline(always)]
    pub(super) fn of_cell<const W: usize>(
        &mut self,
        state: &State<W>,
        file_index: usize,
        cell: usize,
        t: usize,
    ) -> Users<W> {
        let set = state.cells[file_index].sets[cell];
        if state.individual.len() < SPARSE_USERS {
            return set;
        }
        if const { W > 1 }
            && let Some(index) = &mut self.index
            && self.first_cells[state.cells.len()] <= CELLS_PER_MEMBER * t
        {
            let (own, even_users) = (self.first_cells[file_index] + cell, Users([0x5555_5555_5555_5555; W]));
            if !index.another_holds(set & even_users, own) && !index.another_holds(set - even_users, own) {
                return Users::NONE;
            }
        }
        let mut borrowers = set;
        for user in set {
            let cells = &state.cells[state.demanded.file_index_of[user]];
            if !cells.has_superset(&state.individual[user], set.without(user), t + 1) {
                borrowers.remove(user);
            }
        }
        borrowers
    }
}
