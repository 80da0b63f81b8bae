//! The `fast` engine's graph, which HgLC and AHgLC share.
//!
//! A set of vertices is stored as one *block* for each user. A block is a bitset over the packets of that
//! user's file. The packets are sorted by level, and a packet's *position* is its place in that order. A
//! block is read in *lanes* of 64, 256 or 512 bits, which suit vector registers.
//!
//! The adjacency matrix is never stored. Take a vertex of user a, and a user b who caches its packet. The
//! vertices of b that fit it are those whose packets a caches. So it is enough to store one block for each
//! user and demanded file, which says what the user caches of that file.
//!
//! | file | what it holds |
//! | --- | --- |
//! | `base.rs` | The graph's data, and the operations that do not depend on the width of a lane. |
//! | `mod.rs` | The operations that read lanes. |
//! | `shape.rs` | The widths for which the engine is compiled. |
//! | `growing.rs` | The colour that an attempt grows, and the users who could still be added to it. |
//! | `candidates.rs` | The vertices that could still be added, and random draws among them. |

mod base;
mod candidates;
mod growing;
mod shape;

pub(super) use base::{BaseGraph, Vertex};
pub(super) use candidates::Candidates;
pub(super) use growing::GrowingColour;
pub(super) use shape::{Long, Shape, Short};

use crate::bits::Lane;
use crate::model::Instance;
use bytemuck::TransparentWrapper;
use std::ops::{Deref, DerefMut};

/// A [`BaseGraph`] whose blocks can be read as lanes.
#[derive(TransparentWrapper)]
#[repr(transparent)]
pub(crate) struct Graph<S: Shape>(BaseGraph<S::Users>);

impl<S: Shape> Deref for Graph<S> {
    type Target = BaseGraph<S::Users>;

    #[inline(always)]
    fn deref(&self) -> &Self::Target {
        &self.0
    }
}

impl<S: Shape> DerefMut for Graph<S> {
    #[inline(always)]
    fn deref_mut(&mut self) -> &mut Self::Target {
        &mut self.0
    }
}

impl<S: Shape> Graph<S> {
    pub(super) fn new(instance: &Instance) -> Self {
        Self(BaseGraph::new(instance, instance.size().packets.div_ceil(S::Lane::BITS) * S::Lane::WORDS))
    }

    pub(super) fn into_base(self) -> BaseGraph<S::Users> {
        self.0
    }

    /// The number of lanes in a block.
    #[inline(always)]
    pub(super) fn lanes(&self) -> usize {
        if S::HAS_ONE_LANE { 1 } else { self.file_length.div_ceil(S::Lane::BITS) }
    }

    /// One block for each demanded file, with the packets that `user` caches.
    #[inline(always)]
    pub(super) fn cached(&self, user: usize) -> &[u64] {
        let words = self.files * self.lanes() * S::Lane::WORDS;
        &self.cached[user * words..][..words]
    }

    /// Lane number `index` of what `user` caches of one file.
    #[inline(always)]
    pub(super) fn cached_lane(&self, user: u32, file_index: usize, index: usize) -> S::Lane {
        S::Lane::read(&self.cached, (user as usize * self.files + file_index) * self.lanes() + index)
    }
}
