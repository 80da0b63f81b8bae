//! Makes the first draws of many HgLC attempts together, so that their waits for memory overlap.
//!
//! All of them draw from the vertices that are available at the start of the batch. `resume` later discards
//! the draws that are out of date. The parent module says why that keeps the distribution.

use super::rejection::RejectionSampler;
use crate::bits::{Lane, UserSet, bitset};
use crate::random::Rng;
use crate::schemes::colouring::graph::{Graph, GrowingColour, Shape, Vertex};

pub(super) const BATCH_SIZE: usize = 128;
/// When this few users could be added, listing all their candidates is quicker than finding one at a time.
const FEW_POSSIBLE_USERS: usize = 24;

#[derive(Default)]
struct StartedAttempt<U: UserSet> {
    colour: GrowingColour<U>,
    sampler: RejectionSampler,
    /// After this many more proposals, listing the candidates would have been quicker.
    proposals_left: usize,
}

pub(super) struct BatchedAttempts<S: Shape> {
    attempts: Vec<StartedAttempt<S::Users>>,
    /// The most packets of one lane that one user caches.
    most_cached: usize,
}

impl<S: Shape> BatchedAttempts<S> {
    pub(super) fn new(graph: &Graph<S>) -> Self {
        let attempts = (0..BATCH_SIZE).map(|_| StartedAttempt::default()).collect();
        Self { attempts, most_cached: fullest_lane::<S::Lane>(&graph.cached) }
    }

    /// Grows a colour from each of `first_vertices` that is available, until it cannot reach `needed`, or until
    /// listing its candidates is quicker.
    #[inline(always)]
    pub(super) fn start(
        &mut self,
        graph: &Graph<S>,
        available: &[u64],
        first_vertices: &[Vertex],
        needed: usize,
        rng: &mut Rng,
    ) {
        let per_lane = fullest_lane::<S::Lane>(available).min(self.most_cached).max(1);
        // Each attempt goes from list to list. A step starts to load the memory that the next one reads.
        let (mut adding, mut drawing, mut proposals) = (Vec::new(), Vec::new(), Vec::new());
        for (number, &vertex) in first_vertices.iter().enumerate() {
            if bitset::contains(available, graph.bit(vertex)) {
                graph.prefetch(vertex);
                self.attempts[number].colour.vertices.clear();
                adding.push((number, vertex));
            }
        }
        while !adding.is_empty() || !drawing.is_empty() {
            for (number, vertex) in adding.drain(..) {
                let StartedAttempt { colour, sampler, proposals_left } = &mut self.attempts[number];
                // Another vertex of the same packet removes candidates, but no other possible user. Only a
                // list of the candidates then shows how few are left, so the attempt leaves the batch.
                let is_same_packet = colour.vertices.iter().any(|member| member.packet == vertex.packet);
                if colour.vertices.is_empty() {
                    colour.start_with(graph, vertex)
                } else {
                    colour.add(graph, vertex)
                }
                let users = sampler.prepare(colour, graph.lanes(), per_lane);
                *proposals_left = users * graph.lanes() / 2;
                if colour.len() + users >= needed && users > FEW_POSSIBLE_USERS && !is_same_packet {
                    drawing.push(number);
                }
            }
            for number in drawing.drain(..) {
                let StartedAttempt { colour, sampler, .. } = &self.attempts[number];
                proposals.push((number, sampler.draw(graph, colour, rng)));
            }
            for (number, proposal) in proposals.drain(..) {
                let attempt = &mut self.attempts[number];
                if let Some(vertex) = proposal.accept(graph, available, &attempt.colour) {
                    graph.prefetch(vertex);
                    adding.push((number, vertex));
                } else if attempt.proposals_left > 0 {
                    attempt.proposals_left -= 1;
                    drawing.push(number);
                }
            }
        }
    }

    /// Sets `colour` to what an attempt has drawn, up to the first vertex that is no longer available. The
    /// attempt's first vertex must still be available.
    #[inline(always)]
    pub(super) fn resume(
        &mut self,
        number: usize,
        graph: &Graph<S>,
        available: &[u64],
        colour: &mut GrowingColour<S::Users>,
    ) {
        let started = &mut self.attempts[number].colour;
        match started.vertices.iter().position(|&vertex| !bitset::contains(available, graph.bit(vertex))) {
            None => std::mem::swap(colour, started),
            Some(gone) => {
                colour.start_with(graph, started.vertices[0]);
                for &vertex in &started.vertices[1..gone] {
                    colour.add(graph, vertex);
                }
            }
        }
    }
}

/// The most members that any lane of `words` has.
#[inline(always)]
fn fullest_lane<L: Lane>(words: &[u64]) -> usize {
    let mut most = 0;
    for index in 0..words.len() / L::WORDS {
        most = most.max(L::read(words, index).count());
    }
    most
}
