//! One setting of every parameter, from which instances are drawn.

use super::cache_sampler::{CacheSampler, FILES_IN_ONE_STREAM};
use super::demands::DemandSampler;
use super::{CacheSizes, Demands, Memory, Placement};
use crate::error::{At, Result};
use crate::memory;
use crate::model::{Instance, Size, asymptotic_load};
use crate::random::Seed;
use std::sync::Arc;

/// A distribution of instances: N, K, F, the cache sizes, a placement and demands.
///
/// ```
/// use xorcast::{Demands, Point};
/// let point = Point::new(4, 8, 220, 1.into()).demands(Demands::Zipf(0.8));
/// let instance = point.draw(0, 17)?;
/// assert_eq!(instance.wanted(0).count(), 165);
/// # Ok::<(), xorcast::Error>(())
/// ```
#[derive(Clone, Debug, PartialEq)]
pub struct Point {
    pub(crate) size: Size,
    pub(crate) caches: CacheSizes,
    pub(crate) placement: Placement,
    pub(crate) demands: Demands,
}

impl Point {
    /// The paper's setting: random placement, uniform demands and equal caches.
    pub fn new(files: usize, users: usize, packets: usize, memory: Memory) -> Self {
        Self {
            size: Size { files, users, packets },
            caches: CacheSizes::new(&[memory]),
            placement: Placement::Random,
            demands: Demands::Uniform,
        }
    }

    /// Changes the placement.
    #[must_use]
    pub fn placement(self, placement: Placement) -> Self {
        Self { placement, ..self }
    }

    /// Changes the demands.
    #[must_use]
    pub fn demands(self, demands: Demands) -> Self {
        Self { demands, ..self }
    }

    /// Gives each user its own cache size.
    #[must_use]
    pub fn cache_sizes(self, sizes: &[Memory]) -> Self {
        Self { caches: CacheSizes::new(sizes), ..self }
    }

    /// The instance that an experiment with this seed uses in this trial.
    ///
    /// # Errors
    /// If the parameters are impossible, past a limit, or would not fit in memory.
    pub fn draw(&self, seed: u64, trial: u64) -> Result<Instance> {
        Ok(self.sampler(seed)?.draw(trial).0)
    }

    /// The paper's equation (3) at the cache size after rounding, if this is a valid point with random
    /// placement, uniform demands and equal caches.
    pub fn asymptotic_load(&self) -> Option<f64> {
        let memory =
            self.caches.common().filter(|_| self.has_asymptotic_load() && self.check_sizes().is_ok())?;
        Some(asymptotic_load(self.size, self.placement.packets_per_file(self.size, memory).0))
    }

    pub(crate) fn has_asymptotic_load(&self) -> bool {
        self.placement == Placement::Random
            && self.demands == Demands::Uniform
            && self.caches.common().is_some()
    }

    /// Says so if the placement holds less than a cache's size allows. The point must be valid.
    pub(crate) fn rounding_note(&self) -> Option<String> {
        self.caches.as_slice().iter().find_map(|&memory| {
            let (packets, rounds) = self.placement.packets_per_file(self.size, memory);
            let Size { files, packets: total, .. } = self.size;
            rounds.then(|| {
                format!(
                    "M={memory} at N={files}, F={total} rounds down to {packets} packets of each cached file"
                )
            })
        })
    }

    /// How often a seed has come to give other instances at this point.
    pub(crate) fn changes(&self) -> u32 {
        self.placement.has_file_streams(self.size).into()
    }

    fn check_sizes(&self) -> Result<()> {
        self.size.check()?;
        self.caches.check(self.size)
    }

    pub(crate) fn sampler(&self, seed: u64) -> Result<Sampler> {
        let size = self.size;
        self.check_sizes()?;
        self.demands.check(size).at("--demands")?;
        memory::ensure_fits(&format!("an instance with {size}"), size.bytes())?;
        let caches = self.placement.sampler(size, &self.caches, &self.demands);
        let caches = caches.at(format_args!("--placement {}", self.placement))?;
        let names = [self.caches.to_string(), self.placement.to_string(), self.demands.to_string()];
        let seed = point_seed(seed, size, names.each_ref().map(String::as_str));
        Ok(Sampler { size, seed, caches: Arc::new(caches), demands: self.demands.sampler(size) })
    }
}

/// The root of a point's trials, from the names that results give its caches, placement and demands.
pub(crate) fn point_seed(seed: u64, size: Size, names: [&str; 3]) -> Seed {
    let numbers = [size.files, size.users, size.packets];
    let seed = numbers.iter().fold(Seed::new(seed), |seed, &number| seed.with_number(number as u64));
    names.iter().fold(seed, |seed, name| seed.with_text(name))
}

/// A valid point with a seed, ready to draw many instances.
pub(crate) struct Sampler {
    size: Size,
    seed: Seed,
    caches: Arc<CacheSampler>,
    demands: DemandSampler,
}

impl Sampler {
    /// A trial's instance, and the seed from which its schemes take their streams.
    pub(crate) fn draw(&self, trial: u64) -> (Instance, Seed) {
        let seed = self.seed.with_number(trial);
        let size = self.size;
        let demands = self.demands.draw(size, &mut seed.stream("demands"));
        if size.files <= FILES_IN_ONE_STREAM {
            let files: [usize; FILES_IN_ONE_STREAM] = std::array::from_fn(|file| file);
            return (Instance::from_parts(demands, self.caches.draw(size, &files[..size.files], seed)), seed);
        }
        let caches = self.caches.clone();
        (Instance::deferring(size, demands, Arc::new(move |files| caches.draw(size, files, seed))), seed)
    }
}
