//! The colour that an attempt grows, and its candidates.

use super::graph::{Graph, Vertex};
use crate::bits::{Simd, bitset};
use crate::random::Rng;
use crate::schemes::cache_table::{CacheTable, UserPackets, keep_packets};

/// This many guesses are tested together.
const GUESSES_AT_ONCE: usize = 32;

#[derive(Default)]
pub(super) struct GrowingColour {
    pub vertices: Vec<Vertex>,
    /// The open users, and their number. [`Self::add_listed`] does not keep them up to date.
    open: Vec<u64>,
    open_count: usize,
    /// The same users as a list, once [`Self::list_open`] has been called.
    open_list: Vec<u32>,
    /// The vertices of the open users that have passed the tests so far.
    packets: Vec<UserPackets>,
    pub candidates: Vec<Vertex>,
}

impl GrowingColour {
    #[inline(always)]
    pub(super) fn len(&self) -> usize {
        self.vertices.len()
    }

    #[inline(always)]
    pub(super) fn can_reach(&self, needed: usize) -> bool {
        self.len() + self.open_count >= needed
    }

    /// How many words [`Self::list_candidates`] starts from.
    #[inline(always)]
    pub(super) fn words_to_list(&self, table: &CacheTable) -> usize {
        self.open_count * table.file_words
    }

    /// Starts a colour with some vertices of one packet.
    pub(super) fn start(&mut self, table: &CacheTable, vertices: impl Iterator<Item = Vertex>) {
        self.vertices.clear();
        self.vertices.extend(vertices);
        self.open.clear();
        self.open.resize(table.set_words, !0);
        self.vertices.iter().for_each(|vertex| bitset::remove(&mut self.open, vertex.user as usize));
        self.keep_open(table, self.vertices[0]);
    }

    /// Adds a vertex that fits.
    pub(super) fn add(&mut self, table: &CacheTable, vertex: Vertex) {
        self.vertices.push(vertex);
        bitset::remove(&mut self.open, vertex.user as usize);
        self.keep_open(table, vertex);
    }

    /// Keeps the open users that are in the label of a vertex.
    fn keep_open(&mut self, table: &CacheTable, vertex: Vertex) {
        let (cachers, demanders) =
            (table.cachers(vertex.packet), table.fellow_demanders(vertex.user as usize));
        let open = &mut self.open[..];
        self.open_count = Simd::current().vectorize(
            #[inline(always)]
            || {
                for ((open, cachers), demanders) in open.iter_mut().zip(cachers).zip(demanders) {
                    *open &= cachers | demanders;
                }
                bitset::count(open)
            },
        );
        self.open_list.clear();
    }

    fn list_open(&mut self) {
        if self.open_list.len() != self.open_count {
            Simd::current().list_members(&self.open, &mut self.open_list);
        }
    }

    /// Guesses vertices of the open users. Returns a uniformly random candidate in `available`, or `None` if listing
    /// them all seems quicker.
    pub(super) fn guess(&mut self, table: &CacheTable, available: &[u64], rng: &mut Rng) -> Option<Vertex> {
        let (packets, mut tries) = (table.instance.size().packets, self.words_to_list(table));
        // While many users are open, a guess among all users costs less than listing the open ones.
        let is_among_all = 8 * self.open_count > table.users();
        match is_among_all {
            true => tries *= table.users() / self.open_count,
            false => self.list_open(),
        }
        let users = if is_among_all { table.users() } else { self.open_count };
        for _ in 0..tries / GUESSES_AT_ONCE {
            self.candidates.clear();
            self.candidates.extend((0..GUESSES_AT_ONCE).map(|_| {
                let [index, position] = rng.below_each([users, packets]);
                let user = if is_among_all { index as u32 } else { self.open_list[index] };
                Vertex { user, packet: table.file_of(user).start + position as u32 }
            }));
            keep(&mut self.candidates, |vertex| {
                bitset::contains(&self.open, vertex.user as usize)
                    & bitset::contains(available, table.bit(vertex.user, vertex.packet))
            });
            for index in 0..self.len() {
                if self.candidates.is_empty() {
                    break;
                }
                self.keep_fitting(table, self.vertices[index]);
            }
            if let Some(&first) = self.candidates.first() {
                return Some(first);
            }
        }
        None
    }

    /// Adds to the list those of a packet's `vertices` that are candidates. Its label must hold all of the colour's users.
    #[inline(always)]
    pub(super) fn note_candidates(&mut self, graph: &Graph, vertices: &[Vertex]) {
        for &vertex in vertices {
            if bitset::contains(&self.open, vertex.user as usize) && graph.is_uncoloured(vertex) {
                // A user who is in the label of a packet of another file caches it.
                let file = graph.table.file_of(vertex.user);
                let mut of_same_file = self.vertices.iter().filter(|member| file.contains(&member.packet));
                if of_same_file.all(|&member| fitting(&graph.table, member)(vertex)) {
                    self.candidates.push(vertex);
                }
            }
        }
    }

    /// Lists all candidates in `available`, in order of user.
    pub(super) fn list_candidates(&mut self, table: &CacheTable, available: &[u64]) {
        self.list_open();
        table.list_packets(&self.open_list, available, &mut self.packets);
        for member in &self.vertices {
            if self.packets.is_empty() {
                break;
            }
            let (cache, cachers) = (table.cache(member.user), table.cachers(member.packet));
            // An open user who does not cache the member's packet demands its file, and fits only with that packet.
            keep_packets(&mut self.packets, |packets| {
                let same_packet = 1u64.checked_shl(member.packet.wrapping_sub(packets.first)).unwrap_or(0);
                let is_cacher = bitset::contains(cachers, packets.user as usize);
                std::hint::select_unpredictable(is_cacher, packets.cached_in(cache), same_packet)
            });
        }
        self.candidates.clear();
        for packets in &self.packets {
            self.candidates.extend(packets.places().map(|packet| Vertex { user: packets.user, packet }));
        }
    }

    /// Keeps the candidates that fit `vertex`.
    pub(super) fn keep_fitting(&mut self, table: &CacheTable, vertex: Vertex) {
        keep(&mut self.candidates, fitting(table, vertex));
    }

    /// Adds a vertex when all candidates are listed.
    pub(super) fn add_listed(&mut self, table: &CacheTable, vertex: Vertex) {
        self.vertices.push(vertex);
        self.keep_fitting(table, vertex);
    }

    /// Whether a listed candidate is left, and enough of them to reach the size that is `needed`.
    #[inline(always)]
    pub(super) fn may_go_on(&self, needed: usize) -> bool {
        !self.candidates.is_empty() && self.len() + self.candidates.len() >= needed
    }

    /// Draws uniformly among the listed candidates.
    #[inline(always)]
    pub(super) fn draw(&self, rng: &mut Rng) -> Vertex {
        self.candidates[rng.below(self.candidates.len())]
    }

    /// Draws uniformly among the listed candidates of the lowest level that has any.
    pub(super) fn draw_lowest(&self, graph: &Graph, rng: &mut Rng) -> Vertex {
        let level = |vertex: &Vertex| graph.level_of[vertex.packet as usize];
        let lowest = self.candidates.iter().map(level).min();
        let of_lowest = || self.candidates.iter().filter(|vertex| Some(level(vertex)) == lowest);
        *of_lowest().nth(rng.below(of_lowest().count())).expect("a candidate is listed")
    }
}

/// The test of whether another vertex fits `vertex`.
#[inline(always)]
fn fitting(table: &CacheTable, vertex: Vertex) -> impl Fn(Vertex) -> bool {
    let (cache, cachers) = (table.cache(vertex.user), table.cachers(vertex.packet));
    move |other| {
        let is_mutual =
            bitset::contains(cachers, other.user as usize) & bitset::contains(cache, other.packet as usize);
        is_mutual | (other.packet == vertex.packet) & (other.user != vertex.user)
    }
}

/// Like `Vec::retain`, but with no branch, because the CPU cannot predict which vertices stay.
#[inline(always)]
pub(super) fn keep(vertices: &mut Vec<Vertex>, stays: impl Fn(Vertex) -> bool) {
    let (mut kept, list) = (0, &mut vertices[..]);
    for index in 0..list.len() {
        let vertex = list[index];
        list[kept] = vertex;
        kept += usize::from(stays(vertex));
    }
    vertices.truncate(kept);
}
