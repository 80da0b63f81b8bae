//! A scheme from outside the crate, measured beside a built-in one: `cargo run --release --example own_scheme`.

use std::sync::Arc;
use xorcast::{Engine, Experiment, Instance, Point, Result, Scheme, Seed, Sink, scheme};

/// Lets pairs of users, in random order, swap packets that each caches for the other.
struct Pairs;

impl Scheme for Pairs {
    fn name(&self) -> String {
        "pairs".into()
    }

    fn deliver(&self, instance: &Instance, seed: Seed, sink: &mut Sink) -> Result<()> {
        let users = instance.size().users;
        let mut wanted: Vec<Vec<usize>> = (0..users).map(|user| instance.wanted(user).collect()).collect();
        let mut pairs: Vec<_> = (0..users).flat_map(|a| (0..a).map(move |b| (a, b))).collect();
        seed.stream(&self.name()).shuffle(&mut pairs);
        for (a, b) in pairs {
            while let Some(for_a) = wanted[a].iter().position(|&packet| instance.caches(b, packet))
                && let Some(for_b) = wanted[b].iter().position(|&packet| instance.caches(a, packet))
            {
                sink.send([wanted[a].swap_remove(for_a), wanted[b].swap_remove(for_b)]);
            }
        }
        wanted.into_iter().flatten().for_each(|packet| sink.send([packet]));
        Ok(())
    }
}

fn main() -> Result<()> {
    let point = Point::new(4, 8, 100, 2.into());
    let rows = Experiment::new(0)
        .scheme(&point, Arc::new(Pairs), 200)
        .scheme(&point, scheme("mhcd", Engine::Fast)?, 200)
        .bound(&point, 200)
        .verify(true)
        .run()?;
    for row in rows {
        println!("{:6} load {:.4}, standard error {:.4}", row.scheme(), row.load(), row.std_error());
    }
    Ok(())
}
