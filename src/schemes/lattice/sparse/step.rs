//! One step t of Algorithm 3, on the targets alone. The parent module defines a target.

use super::borrowers::Borrowers;
use super::state::State;
use crate::bits::{SetMap, UserSet, Users};
use crate::model::{DemandedFiles, Instance};
use crate::schemes::Sink;
use crate::schemes::lattice::group_size;
use hashbrown::HashMap;

/// What is known about one target S.
#[derive(Clone, Copy, Default)]
struct Target<const W: usize> {
    /// The members k whose D(k, S - k) is not empty.
    with_own_packets: Users<W>,
    /// The longest W among those subfiles.
    longest_common: u32,
    /// The index in [`Step::summaries`] of one of those subfiles.
    summary: u32,
}

/// Facts that are computed once for a cell. They hold for every target that is the cell's set plus a demander
/// of its file.
struct CellSummary<const W: usize> {
    /// The indices of the files that such a target demands, which identify its group.
    files: Users<W>,
    /// The cell's cachers, without those who are known to have no donor.
    borrowers: Users<W>,
}

/// The targets of a group, as a list linked through [`Step::links`].
#[derive(Clone, Copy, Default)]
struct Group {
    count: u32,
    /// The index of the first target in the list.
    first: u32,
    /// The paper's a, if the list has all of the group's sets.
    shortest: u32,
}

/// One step t, with buffers that the next one reuses.
pub(super) struct Step<const W: usize> {
    borrowers: Borrowers,
    targets: Vec<(Users<W>, Target<W>)>,
    summaries: Vec<CellSummary<W>>,
    /// For each target, the index of the next one in its group.
    links: Vec<u32>,
    target_map: SetMap<W, Target<W>>,
    group_map: SetMap<W, Group>,
    subfile_map: SetMap<W, ()>,
}

impl<const W: usize> Step<W> {
    #[inline(always)]
    pub(super) fn new(instance: &Instance, state: &State<W>) -> Self {
        let size = instance.size();
        Self {
            borrowers: Borrowers::new(state),
            targets: Vec::with_capacity(128),
            summaries: Vec::with_capacity(256),
            links: Vec::new(),
            target_map: SetMap::new(size.users, size.packets),
            group_map: SetMap::new(size.demanded_files(), size.packets),
            subfile_map: SetMap::new(size.users, size.packets),
        }
    }

    /// Lists the targets of `t + 1` users, in ascending order.
    #[inline(always)]
    pub(super) fn collect(&mut self, state: &State<W>, t: usize, has_groups: bool) {
        let DemandedFiles { demanders, file_index_of, .. } = &state.demanded;
        self.summaries.clear();
        for (file_index, cells) in state.cells.iter().enumerate() {
            for cell in cells.level(t) {
                let (set, common) = (cells.sets[cell], state.common[file_index].left[cell]);
                let mut is_wanted = false;
                for user in demanders[file_index] - set {
                    if state.individual[user].left[cell] > 0 {
                        is_wanted = true;
                        let target = self.target_map.entry(set.with(user));
                        target.with_own_packets.insert(user);
                        target.longest_common = target.longest_common.max(common);
                        target.summary = self.summaries.len() as u32;
                    }
                }
                if !is_wanted {
                    continue;
                }
                let borrowers = self.borrowers.of_cell(state, file_index, cell, t);
                let mut summary = CellSummary { files: Users::NONE.with(file_index), borrowers };
                if has_groups {
                    for user in set {
                        summary.files.insert(file_index_of[user]);
                    }
                }
                self.summaries.push(summary);
            }
        }
        self.target_map.drain_sorted(&mut self.targets);
    }

    /// Part 3 of Algorithm 3.
    #[inline(always)]
    pub(super) fn serve_groups(&mut self, state: &mut State<W>, sink: &mut Sink) {
        self.links.resize(self.targets.len(), 0);
        for (index, (set, target)) in self.targets.iter().enumerate().rev() {
            if target.longest_common > 0 && !(*set & state.demanded.leaders).is_empty() {
                let group = self.group_map.entry(self.summaries[target.summary as usize].files);
                let shortest = if group.count == 0 { u32::MAX } else { group.shortest };
                self.links[index] = group.first;
                *group = Group {
                    count: group.count + 1,
                    first: index as u32,
                    shortest: shortest.min(target.longest_common),
                };
            }
        }
        let (mut groups, mut subfiles, mut sets) = (Vec::new(), Vec::new(), Vec::new());
        self.group_map.drain_sorted(&mut groups);
        for (files, Group { count, first, shortest }) in groups {
            let (sample, demanders) = (self.targets[first as usize].0, &state.demanded.demanders);
            let sampled = |file: usize| ((demanders[file] - state.demanded.leaders) & sample).len();
            let demanders = |file: usize| demanders[file].len();
            if !group_size::is_complete(files.into_iter(), demanders, sampled, sample.len(), count as usize) {
                continue;
            }
            let indices = std::iter::successors(Some(first), |&index| Some(self.links[index as usize]));
            sets.clear();
            sets.extend(indices.take(count as usize).map(|index| self.targets[index as usize].0));
            let mut parts = HashMap::new();
            for file_index in files {
                for &set in &sets {
                    for user in set & state.demanded.demanders[file_index] {
                        self.subfile_map.entry(set.without(user));
                    }
                }
                self.subfile_map.drain_sorted(&mut subfiles);
                for &(subfile, ()) in &subfiles {
                    if let Some(part) = state.take_common(file_index, subfile, shortest) {
                        parts.insert((file_index, subfile), part);
                    }
                }
            }
            if !sink.builds() {
                sink.count(sets.len() * shortest as usize);
                continue;
            }
            for &set in &sets {
                let part = |user: usize| &parts[&(state.demanded.file_index_of[user], set.without(user))];
                sink.send_padded(&set.into_iter().map(part).collect::<Vec<_>>());
            }
        }
    }

    /// Part 4 of Algorithm 3.
    #[inline(always)]
    pub(super) fn serve_sets(&mut self, state: &mut State<W>, sink: &mut Sink) {
        let (mut own_cells, mut parts) = (vec![None; state.individual.len()], Vec::new());
        for (set, target) in &self.targets {
            let mut length = 0;
            for user in target.with_own_packets {
                own_cells[user] = state.cells[state.demanded.file_index_of[user]].cell_of(&set.without(user));
                length = length.max(own_cells[user].map_or(0, |cell| state.individual[user].left[cell]));
            }
            for user in target.with_own_packets | self.summaries[target.summary as usize].borrowers {
                let own = own_cells[user].take();
                if length > 0 {
                    parts.extend(state.take_individual(user, set.without(user), own, length));
                }
            }
            if sink.builds() {
                sink.send_padded(&parts);
                parts.clear();
            } else {
                sink.count(length as usize);
            }
        }
    }
}
