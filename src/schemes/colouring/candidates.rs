//! The vertices that still fit a growing colour.
//!
//! Scanning candidates in random order and keeping those that fit is the same as drawing uniformly
//! among those that fit, which is what happens here.

use super::graph::{Graph, Vertex};
use crate::bits::{Lane, Users, bitset};
use crate::random::Rng;

pub(super) struct Candidates<const W: usize, const SHORT: bool> {
    /// The users with a candidate. A colour has at most one vertex of each, and the others' blocks are stale.
    pub users: Users<W>,
    blocks: Vec<Lane>,
    /// Users, each with the number of candidates before its own, while one is drawn.
    shares: Vec<(u32, u32)>,
}

impl<const W: usize, const SHORT: bool> Candidates<W, SHORT> {
    pub(super) fn new(graph: &Graph<W, SHORT>) -> Self {
        Self { users: Users::NONE, blocks: graph.no_vertices(), shares: vec![(0, 0); graph.users] }
    }

    /// Becomes the vertices of `users` in `pool`, from level `level` up, whose packets are cached by
    /// all of `cachers(rank of their file)`.
    #[inline(always)]
    pub(super) fn select(
        &mut self,
        graph: &Graph<W, SHORT>,
        pool: &[Lane],
        users: Users<W>,
        level: usize,
        cachers: impl Fn(usize) -> Users<W>,
    ) {
        self.users = Users::NONE;
        for user in users {
            let rank = graph.demanded.rank_of[user];
            let (start, cachers, mut any) = (graph.level_start(rank, level), cachers(rank), false);
            for (index, (target, &source)) in
                self.blocks[graph.block(user)].iter_mut().zip(&pool[graph.block(user)]).enumerate()
            {
                let mut lane = source & !Lane::below(start, index);
                for cacher in cachers {
                    lane = lane & graph.cached(cacher, rank)[index];
                    if W > 1 && lane.is_empty() {
                        break;
                    }
                }
                *target = lane;
                any |= !lane.is_empty();
            }
            self.users.insert_if(user, any);
        }
    }

    #[inline(always)]
    pub(super) fn blocks(&self) -> &[Lane] {
        &self.blocks
    }

    /// Keeps those that fit with `vertex`: one AND with its row of the adjacency bitmatrix. The
    /// blocks of `self.users` are first taken from `pool`, if one is given.
    #[inline(always)]
    pub(super) fn admit(&mut self, graph: &Graph<W, SHORT>, vertex: Vertex, pool: Option<&[Lane]>) {
        let node = &graph.nodes[vertex.node as usize];
        let (cachers, same_packet) =
            (self.users & node.cachers, (self.users & node.open).without(vertex.user as usize));
        self.users = Users::NONE;
        for user in cachers {
            let mut any = false;
            for (index, &cached) in
                graph.block(user).zip(graph.cached(vertex.user as usize, graph.demanded.rank_of[user]))
            {
                let lane = pool.unwrap_or(&self.blocks)[index] & cached;
                self.blocks[index] = lane;
                any |= !lane.is_empty();
            }
            self.users.insert_if(user, any);
        }
        for user in same_packet {
            let bit = graph.bit(Vertex { user: user as u32, ..vertex });
            self.users.insert_if(user, bitset::contains(Lane::words(pool.unwrap_or(&self.blocks)), bit));
            for index in graph.block(user) {
                self.blocks[index] = Lane::below(bit + 1, index) & !Lane::below(bit, index);
            }
        }
    }

    /// Draws uniformly among the candidates of the lowest level that has any.
    #[inline(always)]
    pub(super) fn draw_lowest(&mut self, graph: &Graph<W, SHORT>, rng: &mut Rng) -> Vertex {
        let mut lowest = u16::MAX;
        for user in self.users {
            let block = &self.blocks[graph.block(user)];
            let lane = if SHORT { 0 } else { block.iter().take_while(|lane| lane.is_empty()).count() };
            let first = graph.vertex(user, lane * Lane::BITS + block[lane].first());
            lowest = lowest.min(graph.nodes[first.node as usize].level);
        }
        self.draw_up_to(graph, Some(lowest as usize), rng)
    }

    /// Draws uniformly among the candidates, or those of level `highest` and below.
    #[inline(always)]
    pub(super) fn draw_up_to(
        &mut self,
        graph: &Graph<W, SHORT>,
        highest: Option<usize>,
        rng: &mut Rng,
    ) -> Vertex {
        let (mut total, mut sharers) = (0, 0);
        for user in self.users {
            self.shares[sharers] = (user as u32, total as u32);
            sharers += 1;
            let end = highest.map(|level| graph.level_start(graph.demanded.rank_of[user], level + 1));
            for (index, &lane) in self.blocks[graph.block(user)].iter().enumerate() {
                total += match end {
                    Some(end) if !SHORT && end <= index * Lane::BITS => break,
                    Some(end) => (lane & Lane::below(end, index)).count(),
                    None => lane.count(),
                };
            }
        }
        let drawn = rng.below(total) as u32;
        let shares = &self.shares[..sharers];
        let (user, before) = shares[shares.partition_point(|share| share.1 <= drawn) - 1];
        let (block, mut rank, mut lane) =
            (&self.blocks[graph.block(user as usize)], (drawn - before) as usize, 0);
        while !SHORT && rank >= block[lane].count() {
            rank -= block[lane].count();
            lane += 1;
        }
        graph.vertex(user as usize, lane * Lane::BITS + bitset::select(&block[lane].0, rank))
    }
}
