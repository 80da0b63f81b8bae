//! HgLC's colouring, with the attempts that cannot succeed left out or cut short.

use super::candidates::Candidates;
use super::graph::{Graph, Vertex};
use super::growing::{FEW_JOINERS, Growing};
use super::pool::Pool;
use super::shape::Shape;
use crate::bits::{Simd, UserSet, bitset};
use crate::error::Result;
use crate::model::Code;
use crate::random::Rng;
use crate::schemes::Meter;

/// Up to 64 users only the first companion is guessed, and only with a label larger than this.
const SMALL_LABEL: usize = 16;
/// How many turns ahead a vertex's node is fetched into the cache.
const FETCH_AHEAD: usize = 4;

pub(super) fn colour<S: Shape>(graph: Graph<S>, rng: &mut Rng, meter: &Meter) -> Result<Code> {
    Simd::current().vectorize(
        #[inline(always)]
        || {
            let mut search = Search::new(graph);
            let (mut queue, mut largest) = (Vec::new(), 0);
            for level in (1..=search.graph.users).rev() {
                meter.check_deadline()?;
                for node in search.graph.level(level) {
                    queue.extend(search.graph.open_vertices(node));
                    largest = largest.max(search.largest_sets[node] as usize);
                }
                if largest >= level {
                    rng.shuffle(&mut queue);
                    search.visit_level(&mut queue, level, rng);
                }
            }
            Ok(search.graph.colours)
        },
    )
}

struct Search<S: Shape> {
    graph: Graph<S>,
    largest_sets: Vec<u16>,
    pool: Pool,
    colour: Growing<S>,
    candidates: Candidates,
}

impl<S: Shape> Search<S> {
    #[inline(always)]
    fn new(graph: Graph<S>) -> Self {
        Self {
            largest_sets: largest_sets(&graph),
            pool: Pool::new(&graph),
            colour: Growing::new(),
            candidates: Candidates::new(&graph),
            graph,
        }
    }

    /// Gives each vertex in turn one attempt, and leaves in `queue` those that fall to the next level.
    #[inline(always)]
    fn visit_level(&mut self, queue: &mut Vec<Vertex>, level: usize, rng: &mut Rng) {
        for &vertex in &*queue {
            bitset::insert(&mut self.pool.vertices, self.graph.bit(vertex));
        }
        let (colours, turns_per_count) =
            (self.graph.colours.len(), self.pool.vertices.len().next_power_of_two());
        for (turn, &vertex) in queue.iter().enumerate() {
            if S::Users::WORDS > 1 {
                if turn & (turns_per_count / 4 - 1) == 0 {
                    self.pool.recount::<S>();
                }
                queue.get(turn + FETCH_AHEAD).inspect(|&&next| self.graph.prefetch(next));
            }
            let hopeful = self.largest_sets[vertex.node as usize] as usize >= level;
            if hopeful && self.graph.is_open(vertex) && self.attempt(vertex, level, rng) {
                self.graph.colour(&self.colour.vertices, &mut self.pool.vertices);
            }
            // Coloured or not, the vertex leaves this level.
            bitset::remove(&mut self.pool.vertices, self.graph.bit(vertex));
        }
        if self.graph.colours.len() > colours {
            queue.retain(|&vertex| self.graph.is_open(vertex));
        }
    }

    /// Grows `self.colour` from one vertex with random companions, and says whether it reaches `needed`.
    #[inline(always)]
    fn attempt(&mut self, first: Vertex, needed: usize, rng: &mut Rng) -> bool {
        let Self { graph, pool, colour, candidates, .. } = self;
        colour.start_with(graph, first);
        if S::Users::WORDS > 1 {
            let mut joiners = graph.levels[first.node as usize] as usize;
            while joiners > FEW_JOINERS
                && let Some(vertex) = pool.guess_by_lane(graph, colour, rng)
            {
                colour.add(graph, vertex);
                joiners = colour.joiners();
                if colour.len() + joiners < needed {
                    return false;
                }
            }
        } else if graph.levels[first.node as usize] as usize > SMALL_LABEL
            && let Some(vertex) = pool.guess_by_vertex(graph, colour, rng)
        {
            colour.add(graph, vertex);
        }
        if colour.len() + colour.joiners() < needed {
            return false;
        }

        candidates.companions(graph, &pool.vertices, colour, 0);
        let set = &mut colour.vertices;
        while candidates.users() > 0 && set.len() + candidates.users() >= needed {
            let vertex = candidates.draw_up_to(graph, None, rng);
            set.push(vertex);
            if set.len() - 1 + candidates.users_in(&graph.label(vertex.node as usize)) < needed {
                return false;
            }
            candidates.admit(graph, vertex);
        }
        set.len() >= needed
    }
}

/// For each node, a limit on the size of a colour that holds it: its own vertices, or its label's
/// largest overlap with another. That is worth finding only where a vertex has many levels to fall.
#[inline(always)]
fn largest_sets<S: Shape>(graph: &Graph<S>) -> Vec<u16> {
    /// Labels are compared with this many at a time, which stay in the cache.
    const BLOCK: usize = 128;
    let mut attempts = 0;
    for (node, &level) in graph.nodes.iter().zip(&graph.levels) {
        attempts += node.open.len() * level as usize;
    }
    let is_worth_it = match S::Users::WORDS {
        1 => graph.nodes.len() <= graph.users * graph.users / 8,
        words => graph.nodes.len().pow(2) * words <= 512 * attempts,
    };
    if !is_worth_it {
        return graph.levels.clone();
    }
    let labels: Vec<_> = (0..graph.nodes.len()).map(|node| graph.label(node)).collect();
    let mut largest: Vec<_> = graph.nodes.iter().map(|node| node.open.len() as u16).collect();
    for start in (0..labels.len()).step_by(BLOCK) {
        for (node, &label) in labels.iter().enumerate().skip(start + 1) {
            let (others, mut own) = (start..node.min(start + BLOCK), largest[node]);
            for (&other, largest) in labels[others.clone()].iter().zip(&mut largest[others]) {
                let overlap = (label & other).len() as u16;
                (own, *largest) = (own.max(overlap), overlap.max(*largest));
            }
            largest[node] = own;
        }
    }
    largest
}
