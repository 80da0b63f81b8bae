//! AHgLC's colouring, Algorithm 1, with the attempts that cannot succeed left out.

use super::candidates::Candidates;
use super::graph::{Graph, Vertex};
use crate::bits::{Lane, Simd};
use crate::error::Result;
use crate::model::Code;
use crate::random::Rng;
use crate::schemes::Sink;

pub(super) fn colour<const W: usize, const SHORT: bool>(
    graph: Graph<W, SHORT>,
    rng: &mut Rng,
    sink: &Sink,
) -> Result<Code> {
    let levels = (0..=graph.users).map(|level| (level, graph.level(level).collect::<Vec<_>>()));
    let mut levels: Vec<_> = levels.collect();
    let mut search = Search::new(graph);
    Simd::current().vectorize(
        #[inline(always)]
        || {
            for slack in 0..=search.graph.users {
                levels.retain_mut(|(_, nodes)| {
                    nodes.retain(|&node| !search.graph.nodes[node].open.is_empty());
                    !nodes.is_empty()
                });
                for (level, nodes) in &levels {
                    sink.check_deadline()?;
                    search.visit_level(nodes, *level, level.saturating_sub(slack), rng);
                }
            }
            Ok(())
        },
    )?;
    Ok(search.graph.colours)
}

/// What failed attempts have shown about a packet. Candidates only disappear, so it holds until the
/// packet loses one of its own vertices.
#[derive(Clone, Copy)]
struct Prospects {
    largest_set: u16,
    may_have_supersets: bool,
}

const UNTRIED: Prospects = Prospects { largest_set: u16::MAX, may_have_supersets: true };

struct Search<const W: usize, const SHORT: bool> {
    graph: Graph<W, SHORT>,
    uncoloured: Vec<Lane>,
    prospects: Vec<Prospects>,
    /// For each node, the last visit to its level in which its vertices joined the queue.
    queued_in: Vec<u32>,
    visit: u32,
    queue: Vec<Vertex>,
    set: Vec<Vertex>,
    fitting: Candidates<W, SHORT>,
    supersets: Candidates<W, SHORT>,
}

impl<const W: usize, const SHORT: bool> Search<W, SHORT> {
    fn new(graph: Graph<W, SHORT>) -> Self {
        Self {
            uncoloured: graph.all_vertices(),
            prospects: vec![UNTRIED; graph.nodes.len()],
            queued_in: vec![0; graph.nodes.len()],
            visit: 0,
            queue: Vec::new(),
            set: Vec::new(),
            fitting: Candidates::new(&graph),
            supersets: Candidates::new(&graph),
            graph,
        }
    }

    /// Gives each vertex of a level, in random order, one attempt at a set of `needed` vertices.
    #[inline(always)]
    fn visit_level(&mut self, nodes: &[usize], level: usize, needed: usize, rng: &mut Rng) {
        self.visit += 1;
        for &node in nodes {
            if self.prospects[node].largest_set as usize >= needed {
                self.queued_in[node] = self.visit;
                self.queue.extend(self.graph.open_vertices(node));
            }
        }
        let mut served = 0;
        while !self.queue.is_empty() {
            let vertex = self.queue.swap_remove(rng.below(self.queue.len()));
            served += 1;
            let hopeful = self.prospects[vertex.node as usize].largest_set as usize >= needed;
            if !(hopeful & self.graph.is_open(vertex)
                && self.attempt(vertex.node as usize, level, needed, rng))
            {
                continue;
            }
            self.graph.colour(&self.set, &mut self.uncoloured);
            for member in &self.set {
                let node = member.node as usize;
                self.prospects[node] = UNTRIED;
                if (self.queued_in[node] != self.visit) & (self.graph.nodes[node].level as usize == level) {
                    // This packet was left out as hopeless, and no longer is. Each of its vertices takes
                    // a random place in the order, which may be one that has already passed.
                    self.queued_in[node] = self.visit;
                    for late in self.graph.open_vertices(node) {
                        match rng.below(served + self.queue.len() + 1) < served {
                            true => served += 1,
                            false => self.queue.push(late),
                        }
                    }
                }
            }
        }
    }

    /// Steps 2.b to 2.e: grows `self.set` from a packet's vertices, and says whether it is large enough.
    #[inline(always)]
    fn attempt(&mut self, node: usize, level: usize, needed: usize, rng: &mut Rng) -> bool {
        let Self { graph, set, fitting, supersets, .. } = self;
        let (own, prospects) = (graph.nodes[node].open, &mut self.prospects[node]);
        fitting.select(graph, &self.uncoloured, graph.nodes[node].cachers, level, |_| own);
        prospects.largest_set = (own.len() + fitting.users.len()) as u16;
        if (prospects.largest_set as usize) < needed {
            return false;
        }
        set.clear();
        set.extend(graph.open_vertices(node));

        if prospects.may_have_supersets {
            let others = graph.label(node) - own;
            supersets.select(graph, fitting.blocks(), fitting.users, 0, |rank| {
                others - graph.demanded.demanders[rank]
            });
            prospects.may_have_supersets = !supersets.users.is_empty();
            while !supersets.users.is_empty() {
                let vertex = supersets.draw_lowest(graph, rng);
                set.push(vertex);
                supersets.admit(graph, vertex, None);
            }
        }
        if set.len() >= needed {
            return true;
        }

        for &vertex in &set[own.len()..] {
            fitting.admit(graph, vertex, None);
        }
        while !fitting.users.is_empty() && set.len() + fitting.users.len() >= needed {
            let vertex = fitting.draw_lowest(graph, rng);
            set.push(vertex);
            fitting.admit(graph, vertex, None);
        }
        set.len() >= needed
    }
}
