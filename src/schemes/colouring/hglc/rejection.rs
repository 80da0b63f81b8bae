//! Draws a uniformly random candidate by rejection sampling, without listing the candidates.
//!
//! A *proposal* names a place where a candidate may be. It is *accepted* if a candidate is there. Every
//! candidate has exactly one proposal, and all proposals are equally likely.

use crate::bits::{Lane, Ranks, UserSet, bitset};
use crate::random::Rng;
use crate::schemes::colouring::graph::{Graph, GrowingColour, Shape, Vertex};

/// Makes proposals for a colour's next vertex. There are `per_lane` proposals for each lane of each of the
/// colour's `cachers`, and then one for each of its `same_packet_users`.
#[derive(Default)]
pub(super) struct RejectionSampler {
    /// An index that quickly finds the n-th of the colour's `cachers`.
    cachers: Ranks,
    per_lane: u32,
    lane_proposals: u32,
    all_proposals: u32,
}

#[derive(Clone, Copy)]
pub(super) enum Proposal {
    /// Candidate number `index` in one lane of a user's block. The lane may have fewer candidates than that.
    Candidate { user: usize, lane: usize, index: usize },
    /// The vertex of one of the `same_packet_users`. It may not be available.
    SamePacket(Vertex),
}

impl RejectionSampler {
    /// Prepares the proposals for `colour`, and returns the number of users who could be added to it. No lane
    /// may have more than `per_lane` candidates.
    #[inline(always)]
    pub(super) fn prepare<U: UserSet>(
        &mut self,
        colour: &GrowingColour<U>,
        lanes: usize,
        per_lane: usize,
    ) -> usize {
        let (cachers, same_packet) = (self.cachers.count(&colour.cachers), colour.same_packet_users.len());
        self.per_lane = per_lane as u32;
        self.lane_proposals = (cachers * lanes * per_lane) as u32;
        self.all_proposals = self.lane_proposals + same_packet as u32;
        cachers + same_packet
    }

    /// Draws a proposal, and starts to load the memory that `accept` will read.
    #[inline(always)]
    pub(super) fn draw<S: Shape>(
        &self,
        graph: &Graph<S>,
        colour: &GrowingColour<S::Users>,
        rng: &mut Rng,
    ) -> Proposal {
        let number = rng.below(self.all_proposals as usize) as u32;
        if let Some(rank) = number.checked_sub(self.lane_proposals) {
            let user = colour.same_packet_users.nth(rank as usize);
            return Proposal::SamePacket(colour.same_packet_vertex(graph, user));
        }
        let (place, index) = ((number / self.per_lane) as usize, (number % self.per_lane) as usize);
        let (user, lane) = (self.cachers.nth(&colour.cachers, place / graph.lanes()), place % graph.lanes());
        for member in &colour.vertices {
            graph.prefetch_lane(member.user, graph.file_index(user), lane);
        }
        Proposal::Candidate { user, lane, index }
    }
}

impl Proposal {
    /// The candidate that it names, if there is one.
    #[inline(always)]
    pub(super) fn accept<S: Shape>(
        self,
        graph: &Graph<S>,
        available: &[u64],
        colour: &GrowingColour<S::Users>,
    ) -> Option<Vertex> {
        match self {
            Self::SamePacket(vertex) => bitset::contains(available, graph.bit(vertex)).then_some(vertex),
            Self::Candidate { user, lane, index } => {
                let cached_by = |member| graph.cached_lane(member, graph.file_index(user), lane);
                let candidates =
                    colour.keep_cached(S::Lane::read(available, user * graph.lanes() + lane), cached_by);
                if index >= candidates.count() {
                    return None;
                }
                Some(graph.vertex(user, lane * S::Lane::BITS + candidates.nth(index)))
            }
        }
    }
}
