//! The requests of one step, sorted into targets.

use super::state::State;
use crate::bits::bitset;
use crate::sorting;
use std::cmp::Ordering;

/// A cell, and a user who still wants some of it.
#[derive(Clone, Copy)]
pub(super) struct Request {
    pub cell: u32,
    pub user: u32,
}

impl Request {
    /// The words of the set that it stands for.
    pub(super) fn set(self, state: &State) -> impl DoubleEndedIterator<Item = u64> {
        let (own_word, own_bit) = (self.user as usize / 64, 1 << (self.user % 64));
        let words = state.cells[self.cell as usize].set.iter().enumerate();
        words.map(move |(index, word)| if index == own_word { word | own_bit } else { *word })
    }

    /// Compares the sets that two requests stand for, as integers.
    fn compare(self, other: Self, state: &State) -> Ordering {
        match self.cell == other.cell {
            true => self.user.cmp(&other.user),
            false => self.set(state).rev().cmp(other.set(state).rev()),
        }
    }
}

pub(super) struct Requests {
    /// They are in ascending order of their sets.
    requests: Vec<Request>,
    /// The place of each target's first request, and then the number of requests.
    starts: Vec<usize>,
}

impl Requests {
    pub(super) fn of_level(state: &State, level: usize) -> Self {
        let mut requests = Vec::new();
        for &cell in &state.cells_of_level[level] {
            let own = &state.cells[cell as usize];
            let demanders = &state.demanders[state.table.file_index_of[own.leader as usize] as usize];
            let outside = demanders.iter().filter(|&&user| !bitset::contains(own.set, user as usize));
            requests.extend(
                outside
                    .map(|&user| Request { cell, user })
                    .filter(|&request| state.still_wanted(request) > 0),
            );
        }
        sorting::sort_by(&mut requests, |a, b| a.compare(*b, state));
        let mut starts = vec![0];
        for target in requests.chunk_by(|a, b| a.compare(*b, state).is_eq()) {
            starts.push(starts[starts.len() - 1] + target.len());
        }
        Self { requests, starts }
    }

    /// The requests of each target.
    pub(super) fn targets(&self) -> impl Iterator<Item = &[Request]> {
        self.starts.array_windows().map(|&[start, end]| &self.requests[start..end])
    }
}
