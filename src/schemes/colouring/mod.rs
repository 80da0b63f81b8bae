//! HgLC and AHgLC, the paper's Algorithms 1 and 2.
//!
//! A vertex is a packet that a user wants. Two vertices fit in one colour if they are the same
//! packet, or each one's user caches the other's packet. A vertex's level is the size of its label:
//! the users that cache or demand its packet. Each colour is one XOR, and Algorithm 2 then saves as
//! many transmissions as every user already knows colours.

mod ahglc;
mod candidates;
mod graph;
mod hglc;
mod local;
mod paper;
mod paper_local;

use super::{Engine, Scheme, Sink};
use crate::bits::with_user_words;
use crate::error::{Result, refuse};
use crate::model::{Code, Instance, Size};
use crate::random::{Rng, Seed};
use graph::Graph;

/// Algorithm 2 draws this many matrices before it settles for the identity.
const DRAWS: usize = 11;
/// The adjacency bitmatrix then takes at most 2 GiB.
const MAX_PAPER_VERTICES: u64 = 1 << 17;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Order {
    /// HgLC.
    HighToLow,
    /// AHgLC.
    LowToHigh,
}

pub(super) struct Colouring {
    pub order: Order,
    pub engine: Engine,
}

impl Scheme for Colouring {
    fn name(&self) -> String {
        if self.order == Order::HighToLow { "hglc" } else { "ahglc" }.into()
    }

    fn deliver(&self, instance: &Instance, seed: Seed, sink: &mut Sink) -> Result<()> {
        self.working_memory(instance.size())?;
        self.deliver_with_colours(instance, seed, sink).map(drop)
    }

    fn working_memory(&self, size: Size) -> Result<u64> {
        let (vertices, users) = (size.wanted(), size.users as u64);
        if self.engine == Engine::Fast {
            let graph = size.demanded() * (2 * size.set_bytes() + 32 + 2 * users) + 64 * users * users;
            // Algorithm 2 holds a few matrices of colours by known colours.
            return Ok(graph + 32 * vertices + size.demanded().pow(2) / 128);
        }
        if vertices > MAX_PAPER_VERTICES {
            refuse!(
                "the paper engine holds the whole adjacency bitmatrix, so users times packets (-K, -F) has a limit \
                 of {MAX_PAPER_VERTICES}; use --engine fast"
            );
        }
        Ok(vertices * vertices / 4 + vertices * (size.set_bytes() + 64))
    }

    fn code_terms(&self, size: Size) -> u64 {
        // Algorithm 2 adds to each colour half of those that it drops, or on paper half of all.
        size.wanted() + size.demanded().pow(2) / if self.engine == Engine::Paper { 2 } else { 32 }
    }

    fn engine(&self) -> Engine {
        self.engine
    }
}

impl Colouring {
    /// Delivers, and returns the colours as they were before Algorithm 2.
    pub(super) fn deliver_with_colours(
        &self,
        instance: &Instance,
        seed: Seed,
        sink: &mut Sink,
    ) -> Result<Code> {
        let (size, rng) = (instance.size(), &mut seed.stream(&self.name()));
        with_user_words!(size.users, W => {
            if self.engine == Engine::Paper {
                let colours = paper::colour::<W>(instance, self.order, rng, &mut sink.meter)?;
                sink.meter.enter("elimination");
                paper_local::send(instance, &colours, rng, sink)?;
                return Ok(colours);
            }
            sink.meter.enter("graph");
            let colours = match size.packets {
                ..=256 => self.colour(Graph::<W, 4, true>::new(instance), rng, sink)?,
                257..=512 => self.colour(Graph::<W, 8, true>::new(instance), rng, sink)?,
                _ => self.colour(Graph::<W, 8, false>::new(instance), rng, sink)?,
            };
            sink.meter.enter("elimination");
            local::send::<W>(instance, &colours, rng, sink)?;
            Ok(colours)
        })
    }

    fn colour<const W: usize, const L: usize, const SHORT: bool>(
        &self,
        graph: Graph<W, L, SHORT>,
        rng: &mut Rng,
        sink: &mut Sink,
    ) -> Result<Code> {
        sink.meter.enter("colouring");
        match self.order {
            Order::HighToLow => hglc::colour(graph, rng, &sink.meter),
            Order::LowToHigh => ahglc::colour(graph, rng, &sink.meter),
        }
    }
}

/// Sends the XOR of the listed colours.
fn send_sum(colours: &Code, listed: impl Iterator<Item = usize>, sink: &mut Sink) {
    sink.send(listed.flat_map(|colour| colours.transmission(colour)).map(|&packet| packet as usize));
}
