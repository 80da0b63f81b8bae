//! Prices of vertices, found by column generation for the fractional clique cover. docs/cover.md describes the method.
//!
//! # Terms
//!
//! - Each vertex has a *price* from 0 to 1. A clique's price is the sum of its vertices' prices.
//! - A vertex's *need* is the number of colours that must still contain it.
//! - A clique's *share* is exp((price - 1) / T), where T is the *temperature*. It says how much of the clique a
//!   fractional colouring uses.
//!
//! # Map
//!
//! | file | what it holds |
//! | --- | --- |
//! | `pool.rs` | The cliques that are known. |
//! | `balance.rs` | The prices that suit those cliques. |
//! | `ranking.rs`, `dearest.rs` | The search for cliques that are dear at those prices. |
//! | `proof.rs` | The bound that the prices prove. |

mod balance;
mod dearest;
mod pool;
mod proof;
mod ranking;

pub(super) use balance::Shares;

use super::graph::Graph;
use super::submatrix::Submatrix;
use crate::bits::Simd;
use crate::error::Result;
use crate::parallel;
use crate::random::Rng;
use crate::schemes::Meter;
use dearest::{Dearest, Goal, MOST_MEMBERS};
use pool::{Cliques, Pool};
use ranking::{Ranking, whole};

/// The pool's cliques have at most this many members for each vertex, and this many in all.
const MEMBERS_PER_VERTEX: usize = 1024;
const MOST_POOLED: usize = 1 << 23;
/// A member of the pool takes at most about this many bytes, with its copies during a balance.
const BYTES_PER_MEMBER: u64 = 48;
/// A thread takes this many roots at a time.
const ROOTS_AT_ONCE: usize = 32;
/// A graph with fewer priced vertices is searched on one thread.
const FEWEST_FOR_THREADS: usize = 512;
/// At the start, each vertex joins this many random cliques. Its first price is this much over their mean size.
const RANDOM_CLIQUES: usize = 2;
const FIRST_CLIQUE_PRICE: f64 = 0.8;
/// The temperature and the sweeps of the balance on those cliques.
const FIRST_BALANCE: (f64, usize) = (0.1, 10);
/// The temperature of the first search.
const FIRST_TEMPERATURE: f64 = 0.08;
/// A search keeps this many cliques of each root, and gives a branch at most that fraction of its work.
const CLIQUES_OF_A_ROOT: usize = 12;
/// A clique leaves the pool if it falls short by this many times the temperature.
const PRUNED_SHORTFALL: f64 = 10.0;

/// How carefully prices are found. In each round the temperature falls by the same factor.
pub(super) struct Cooling {
    pub last_temperature: f64,
    pub rounds: u32,
    /// A search looks for cliques whose price is less than this many times the temperature below 1.
    pub reach: f64,
    /// The search from a root may do this much work for each of its members.
    pub thoroughness: u64,
    /// The balances after each search, and the sweeps of each.
    pub balances: usize,
    pub sweeps: usize,
    /// Cliques stay in the pool if they fall short by this much more than is usual.
    pub margin: f64,
}

pub(super) struct Prices<'a> {
    graph: &'a Graph,
    needs: Vec<u32>,
    prices: Vec<f64>,
    pool: Pool,
    cooling: &'static Cooling,
    /// The work of all searches so far.
    pub work: u64,
}

impl<'a> Prices<'a> {
    /// Starts with no cliques. There is one need for each vertex.
    pub(super) fn new(graph: &'a Graph, needs: Vec<u32>, cooling: &'static Cooling) -> Self {
        let pool = Pool::new(graph.len(), most_pooled(graph.len() as u64) as usize);
        Self { graph, needs, prices: vec![0.0; graph.len()], pool, cooling, work: 0 }
    }

    /// Roughly the most bytes that the prices of this many vertices take.
    pub(super) fn bytes(vertices: u64, users: usize) -> u64 {
        BYTES_PER_MEMBER * most_pooled(vertices) + 128 * vertices + search_bytes(vertices, users)
    }

    /// Finds the prices, by searching and balancing in turn while the temperature falls.
    pub(super) fn cool(&mut self, rng: &mut Rng, meter: &Meter) -> Result<()> {
        let Cooling { last_temperature, rounds, balances, sweeps, .. } = *self.cooling;
        self.start(rng, meter)?;
        for round in 0..=rounds {
            let progress = f64::from(round) / f64::from(rounds);
            let temperature = FIRST_TEMPERATURE * libm::pow(last_temperature / FIRST_TEMPERATURE, progress);
            self.search(temperature, meter)?;
            for _ in 0..balances {
                self.balance(temperature, sweeps);
            }
            self.prune(temperature);
        }
        Ok(())
    }

    /// Sets first prices, and finds first cliques.
    fn start(&mut self, rng: &mut Rng, meter: &Meter) -> Result<()> {
        let (graph, mut clique, mut candidates) = (self.graph, Vec::new(), Vec::new());
        for vertex in 0..graph.len() {
            meter.check_deadline()?;
            for _ in 0..RANDOM_CLIQUES {
                clique.clear();
                candidates.clear();
                candidates.push(vertex as u32);
                while let Some(&next) = candidates.first() {
                    clique.push(next);
                    graph.list_candidates(&clique, 1, rng.word(), &mut candidates);
                }
                self.add(&clique);
                self.prices[vertex] += FIRST_CLIQUE_PRICE / (RANDOM_CLIQUES * clique.len()) as f64;
            }
        }
        self.balance(FIRST_BALANCE.0, FIRST_BALANCE.1);
        Ok(())
    }

    pub(super) fn add(&mut self, clique: &[u32]) {
        self.pool.add(clique.iter().copied());
    }

    pub(super) fn is_needed(&self, vertex: u32) -> bool {
        self.needs[vertex as usize] > 0
    }

    /// Notes that a vertex has its colour. It stays in the pool's cliques until `prune` is called.
    pub(super) fn remove(&mut self, vertex: u32) {
        (self.needs[vertex as usize], self.prices[vertex as usize]) = (0, 0.0);
    }

    /// Adds dear cliques to the pool.
    pub(super) fn search(&mut self, temperature: f64, meter: &Meter) -> Result<()> {
        let (graph, ranking) = (self.graph, Ranking::new(&self.prices, self.graph));
        let Cooling { reach, thoroughness, .. } = *self.cooling;
        let floor = whole(1.0 - reach * temperature, graph);
        let pool = &mut self.pool;
        self.work += for_each_root(
            graph,
            &ranking,
            meter,
            #[inline(always)]
            |dearest, rank, found: &mut Cliques| {
                dearest.set_root(graph, &ranking, rank);
                let work = thoroughness * (dearest.member_count() as u64 + 16);
                let work_of_a_branch = work / CLIQUES_OF_A_ROOT as u64;
                dearest.search(graph, Goal { floor, count: CLIQUES_OF_A_ROOT, work, work_of_a_branch });
                dearest.found.iter().for_each(|(_, clique)| found.push(clique.iter().copied()));
            },
            |found| found.iter().for_each(|clique| pool.add(clique.iter().copied())),
        )?;
        Ok(())
    }

    /// Takes the vertices that have their colours out of the cliques, and drops the cliques that fall far short.
    pub(super) fn prune(&mut self, temperature: f64) {
        let margin = PRUNED_SHORTFALL * temperature + self.cooling.margin;
        let shortfalls = self.shortfalls();
        for (clique, (_, shortfall)) in self.pool.take().iter().zip(shortfalls) {
            if shortfall <= margin {
                self.pool.add(clique.iter().copied().filter(|&vertex| self.needs[vertex as usize] > 0));
            }
        }
    }

    /// For each clique of the pool, its price and its *shortfall*. That is how much cheaper it is than the dearest
    /// clique of one of its vertices, or than 1. The vertex that gives the least counts, so that each keeps some cliques.
    fn shortfalls(&self) -> Vec<(f64, f64)> {
        let cliques = &self.pool.cliques;
        let price_of = |clique: &[u32]| clique.iter().map(|&vertex| self.prices[vertex as usize]).sum();
        let prices: Vec<f64> = cliques.iter().map(price_of).collect();
        let mut dearest: Vec<_> = self.needs.iter().map(|&need| if need > 0 { 0.0 } else { 1.0 }).collect();
        for (clique, &price) in cliques.iter().zip(&prices) {
            for &vertex in clique {
                let own = &mut dearest[vertex as usize];
                *own = if price > *own { price } else { *own };
            }
        }
        let least = |least: f64, &vertex: &u32| {
            if dearest[vertex as usize] < least { dearest[vertex as usize] } else { least }
        };
        cliques
            .iter()
            .zip(prices)
            .map(|(clique, price)| (price, clique.iter().fold(1.0, least) - price))
            .collect()
    }
}

fn most_pooled(vertices: u64) -> u64 {
    (MEMBERS_PER_VERTEX as u64 * vertices).min(MOST_POOLED as u64)
}

/// The bytes that each thread's search takes.
fn search_bytes(vertices: u64, users: usize) -> u64 {
    let members = vertices.min(MOST_MEMBERS as u64) as usize;
    64 * vertices + Submatrix::bytes(members, users) + 16 * (members * members.min(users)) as u64
}

/// Runs `from_root` for every rank, and gives what it collects to `take`, in order of rank. Returns the work done.
fn for_each_root<T: Default + Send>(
    graph: &Graph,
    ranking: &Ranking,
    meter: &Meter,
    from_root: impl Fn(&mut Dearest, usize, &mut T) + Sync,
    mut take: impl FnMut(T) + Send,
) -> Result<u64> {
    let (count, mut total_work) = (ranking.vertices.len(), 0);
    let threads = parallel::threads_for(
        count >= FEWEST_FOR_THREADS,
        search_bytes(graph.len() as u64, graph.user_count()),
    );
    let work = |dearest: &mut Dearest, first: usize| {
        let mut collected = T::default();
        dearest.work = 0;
        Simd::current().vectorize(
            #[inline(always)]
            || {
                for rank in first..count.min(first + ROOTS_AT_ONCE) {
                    from_root(dearest, rank, &mut collected);
                }
            },
        );
        (collected, dearest.work)
    };
    let take = |(collected, work)| {
        total_work += work;
        take(collected);
        meter.check_deadline().err()
    };
    let error = parallel::in_order(threads, (0..count).step_by(ROOTS_AT_ONCE), work, take);
    error.map_or(Ok(total_work), Err)
}
