//! The vertices of HgLC's current level, and uniform companions drawn from them by rejection.

use super::graph::{Graph, Vertex};
use super::growing::Growing;
use super::shape::Shape;
use crate::bits::{AlignedWords, Lane, RankedUsers, UserSet, bitset};
use crate::random::Rng;

const GUESSES_OF_A_VERTEX: usize = 12;

pub(super) struct Pool {
    pub vertices: AlignedWords,
    /// No lane holds more candidates for a colour than this.
    most_in_a_lane: usize,
    most_cached_in_a_lane: usize,
    cachers: Vec<u32>,
}

impl Pool {
    #[inline(always)]
    pub(super) fn new<S: Shape>(graph: &Graph<S>) -> Self {
        let mut most_cached_in_a_lane = 1;
        for user in (0..graph.users).filter(|_| S::Users::WORDS > 1) {
            most_cached_in_a_lane = most_cached_in_a_lane.max(fullest_lane::<S>(graph.cached(user)));
        }
        Self { vertices: graph.no_vertices(), most_in_a_lane: 0, most_cached_in_a_lane, cachers: Vec::new() }
    }

    /// Must follow any insertion. After removals, it makes guesses likelier to be taken.
    #[inline(always)]
    pub(super) fn recount<S: Shape>(&mut self) {
        self.most_in_a_lane = fullest_lane::<S>(&self.vertices).clamp(1, self.most_cached_in_a_lane);
    }

    /// Guesses a lane of a user who could join, and takes it with a chance in proportion to its candidates.
    /// Gives up once a list of them all would have cost as much.
    #[inline(always)]
    pub(super) fn guess_by_lane<S: Shape>(
        &mut self,
        graph: &Graph<S>,
        colour: &Growing<S>,
        rng: &mut Rng,
    ) -> Option<Vertex> {
        // A first companion takes so few guesses that its users are not worth listing.
        if colour.len() == 1 {
            let ranked = RankedUsers::new(colour.cachers);
            return self.guess_among(
                graph,
                colour,
                ranked.len(),
                #[inline(always)]
                |index| ranked.nth(index),
                rng,
            );
        }
        bitset::list_members(colour.cachers.words(), 0, &mut self.cachers);
        self.guess_among(
            graph,
            colour,
            self.cachers.len(),
            #[inline(always)]
            |index| self.cachers[index] as usize,
            rng,
        )
    }

    #[inline(always)]
    fn guess_among<S: Shape>(
        &self,
        graph: &Graph<S>,
        colour: &Growing<S>,
        cachers: usize,
        cacher: impl Fn(usize) -> usize,
        rng: &mut Rng,
    ) -> Option<Vertex> {
        // Each lane has a ticket for every candidate that it could hold, and each mate has one.
        let (lanes, most) = (graph.lanes(), self.most_in_a_lane as u32);
        let tickets = cachers * lanes * most as usize;
        let all_tickets = tickets + colour.mates.len();
        for _ in 0..cachers * lanes {
            let ticket = rng.below(all_tickets);
            if ticket >= tickets {
                let mate = colour.mate(graph, colour.mates.nth(ticket - tickets));
                if bitset::contains(&self.vertices, graph.bit(mate)) {
                    return Some(mate);
                }
                continue;
            }
            let (guess, candidate) = ((ticket as u32 / most) as usize, (ticket as u32 % most) as usize);
            let (user, index) = (cacher(guess / lanes), guess % lanes);
            let (mut lane, rank) =
                (S::Lane::read(&self.vertices, user * lanes + index), graph.demanded.rank_of[user]);
            for member in &colour.vertices {
                lane = lane & graph.cached_lane(member.user, rank, index);
            }
            if candidate < lane.count() {
                return Some(graph.vertex(user, index * S::Lane::BITS + lane.nth(candidate)));
            }
        }
        None
    }

    /// Guesses a few single vertices, as companions for a colour of one. Stored results up to 64 users
    /// depend on these draws.
    #[inline(always)]
    pub(super) fn guess_by_vertex<S: Shape>(
        &self,
        graph: &Graph<S>,
        colour: &Growing<S>,
        rng: &mut Rng,
    ) -> Option<Vertex> {
        let first = colour.vertices[0];
        let others = graph.label(first.node as usize).without(first.user as usize);
        let block = graph.lanes() * S::Lane::BITS;
        for _ in 0..GUESSES_OF_A_VERTEX {
            let (user, position) = (others.nth(rng.below(others.len())), rng.below(graph.packets));
            let guess = graph.vertex(user, position);
            let is_cached = bitset::contains(
                graph.cached(first.user as usize),
                graph.demanded.rank_of[user] * block + position,
            );
            let fits = (guess.node == first.node) | colour.cachers.contains(user) & is_cached;
            if fits & bitset::contains(&self.vertices, user * block + position) {
                return Some(guess);
            }
        }
        None
    }
}

#[inline(always)]
fn fullest_lane<S: Shape>(words: &[u64]) -> usize {
    let mut most = 0;
    for index in 0..words.len() / S::Lane::WORDS {
        most = most.max(S::Lane::read(words, index).count());
    }
    most
}
