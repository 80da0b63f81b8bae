//! AHgLC's colouring, Algorithm 1, with the attempts that cannot succeed left out.

use super::candidates::Candidates;
use super::graph::{Graph, Vertex};
use crate::bits::{AlignedWords, Simd};
use crate::error::Result;
use crate::model::Code;
use crate::random::Rng;
use crate::schemes::Meter;

pub(super) fn colour<const W: usize, const L: usize, const SHORT: bool>(
    graph: Graph<W, L, SHORT>,
    rng: &mut Rng,
    meter: &Meter,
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
                    meter.check_deadline()?;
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

struct Search<const W: usize, const L: usize, const SHORT: bool> {
    graph: Graph<W, L, SHORT>,
    uncoloured: AlignedWords,
    prospects: Vec<Prospects>,
    /// For each node, the last visit to its level in which its vertices joined the queue.
    queued_in: Vec<u32>,
    visit: u32,
    queue: Vec<Vertex>,
    set: Vec<Vertex>,
    fitting: Candidates,
    supersets: Candidates,
}

impl<const W: usize, const L: usize, const SHORT: bool> Search<W, L, SHORT> {
    fn new(graph: Graph<W, L, SHORT>) -> Self {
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
                if (self.queued_in[node] != self.visit) & (self.graph.levels[node] as usize == level) {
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
        set.clear();
        set.extend(graph.open_vertices(node));
        fitting.companions(graph, &self.uncoloured, graph.nodes[node].cachers, level, set);
        prospects.largest_set = (own.len() + fitting.users()) as u16;
        if (prospects.largest_set as usize) < needed {
            return false;
        }

        if prospects.may_have_supersets {
            supersets.supersets(graph, fitting, graph.label(node) - own);
            prospects.may_have_supersets = supersets.users() > 0;
            while supersets.users() > 0 {
                let vertex = supersets.draw_lowest(graph, rng);
                set.push(vertex);
                supersets.admit(graph, vertex);
            }
        }
        if set.len() >= needed {
            return true;
        }

        for &vertex in &set[own.len()..] {
            fitting.admit(graph, vertex);
        }
        while fitting.users() > 0 && set.len() + fitting.users() >= needed {
            let vertex = fitting.draw_lowest(graph, rng);
            set.push(vertex);
            fitting.admit(graph, vertex);
        }
        set.len() >= needed
    }
}
