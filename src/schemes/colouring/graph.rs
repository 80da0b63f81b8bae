//! The `fast` engine's graph: the adjacency bitmatrix in factored form.
//!
//! A set of vertices has a block for each user: a bitset over the packets of its file, in order of
//! level. In the row of a vertex, the block of a user who caches its packet is simply what the
//! vertex's own user caches of that file. So rows are made on demand from K by N such blocks.

use super::shape::Shape;
use crate::bits::{AlignedWords, Lane, Simd, UserSet, bitset, prefetch};
use crate::model::{Code, DemandedFiles, Instance};
use smallvec::SmallVec;

/// A packet of a demanded file.
#[derive(Clone, Copy, Default)]
pub(super) struct Node<U> {
    pub rank: u16,
    number: u32,
    /// The users whose vertex for this packet is uncoloured.
    pub open: U,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Vertex {
    pub user: u32,
    /// `rank * F + position`.
    pub node: u32,
}

pub(super) struct Graph<S: Shape> {
    pub demanded: DemandedFiles<S::Users>,
    pub nodes: Vec<Node<S::Users>>,
    /// For each node, apart from the rest so that searches stay in the cache.
    pub levels: Vec<u16>,
    cachers: AlignedWords,
    /// For each user, the rank of its file.
    ranks: Vec<u16>,
    files: usize,
    pub users: usize,
    pub packets: usize,
    pub colours: Code,
    /// For each file and level, its first position.
    level_starts: Vec<u32>,
    /// For each user and file, the positions that the user caches.
    cached: AlignedWords,
}

impl<S: Shape> Graph<S> {
    pub(super) fn new(instance: &Instance) -> Self {
        let (size, demanded) = (instance.size(), instance.demanded_files::<S::Users>());
        let files = demanded.files.len();
        let mut graph = Self {
            nodes: vec![Node::default(); files * size.packets],
            levels: vec![0; files * size.packets],
            cachers: AlignedWords::zeros(files * size.packets * S::Users::WORDS),
            ranks: demanded.rank_of.iter().map(|&rank| rank as u16).collect(),
            files,
            users: size.users,
            packets: size.packets,
            colours: Code::new(),
            level_starts: vec![0; files * (size.users + 2)],
            cached: AlignedWords::zeros(
                size.users * files * size.packets.div_ceil(S::Lane::BITS) * S::Lane::WORDS,
            ),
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
        let (file, demanders) = (self.demanded.files[rank], self.demanded.demanders[rank]);
        let (files, lanes) = (self.files, self.lanes());
        let starts = &mut self.level_starts[rank * (self.users + 2)..][..self.users + 2];
        for cachers in instance.file(file).cachers::<S::Users>() {
            starts[(cachers | demanders).len()] += 1;
        }
        (0..=self.users).for_each(|level| starts[level + 1] += starts[level]);
        let first = rank * self.packets;
        for (packet, cachers) in instance.packets_with_cachers::<S::Users>(file).rev() {
            let level = (cachers | demanders).len();
            starts[level] -= 1;
            let node = first + starts[level] as usize;
            self.levels[node] = level as u16;
            self.nodes[node] = Node { open: demanders - cachers, rank: rank as u16, number: packet as u32 };
            self.cachers[node * S::Users::WORDS..][..S::Users::WORDS].copy_from_slice(cachers.words());
        }
        for word in 0..self.packets.div_ceil(64) {
            let nodes = (first + 64 * word..first + self.packets).take(64);
            let sets: SmallVec<[_; 64]> = nodes.map(|node| self.cachers(node)).collect();
            S::Users::transpose(&sets, self.users, |user, positions| {
                self.cached[(user * files + rank) * lanes * S::Lane::WORDS + word] = positions;
            });
        }
    }

    /// The rank of a user's file.
    #[inline(always)]
    pub(super) fn rank(&self, user: usize) -> usize {
        self.ranks[user] as usize
    }

    /// The lanes in a block.
    #[inline(always)]
    pub(super) fn lanes(&self) -> usize {
        if S::HAS_ONE_LANE { 1 } else { self.packets.div_ceil(S::Lane::BITS) }
    }

    /// For each file in turn, the positions that `user` caches.
    #[inline(always)]
    pub(super) fn cached(&self, user: usize) -> &[u64] {
        let words = self.files * self.lanes() * S::Lane::WORDS;
        &self.cached[user * words..][..words]
    }

    /// One lane of what `user` caches of the file with this rank.
    #[inline(always)]
    pub(super) fn cached_lane(&self, user: u32, rank: usize, index: usize) -> S::Lane {
        S::Lane::read(&self.cached, (user as usize * self.files + rank) * self.lanes() + index)
    }

    #[inline(always)]
    pub(super) fn level_start(&self, rank: usize, level: usize) -> usize {
        self.level_starts[rank * (self.users + 2) + level] as usize
    }

    /// The nodes of one level, in all files.
    pub(super) fn level(&self, level: usize) -> impl Iterator<Item = usize> + use<'_, S> {
        let first = move |rank: usize, level: usize| rank * self.packets + self.level_start(rank, level);
        (0..self.files).flat_map(move |rank| first(rank, level)..first(rank, level + 1))
    }

    #[inline(always)]
    pub(super) fn cachers(&self, node: usize) -> S::Users {
        S::Users::read(&self.cachers, node)
    }

    /// The same as `cachers(node).contains(user)`, without copying the set.
    #[inline(always)]
    pub(super) fn is_cacher(&self, user: usize, node: usize) -> bool {
        bitset::contains(&self.cachers, 64 * S::Users::WORDS * node + user)
    }

    /// The users that demand the file of a vertex.
    #[inline(always)]
    pub(super) fn demanders(&self, vertex: Vertex) -> S::Users {
        self.demanded.demanders[self.rank(vertex.user as usize)]
    }

    #[inline(always)]
    pub(super) fn label(&self, node: usize) -> S::Users {
        self.cachers(node) | self.demanded.demanders[self.nodes[node].rank as usize]
    }

    #[inline(always)]
    pub(super) fn vertex(&self, user: usize, position: usize) -> Vertex {
        Vertex { user: user as u32, node: (self.rank(user) * self.packets + position) as u32 }
    }

    /// The uncoloured vertices of a node.
    #[inline(always)]
    pub(super) fn open_vertices(&self, node: usize) -> impl Iterator<Item = Vertex> + use<S> {
        self.nodes[node].open.into_iter().map(move |user| Vertex { user: user as u32, node: node as u32 })
    }

    #[inline(always)]
    pub(super) fn is_open(&self, vertex: Vertex) -> bool {
        self.nodes[vertex.node as usize].open.contains(vertex.user as usize)
    }

    /// Asks for the cachers of a vertex's packet, which at large K lie outside the cache.
    #[inline(always)]
    pub(super) fn prefetch(&self, vertex: Vertex) {
        let words = S::Users::WORDS;
        self.cachers[vertex.node as usize * words..][..words].iter().step_by(8).for_each(prefetch);
    }

    /// Asks for what `cached_lane` reads.
    #[inline(always)]
    pub(super) fn prefetch_lane(&self, user: u32, rank: usize, index: usize) {
        prefetch(&self.cached[((user as usize * self.files + rank) * self.lanes() + index) * S::Lane::WORDS]);
    }

    /// The place of a vertex's packet in its file.
    #[inline(always)]
    pub(super) fn position(&self, vertex: Vertex) -> usize {
        vertex.node as usize - self.rank(vertex.user as usize) * self.packets
    }

    /// The bit of a vertex in a set of vertices.
    #[inline(always)]
    pub(super) fn bit(&self, vertex: Vertex) -> usize {
        vertex.user as usize * self.lanes() * S::Lane::BITS + self.position(vertex)
    }

    pub(super) fn no_vertices(&self) -> AlignedWords {
        AlignedWords::zeros(self.users * self.lanes() * S::Lane::WORDS)
    }

    pub(super) fn all_vertices(&self) -> AlignedWords {
        let mut all = self.no_vertices();
        for (user, &rank) in self.demanded.rank_of.iter().enumerate() {
            for lane in 0..self.lanes() {
                let lacked = !S::Lane::read(self.cached(user), rank * self.lanes() + lane)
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
