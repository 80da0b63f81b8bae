//! HgLC's colouring, with the attempts that cannot succeed left out or cut short.
//!
//! All users of a colour lie in the label of each of its packets, which bounds how large it can get.

use super::candidates::Candidates;
use super::graph::{Graph, Vertex};
use crate::bits::{Lane, Simd, Users, bitset};
use crate::error::Result;
use crate::model::Code;
use crate::random::Rng;
use crate::schemes::Meter;

/// With a label this large, guessing a first companion is cheaper than listing them all.
const GUESS_FROM: usize = 16;
const GUESSES: usize = 12;

pub(super) fn colour<const W: usize, const L: usize, const SHORT: bool>(
    mut graph: Graph<W, L, SHORT>,
    rng: &mut Rng,
    meter: &Meter,
) -> Result<Code> {
    Simd::current().vectorize(
        #[inline(always)]
        || {
            let largest_sets = largest_sets(&graph);
            let mut candidates = Candidates::new(&graph);
            let (mut pool, mut queue, mut set, mut largest) =
                (graph.no_vertices(), Vec::new(), Vec::new(), 0);
            for level in (1..=graph.users).rev() {
                meter.check_deadline()?;
                for node in graph.level(level) {
                    queue.extend(graph.open_vertices(node));
                    largest = largest.max(largest_sets[node]);
                }
                if largest < level {
                    continue;
                }
                rng.shuffle(&mut queue);
                for &vertex in &queue {
                    bitset::insert(&mut pool, graph.bit(vertex));
                }
                for (place, &vertex) in queue.iter().enumerate() {
                    if let Some(&next) =
                        queue.get(place + 1).filter(|next| largest_sets[next.node as usize] >= level)
                    {
                        graph.prefetch(next);
                    }
                    if largest_sets[vertex.node as usize] >= level && graph.is_open(vertex) {
                        set.clear();
                        set.push(vertex);
                        if grow(&graph, &pool, &mut candidates, &mut set, level, rng) {
                            graph.colour(&set, &mut pool);
                        }
                    }
                    // Coloured or not, the vertex leaves this level.
                    bitset::remove(&mut pool, graph.bit(vertex));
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
fn largest_sets<const W: usize, const L: usize, const SHORT: bool>(graph: &Graph<W, L, SHORT>) -> Vec<usize> {
    if graph.nodes.len() > graph.users * graph.users / 8 {
        return graph.levels.iter().map(|&level| level as usize).collect();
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
fn grow<const W: usize, const L: usize, const SHORT: bool>(
    graph: &Graph<W, L, SHORT>,
    pool: &[u64],
    candidates: &mut Candidates,
    set: &mut Vec<Vertex>,
    needed: usize,
    rng: &mut Rng,
) -> bool {
    let first = set[0];
    let mut reach = graph.label(first.node as usize).without(first.user as usize);
    if reach.len() >= GUESS_FROM
        && let Some(second) = guess_companion(graph, pool, first, reach, rng)
    {
        graph.prefetch(second);
        set.push(second);
        reach = reach.without(second.user as usize) & graph.label(second.node as usize);
    }
    if set.len() + reach.len() < needed {
        return false;
    }
    // A user who caches every packet of the set may add any vertex that fits; one who does not, only its own of that packet.
    let cachers =
        set.iter().fold(reach, |cachers, vertex| cachers & graph.nodes[vertex.node as usize].cachers);
    candidates.companions(graph, pool, cachers, 0, set);
    for (index, vertex) in set.iter().enumerate() {
        let others = set.iter().filter(|other| other.node != vertex.node);
        let users = others.fold(reach & graph.nodes[vertex.node as usize].open, |users, other| {
            users & graph.nodes[other.node as usize].cachers
        });
        if set[..index].iter().all(|other| other.node != vertex.node) {
            candidates.add_same_packet(graph, pool, vertex.node, users);
        }
    }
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

/// A uniform companion for `first` by rejection, if a few guesses find one.
#[inline(always)]
fn guess_companion<const W: usize, const L: usize, const SHORT: bool>(
    graph: &Graph<W, L, SHORT>,
    pool: &[u64],
    first: Vertex,
    reach: Users<W>,
    rng: &mut Rng,
) -> Option<Vertex> {
    let (cachers, users) = (graph.nodes[first.node as usize].cachers, reach.len());
    let block = graph.lanes() * Lane::<L>::BITS;
    for _ in 0..GUESSES {
        let (user, position) = (reach.nth(rng.below(users)), rng.below(graph.packets));
        let guess = graph.vertex(user, position);
        let is_cached = bitset::contains(
            graph.cached(first.user as usize),
            graph.demanded.rank_of[user] * block + position,
        );
        if ((guess.node == first.node) | cachers.contains(user) & is_cached)
            & bitset::contains(pool, user * block + position)
        {
            return Some(guess);
        }
    }
    None
}
