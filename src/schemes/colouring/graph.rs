//! The `fast` engine's graph: the adjacency bitmatrix in factored form.
//!
//! A set of vertices has a block for each user: a bitset over the packets of its file, in order of
//! level. In the row of a vertex, the block of a user who caches its packet is simply what the
//! vertex's own user caches of that file. So rows are made on demand from K by N such blocks.

use crate::bits::{AlignedWords, Lane, Simd, Users, bitset, prefetch};
use crate::model::{Code, DemandedFiles, Instance};
use smallvec::SmallVec;

/// A packet of a demanded file.
#[derive(Clone, Copy, Default)]
pub(super) struct Node<const W: usize> {
    pub cachers: Users<W>,
    /// The users whose vertex for this packet is uncoloured.
    pub open: Users<W>,
    pub rank: u16,
    number: u32,
}

#[derive(Clone, Copy)]
pub(super) struct Vertex {
    pub user: u32,
    /// `rank * F + position`.
    pub node: u32,
}

/// A block is made of lanes of `L` words. `SHORT` says that it is a single one, which removes the innermost loops.
pub(super) struct Graph<const W: usize, const L: usize, const SHORT: bool> {
    pub demanded: DemandedFiles<W>,
    pub nodes: Vec<Node<W>>,
    /// For each node, apart from the rest so that searches stay in the cache.
    pub levels: Vec<u16>,
    pub users: usize,
    pub packets: usize,
    pub colours: Code,
    /// For each file and level, its first position.
    level_starts: Vec<u32>,
    /// For each user and file, the positions that the user caches.
    cached: AlignedWords,
}

impl<const W: usize, const L: usize, const SHORT: bool> Graph<W, L, SHORT> {
    pub(super) fn new(instance: &Instance) -> Self {
        let (size, demanded) = (instance.size(), instance.demanded_files::<W>());
        let files = demanded.files.len();
        let mut graph = Self {
            nodes: vec![Node::default(); files * size.packets],
            levels: vec![0; files * size.packets],
            users: size.users,
            packets: size.packets,
            colours: Code::new(),
            level_starts: vec![0; files * (size.users + 2)],
            cached: AlignedWords::zeros(size.users * files * size.packets.div_ceil(Lane::<L>::BITS) * L),
            demanded,
        };
        Simd::current().vectorize(
            #[inline(always)]
            || {
                for rank in 0..files {
                    graph.add_file(instance, rank);
                }
            },
        );
        graph
    }

    #[inline(always)]
    fn add_file(&mut self, instance: &Instance, rank: usize) {
        let (packets, demanders) =
            (instance.packets_of(self.demanded.files[rank]), self.demanded.demanders[rank]);
        let (files, lanes) = (self.demanded.files.len(), self.lanes());
        let starts = &mut self.level_starts[rank * (self.users + 2)..][..self.users + 2];
        for packet in packets.clone() {
            starts[(instance.cachers(packet) | demanders).len()] += 1;
        }
        (0..=self.users).for_each(|level| starts[level + 1] += starts[level]);
        let nodes = &mut self.nodes[rank * self.packets..][..self.packets];
        for packet in packets.rev() {
            let cachers = instance.cachers(packet);
            let level = (cachers | demanders).len();
            starts[level] -= 1;
            self.levels[rank * self.packets + starts[level] as usize] = level as u16;
            nodes[starts[level] as usize] =
                Node { cachers, open: demanders - cachers, rank: rank as u16, number: packet as u32 };
        }
        for (word, nodes) in nodes.chunks(64).enumerate() {
            let sets: SmallVec<[_; 64]> = nodes.iter().map(|node| node.cachers).collect();
            Users::transpose(&sets, self.users, |user, positions| {
                self.cached[(user * files + rank) * lanes * L + word] = positions;
            });
        }
    }

    /// The lanes in a block.
    #[inline(always)]
    pub(super) fn lanes(&self) -> usize {
        if SHORT { 1 } else { self.packets.div_ceil(Lane::<L>::BITS) }
    }

    /// For each file in turn, the positions that `user` caches.
    #[inline(always)]
    pub(super) fn cached(&self, user: usize) -> &[u64] {
        let words = self.demanded.files.len() * self.lanes() * L;
        &self.cached[user * words..][..words]
    }

    #[inline(always)]
    pub(super) fn level_start(&self, rank: usize, level: usize) -> usize {
        self.level_starts[rank * (self.users + 2) + level] as usize
    }

    /// The nodes of one level, in all files.
    pub(super) fn level(&self, level: usize) -> impl Iterator<Item = usize> + use<'_, W, L, SHORT> {
        let first = move |rank: usize, level: usize| rank * self.packets + self.level_start(rank, level);
        (0..self.demanded.files.len()).flat_map(move |rank| first(rank, level)..first(rank, level + 1))
    }

    #[inline(always)]
    pub(super) fn label(&self, node: usize) -> Users<W> {
        self.nodes[node].cachers | self.demanded.demanders[self.nodes[node].rank as usize]
    }

    #[inline(always)]
    pub(super) fn vertex(&self, user: usize, position: usize) -> Vertex {
        Vertex { user: user as u32, node: (self.demanded.rank_of[user] * self.packets + position) as u32 }
    }

    /// The uncoloured vertices of a node.
    #[inline(always)]
    pub(super) fn open_vertices(&self, node: usize) -> impl Iterator<Item = Vertex> + use<W, L, SHORT> {
        self.nodes[node].open.into_iter().map(move |user| Vertex { user: user as u32, node: node as u32 })
    }

    #[inline(always)]
    pub(super) fn is_open(&self, vertex: Vertex) -> bool {
        self.nodes[vertex.node as usize].open.contains(vertex.user as usize)
    }

    /// Asks for a vertex's node and row, which at large K lie outside the cache.
    #[inline(always)]
    pub(super) fn prefetch(&self, vertex: Vertex) {
        if W > 4 {
            let row = self.cached(vertex.user as usize);
            prefetch(&self.nodes[vertex.node as usize..][..1]);
            prefetch(&row[..row.len().min(256)]);
        }
    }

    /// A node's place in its file.
    #[inline(always)]
    pub(super) fn position(&self, node: u32) -> usize {
        node as usize - self.nodes[node as usize].rank as usize * self.packets
    }

    /// The bit of a vertex in a set of vertices.
    #[inline(always)]
    pub(super) fn bit(&self, vertex: Vertex) -> usize {
        vertex.user as usize * self.lanes() * Lane::<L>::BITS + self.position(vertex.node)
    }

    pub(super) fn no_vertices(&self) -> AlignedWords {
        AlignedWords::zeros(self.users * self.lanes() * L)
    }

    pub(super) fn all_vertices(&self) -> AlignedWords {
        let mut all = self.no_vertices();
        for (user, &rank) in self.demanded.rank_of.iter().enumerate() {
            for lane in 0..self.lanes() {
                let lacked = !Lane::<L>::read(self.cached(user), rank * self.lanes() + lane)
                    & Lane::below(self.packets, lane);
                lacked.write(&mut all, user * self.lanes() + lane);
            }
        }
        all
    }

    /// Gives `set` a new colour, and removes it from `pool`.
    #[inline(always)]
    pub(super) fn colour(&mut self, set: &[Vertex], pool: &mut [u64]) {
        let mut packets = SmallVec::<[u32; 16]>::new();
        for &vertex in set {
            bitset::remove(pool, self.bit(vertex));
            let node = &mut self.nodes[vertex.node as usize];
            node.open.remove(vertex.user as usize);
            if !packets.contains(&node.number) {
                packets.push(node.number);
            }
        }
        self.colours.push(packets.iter().map(|&packet| packet as usize));
    }
}
