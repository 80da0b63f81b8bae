//! The `fast` engine's HgLC and AHgLC past 1,024 users. The parent module defines the terms.
//!
//! A set of users is a slice here, so one compiled copy serves every K. The loops over levels and vertices are those in
//! `../hglc/mod.rs` and `../ahglc/mod.rs`. An attempt differs. A user is *open* if it is outside the colour, and in the
//! label of each of the colour's packets.
//!
//! ```text
//! grow I by random candidates:
//!     repeat:
//!         stop if |I| + the number of open users < needed
//!         guess = a few random vertices
//!         if one of them is a candidate: add the first such to I
//!         else: leave this loop
//!     list the candidates of the open users
//!     while any is left: add a random one to I, and keep those that fit it
//! ```
//!
//! HgLC guesses among the vertices of the open users. AHgLC guesses within the lowest level that may have a candidate,
//! and reads the whole level before it goes on to the next.
//!
//! # Optimisations
//!
//! Only number 7 can change the distribution of the colours.
//!
//! 1. **Copy no caches** (`cache_table.rs` among the schemes). Whether two vertices fit is read from the instance.
//! 2. **Guess while candidates are many** (`guess` in `growing.rs`). The guesses are independent and uniform, so the
//!    first that fits is uniformly random among the candidates. No step then visits thousands of users.
//! 3. **Test a whole list against one member at a time** (`growing.rs`). Most reads miss the CPU cache, and in this
//!    order their waits overlap.
//! 4. **Stop an attempt that cannot succeed** (`can_reach` in `growing.rs`). Only open users can be added.
//! 5. **AHgLC reads levels only while that is cheaper than listing all candidates** (`ahglc.rs`).
//! 6. **AHgLC remembers each packet's size limit, and whether it has supersets** (`ahglc.rs`). If no packet of a level
//!    can succeed, the level is not visited.
//! 7. **Skip the attempts that need far more than any attempt builds** (`ceiling.rs` in the parent module).

mod ahglc;
mod graph;
mod growing;
mod hglc;

use super::Order;
use super::ceiling::Ceiling;
use crate::error::Result;
use crate::model::{Code, Instance, Size};
use crate::random::Rng;
use crate::schemes::Meter;
use graph::Graph;

pub(super) fn colour(
    instance: &Instance,
    order: Order,
    ceiling: &mut Ceiling,
    rng: &mut Rng,
    meter: &mut Meter,
) -> Result<Code> {
    meter.enter("graph");
    let graph = Graph::new(instance);
    meter.enter("colouring");
    match order {
        Order::HighToLow => hglc::colour(graph, ceiling, rng, meter),
        Order::LowToHigh => ahglc::colour(graph, ceiling, rng, meter),
    }
}

/// Roughly the most bytes that a colouring takes.
pub(super) fn memory(size: Size) -> u64 {
    // A user's packets fill whole words, in two tables and in one list.
    let words = size.users as u64 * size.packets.div_ceil(64) as u64;
    let known_colours = size.wanted() * size.users as u64 / 8;
    64 * size.wanted()
        + 32 * words
        + 16 * size.library() as u64
        + size.demanded_files() as u64 * size.set_bytes()
        + known_colours.min(size.bytes())
}
