//! AHgLC's colouring, Algorithm 1, with the attempts that cannot succeed left out or cut short.

use super::candidates::Candidates;
use super::graph::Graph;
use super::growing::Growing;
use super::nodes::Nodes;
use super::opening::Opening;
use super::queue::Queue;
use super::shape::Shape;
use crate::bits::{AlignedWords, Simd, UserSet};
use crate::error::Result;
use crate::model::Code;
use crate::random::Rng;
use crate::schemes::Meter;
use crate::schemes::label_index::LabelIndex;

/// Up to this many packets, it is quick to look for a superset of every label.
const MOST_LABELS_TO_COMPARE: usize = 1 << 18;

pub(super) fn colour<S: Shape>(graph: Graph<S>, rng: &mut Rng, meter: &Meter) -> Result<Code> {
    let levels = (0..=graph.users).map(|level| (level, graph.level(level).collect::<Vec<_>>()));
    let mut levels: Vec<_> = levels.collect();
    Simd::current().vectorize(
        #[inline(always)]
        || {
            let mut search = Search::new(graph);
            // Steps 2 and 3, with the listing's m as `slack`.
            for slack in 0..=search.graph.users {
                for (level, nodes) in &mut levels {
                    meter.check_deadline()?;
                    search.visit_level(nodes, *level, level.saturating_sub(slack), rng);
                }
                levels.retain(|(_, nodes)| !nodes.is_empty());
            }
            Ok(search.graph.into_colours())
        },
    )
}

/// What earlier attempts have shown about a packet. Candidates only disappear, so it holds until the
/// packet loses one of its own vertices, or its witness is coloured.
#[derive(Clone, Copy)]
struct Prospects {
    /// Zero once the packet has no vertex left.
    largest_set: u16,
    may_have_supersets: bool,
    /// Whether any other label holds this one, which never changes.
    label_has_superset: bool,
}

impl Prospects {
    #[inline(always)]
    fn untried(vertices: impl UserSet, label_has_superset: bool) -> Self {
        let largest_set = if vertices.is_empty() { 0 } else { u16::MAX };
        Self { largest_set, may_have_supersets: label_has_superset, label_has_superset }
    }
}

#[inline(never)]
fn first_prospects<U: UserSet>(graph: &Nodes<U>, has_opening: bool) -> Vec<Prospects> {
    let mut prospects: Vec<_> = graph.nodes.iter().map(|node| Prospects::untried(node.open, true)).collect();
    if U::WORDS > 1 && has_opening && graph.nodes.len() <= MOST_LABELS_TO_COMPARE {
        let labels: Vec<_> = (0..graph.nodes.len()).map(|node| graph.label(node)).collect();
        Simd::current().vectorize(
            #[inline(always)]
            || {
                let mut index = LabelIndex::new(graph.users, &labels);
                for (node, &label) in labels.iter().enumerate() {
                    prospects[node] =
                        Prospects::untried(graph.nodes[node].open, index.another_holds(label, node));
                }
            },
        );
    }
    prospects
}

struct Search<S: Shape> {
    graph: Graph<S>,
    uncoloured: AlignedWords,
    opening: Option<Opening>,
    prospects: Vec<Prospects>,
    queue: Queue,
    colour: Growing<S::Users>,
    fitting: Candidates,
    supersets: Candidates,
}

impl<S: Shape> Search<S> {
    #[inline(always)]
    fn new(graph: Graph<S>) -> Self {
        let opening = if S::Users::WORDS > 1 { Opening::new(&graph) } else { None };
        let prospects = first_prospects(&graph, opening.is_some());
        Self {
            uncoloured: graph.all_vertices(),
            opening,
            prospects,
            queue: Queue::new(graph.nodes.len()),
            colour: Growing::new(),
            fitting: Candidates::new(&graph),
            supersets: Candidates::new(&graph),
            graph,
        }
    }

    /// Gives each vertex of a level, in random order, one attempt at a set of `needed` vertices.
    #[inline(always)]
    fn visit_level(&mut self, nodes: &mut Vec<usize>, level: usize, needed: usize, rng: &mut Rng) {
        // 2.a
        self.queue.restart();
        let mut kept = 0;
        for index in 0..nodes.len() {
            let node = nodes[index];
            nodes[kept] = node;
            kept += usize::from(self.prospects[node].largest_set > 0);
            if self.is_hopeful(node, needed.max(1)) {
                self.queue.add(&self.graph, node);
            }
        }
        nodes.truncate(kept);
        let mut has_coloured = false;
        // 2.b
        while let Some(vertex) = self.queue.next(rng) {
            let node = vertex.node as usize;
            if !(self.is_hopeful(node, needed) & self.graph.is_open(vertex)
                && self.attempt(node, level, needed, rng))
            {
                continue;
            }
            self.give_colour(level, rng);
            // From now on a witness may go, and so give hope to a packet that was left out.
            if let Some(opening) = Self::opening(&mut self.opening)
                && !std::mem::replace(&mut has_coloured, true)
            {
                for &node in nodes.iter().filter(|&&node| opening.witnesses[node].is_some()) {
                    self.queue.add_late(&self.graph, node, rng);
                }
            }
        }
    }

    /// Lets the compiler see that there is none up to 64 users.
    #[inline(always)]
    fn opening(opening: &mut Option<Opening>) -> Option<&mut Opening> {
        opening.as_mut().filter(|_| S::Users::WORDS > 1)
    }

    #[inline(always)]
    fn is_hopeful(&mut self, node: usize, needed: usize) -> bool {
        if let Some(opening) = Self::opening(&mut self.opening)
            && opening.witnesses[node].take_if(|witness| !opening.by_level.is_uncoloured(*witness)).is_some()
        {
            self.prospects[node].largest_set = u16::MAX;
        }
        self.prospects[node].largest_set as usize >= needed
    }

    /// Step 2.f.
    #[inline(always)]
    fn give_colour(&mut self, level: usize, rng: &mut Rng) {
        self.graph.colour(&self.colour.vertices, &mut self.uncoloured);
        for &member in &self.colour.vertices {
            let node = member.node as usize;
            if let Some(opening) = Self::opening(&mut self.opening) {
                opening.by_level.remove(member);
                opening.witnesses[node] = None;
            }
            self.prospects[node] =
                Prospects::untried(self.graph.nodes[node].open, self.prospects[node].label_has_superset);
            if self.graph.levels[node] as usize == level {
                self.queue.add_late(&self.graph, node, rng);
            }
        }
    }

    /// Steps 2.c to 2.e: grows `self.colour` from a packet's vertices, and says whether it is large enough.
    #[inline(always)]
    fn attempt(&mut self, node: usize, level: usize, needed: usize, rng: &mut Rng) -> bool {
        // 2.c.i
        self.colour.start_with_all(&self.graph, node);
        let is_undecided =
            if S::Users::WORDS > 1 && self.opening.is_some() && !self.prospects[node].may_have_supersets {
                self.open_by_level(node, needed, rng)
            } else {
                self.add_supersets(node, level, needed, rng)
            };
        let Self { graph, colour, fitting, .. } = self;
        // 2.e
        while is_undecided && fitting.users() > 0 && colour.len() + fitting.users() >= needed {
            let vertex = fitting.draw_lowest(graph, rng);
            colour.vertices.push(vertex);
            fitting.admit(graph, vertex);
        }
        colour.len() >= needed
    }

    /// Steps 2.c.ii to 2.d. Says whether the attempt goes on, and if so leaves its candidates in `fitting`.
    #[inline(always)]
    fn add_supersets(&mut self, node: usize, level: usize, needed: usize, rng: &mut Rng) -> bool {
        let Self { graph, colour, fitting, supersets, .. } = self;
        let (own, prospects) = (colour.len(), &mut self.prospects[node]);
        fitting.companions(graph, &self.uncoloured, colour, level);
        let largest_set = own + fitting.users();
        prospects.largest_set = largest_set as u16;
        if largest_set < needed {
            return false;
        }
        if prospects.may_have_supersets {
            supersets.supersets(graph, fitting, graph.label(node) - graph.nodes[node].open);
            prospects.may_have_supersets = supersets.users() > 0;
            while supersets.users() > 0 {
                let vertex = supersets.draw_lowest(graph, rng);
                colour.vertices.push(vertex);
                supersets.admit(graph, vertex);
            }
        }
        if colour.len() >= needed {
            return false;
        }
        for &vertex in &colour.vertices[own..] {
            fitting.admit(graph, vertex);
        }
        true
    }

    /// The same for a packet with no supersets, with the first draws of step 2.e made by level.
    #[inline(always)]
    fn open_by_level(&mut self, node: usize, needed: usize, rng: &mut Rng) -> bool {
        let Self { graph, colour, opening: Some(opening), .. } = self else { return false };
        let prospects = &mut self.prospects[node];
        // 2.d
        if colour.len() >= needed {
            return false;
        }
        if opening.witnesses[node].is_none() {
            let largest_set = opening.prepare(graph, colour, needed);
            prospects.largest_set = largest_set as u16;
            if largest_set < needed {
                return false;
            }
        }
        let Some(level) = opening.grow(graph, colour, needed, rng) else { return false };
        self.fitting.companions(graph, &self.uncoloured, colour, level);
        true
    }
}
