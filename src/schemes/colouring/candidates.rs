//! The vertices that still fit a growing colour.
//!
//! Scanning candidates in random order and keeping those that fit is the same as drawing uniformly
//! among those that fit, which is what happens here. Lists are filtered without branches, since which
//! entries stay is a matter of chance.

use super::graph::{Graph, Vertex};
use crate::bits::{AlignedWords, Lane, Users, bitset};
use crate::random::Rng;

/// A user who has candidates. A colour holds at most one vertex of each.
#[derive(Clone, Copy, Default)]
struct Holder {
    user: u16,
    /// That of its file.
    rank: u16,
    /// While a vertex is drawn, the candidates of the holders before it.
    before: u32,
}

pub(super) struct Candidates {
    holders: Vec<Holder>,
    len: usize,
    /// A set of vertices, in which only the holders' blocks are current.
    blocks: AlignedWords,
}

impl Candidates {
    pub(super) fn new<const W: usize, const L: usize, const SHORT: bool>(graph: &Graph<W, L, SHORT>) -> Self {
        Self { holders: vec![Holder::default(); graph.users + 1], len: 0, blocks: graph.no_vertices() }
    }

    /// How many users have a candidate.
    #[inline(always)]
    pub(super) fn users(&self) -> usize {
        self.len
    }

    #[inline(always)]
    pub(super) fn users_in<const W: usize>(&self, set: &Users<W>) -> usize {
        self.holders[..self.len].iter().filter(|holder| set.contains(holder.user as usize)).count()
    }

    /// Gives `holder` the block that `lane` describes, and lists it unless that is empty.
    #[inline(always)]
    fn push<const L: usize>(
        &mut self,
        holder: Holder,
        lanes: usize,
        lane: impl Fn(&[u64], usize) -> Lane<L>,
    ) {
        let mut any = false;
        for index in 0..lanes {
            let lane = lane(&self.blocks, index);
            lane.write(&mut self.blocks, holder.user as usize * lanes + index);
            any |= !lane.is_empty();
        }
        self.holders[self.len] = holder;
        self.len += usize::from(any);
    }

    /// Becomes the vertices of `users` in `pool`, from `level` up, whose packets the users of `set` all cache.
    #[inline(always)]
    pub(super) fn companions<const W: usize, const L: usize, const SHORT: bool>(
        &mut self,
        graph: &Graph<W, L, SHORT>,
        pool: &[u64],
        users: Users<W>,
        level: usize,
        set: &[Vertex],
    ) {
        let lanes = graph.lanes();
        self.len = 0;
        for user in users {
            let rank = graph.demanded.rank_of[user];
            let holder = Holder { user: user as u16, rank: rank as u16, before: 0 };
            self.push(
                holder,
                lanes,
                #[inline(always)]
                |_, index| {
                    let mut lane = Lane::<L>::read(pool, user * lanes + index);
                    if level > 0 {
                        lane = lane & !Lane::below(graph.level_start(rank, level), index);
                    }
                    for member in set {
                        lane = lane & Lane::read(graph.cached(member.user as usize), rank * lanes + index);
                    }
                    lane
                },
            );
        }
    }

    /// Adds the vertices in `pool` that `users`, who hold no other candidate, have for one packet.
    #[inline(always)]
    pub(super) fn add_same_packet<const W: usize, const L: usize, const SHORT: bool>(
        &mut self,
        graph: &Graph<W, L, SHORT>,
        pool: &[u64],
        node: u32,
        users: Users<W>,
    ) {
        let (lanes, rank) = (graph.lanes(), graph.nodes[node as usize].rank);
        let position = graph.position(node);
        for user in users {
            self.push(
                Holder { user: user as u16, rank, before: 0 },
                lanes,
                #[inline(always)]
                |_, index| Lane::<L>::read(pool, user * lanes + index) & Lane::only(position, index),
            );
        }
    }

    /// Becomes those of `other` whose labels hold all of `users`.
    #[inline(always)]
    pub(super) fn supersets<const W: usize, const L: usize, const SHORT: bool>(
        &mut self,
        graph: &Graph<W, L, SHORT>,
        other: &Self,
        users: Users<W>,
    ) {
        let lanes = graph.lanes();
        self.len = 0;
        for &holder in &other.holders[..other.len] {
            self.push(
                holder,
                lanes,
                #[inline(always)]
                |_, index| {
                    let mut lane = Lane::<L>::read(&other.blocks, holder.user as usize * lanes + index);
                    for cacher in users - graph.demanded.demanders[holder.rank as usize] {
                        lane = lane & Lane::read(graph.cached(cacher), holder.rank as usize * lanes + index);
                        if W > 1 && lane.is_empty() {
                            break;
                        }
                    }
                    lane
                },
            );
        }
    }

    /// Keeps those that fit with `vertex`: one AND with its row of the adjacency bitmatrix.
    #[inline(always)]
    pub(super) fn admit<const W: usize, const L: usize, const SHORT: bool>(
        &mut self,
        graph: &Graph<W, L, SHORT>,
        vertex: Vertex,
    ) {
        let (node, lanes, cached) =
            (&graph.nodes[vertex.node as usize], graph.lanes(), graph.cached(vertex.user as usize));
        let (mut cachers, mut same_packet) = (0, Users::NONE);
        for index in 0..std::mem::take(&mut self.len) {
            let holder = self.holders[index];
            self.holders[cachers] = holder;
            cachers += usize::from(node.cachers.contains(holder.user as usize));
            same_packet.insert(holder.user as usize);
        }
        for index in 0..cachers {
            let holder = self.holders[index];
            self.push(
                holder,
                lanes,
                #[inline(always)]
                |blocks, index| {
                    Lane::<L>::read(blocks, holder.user as usize * lanes + index)
                        & Lane::read(cached, holder.rank as usize * lanes + index)
                },
            );
        }
        let position = graph.position(vertex.node);
        for user in (same_packet & node.open).without(vertex.user as usize) {
            self.push(
                Holder { user: user as u16, rank: node.rank, before: 0 },
                lanes,
                #[inline(always)]
                |blocks, index| Lane::<L>::read(blocks, user * lanes + index) & Lane::only(position, index),
            );
        }
    }

    /// Draws uniformly among the candidates of the lowest level that has any.
    #[inline(always)]
    pub(super) fn draw_lowest<const W: usize, const L: usize, const SHORT: bool>(
        &mut self,
        graph: &Graph<W, L, SHORT>,
        rng: &mut Rng,
    ) -> Vertex {
        let mut lowest = u16::MAX;
        for holder in &self.holders[..self.len] {
            let lane =
                |index: usize| Lane::<L>::read(&self.blocks, holder.user as usize * graph.lanes() + index);
            let index = if SHORT { 0 } else { (0..).take_while(|&index| lane(index).is_empty()).count() };
            lowest = lowest.min(
                graph.levels
                    [holder.rank as usize * graph.packets + index * Lane::<L>::BITS + lane(index).first()],
            );
        }
        self.draw_up_to(graph, Some(lowest as usize), rng)
    }

    /// Draws uniformly among the candidates, or those of level `highest` and below.
    #[inline(always)]
    pub(super) fn draw_up_to<const W: usize, const L: usize, const SHORT: bool>(
        &mut self,
        graph: &Graph<W, L, SHORT>,
        highest: Option<usize>,
        rng: &mut Rng,
    ) -> Vertex {
        let lane =
            |user: u16, index: usize| Lane::<L>::read(&self.blocks, user as usize * graph.lanes() + index);
        let (holders, mut total) = (&mut self.holders[..self.len], 0);
        for holder in holders.iter_mut() {
            holder.before = total as u32;
            let end = highest.map(|level| graph.level_start(holder.rank as usize, level + 1));
            for index in 0..graph.lanes() {
                total += match end {
                    Some(end) if !SHORT && end <= index * Lane::<L>::BITS => break,
                    Some(end) => (lane(holder.user, index) & Lane::below(end, index)).count(),
                    None => lane(holder.user, index).count(),
                };
            }
        }
        let drawn = rng.below(total) as u32;
        let Holder { user, before, .. } =
            holders[holders.partition_point(|holder| holder.before <= drawn) - 1];
        let (mut rank, mut index) = ((drawn - before) as usize, 0);
        while !SHORT && rank >= lane(user, index).count() {
            rank -= lane(user, index).count();
            index += 1;
        }
        graph.vertex(user as usize, index * Lane::<L>::BITS + bitset::select(&lane(user, index).0, rank))
    }
}
