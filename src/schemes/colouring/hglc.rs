//! HgLC's colouring, with the attempts that cannot succeed left out or cut short.
//!
//! All users of a colour lie in the label of each of its packets, which bounds how large it can get.

use super::candidates::Candidates;
use super::graph::{Graph, Vertex};
use crate::bits::{Lane, Simd, Users, bitset};
use crate::error::Result;
use crate::model::Code;
use crate::random::Rng;
use crate::schemes::Sink;

/// With a label this large, guessing a first companion is cheaper than listing them all.
const GUESS_FROM: usize = 16;
const GUESSES: usize = 12;

pub(super) fn colour<const W: usize, const SHORT: bool>(
    mut graph: Graph<W, SHORT>,
    rng: &mut Rng,
    sink: &Sink,
) -> Result<Code> {
    Simd::current().vectorize(
        #[inline(always)]
        || {
            let largest_sets = largest_sets(&graph);
            let mut candidates = Candidates::new(&graph);
            let (mut pool, mut queue, mut set, mut largest) =
                (graph.no_vertices(), Vec::new(), Vec::new(), 0);
            for level in (1..=graph.users).rev() {
                sink.check_deadline()?;
                for node in graph.level(level) {
                    queue.extend(graph.open_vertices(node));
                    largest = largest.max(largest_sets[node]);
                }
                if largest < level {
                    continue;
                }
                rng.shuffle(&mut queue);
                for &vertex in &queue {
                    bitset::insert(Lane::words_mut(&mut pool), graph.bit(vertex));
                }
                for &vertex in &queue {
                    if largest_sets[vertex.node as usize] >= level && graph.is_open(vertex) {
                        set.clear();
                        set.push(vertex);
                        if grow(&graph, &pool, &mut candidates, &mut set, level, rng) {
                            graph.colour(&set, &mut pool);
                        }
                    }
                    // Coloured or not, the vertex leaves this level.
                    bitset::remove(Lane::words_mut(&mut pool), graph.bit(vertex));
                }
                queue.retain(|&vertex| graph.is_open(vertex));
            }
            Ok(())
        },
    )?;
    Ok(graph.colours)
}

/// For each node, a limit on the size of a colour that holds it: its own vertices, or its label's
/// largest overlap with another. That is worth finding only where a vertex has many levels to fall.
#[inline(always)]
fn largest_sets<const W: usize, const SHORT: bool>(graph: &Graph<W, SHORT>) -> Vec<usize> {
    if graph.nodes.len() > 2 * graph.users * graph.users / 16 {
        return graph.nodes.iter().map(|node| node.level as usize).collect();
    }
    let labels: Vec<_> = (0..graph.nodes.len()).map(|node| graph.label(node)).collect();
    let mut largest: Vec<_> = graph.nodes.iter().map(|node| node.open.len()).collect();
    for (node, &label) in labels.iter().enumerate() {
        let mut own = largest[node];
        for (&other, largest) in labels[..node].iter().zip(&mut largest) {
            let overlap = (label & other).len();
            (own, *largest) = (own.max(overlap), overlap.max(*largest));
        }
        largest[node] = own;
    }
    largest
}

/// Grows `set` from its one vertex with random companions from `pool`, and says whether it reaches `needed`.
#[inline(always)]
fn grow<const W: usize, const SHORT: bool>(
    graph: &Graph<W, SHORT>,
    pool: &[Lane],
    candidates: &mut Candidates<W, SHORT>,
    set: &mut Vec<Vertex>,
    needed: usize,
    rng: &mut Rng,
) -> bool {
    let first = set[0];
    let mut reach = graph.label(first.node as usize).without(first.user as usize);
    if reach.len() >= GUESS_FROM
        && let Some(second) = guess_companion(graph, pool, first, reach, rng)
    {
        set.push(second);
        reach = reach.without(second.user as usize) & graph.label(second.node as usize);
    }
    if set.len() + reach.len() < needed {
        return false;
    }
    candidates.users = reach;
    candidates.admit(graph, first, Some(pool));
    if let Some(&second) = set.get(1) {
        candidates.admit(graph, second, None);
    }
    while !candidates.users.is_empty() && set.len() + candidates.users.len() >= needed {
        let vertex = candidates.draw_up_to(graph, None, rng);
        set.push(vertex);
        candidates.admit(graph, vertex, None);
    }
    set.len() >= needed
}

/// A uniform companion for `first` by rejection, if a few guesses find one.
#[inline(always)]
fn guess_companion<const W: usize, const SHORT: bool>(
    graph: &Graph<W, SHORT>,
    pool: &[Lane],
    first: Vertex,
    reach: Users<W>,
    rng: &mut Rng,
) -> Option<Vertex> {
    let (cachers, users) = (graph.nodes[first.node as usize].cachers, reach.len());
    for _ in 0..GUESSES {
        let (user, position) = (reach.nth(rng.below(users)), rng.below(graph.packets));
        let guess = graph.vertex(user, position);
        let cached = Lane::words(graph.cached(first.user as usize, graph.demanded.rank_of[user]));
        let fits = (guess.node == first.node) | cachers.contains(user) & bitset::contains(cached, position);
        if fits & bitset::contains(Lane::words(&pool[graph.block(user)]), position) {
            return Some(guess);
        }
    }
    None
}
