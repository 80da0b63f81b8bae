//! Gives the other threads work while AHgLC, a rival of `shrink`, colours the whole instance on one thread.

use super::search::{AHGLC, run};
use super::start::FEW_USERS;
use super::{Shrink, size_limits};
use crate::error::Result;
use crate::model::{Code, Instance};
use crate::random::{Rng, Seed};
use crate::schemes::{Meter, Scheme, Sink, blocks};
use hashbrown::HashMap;

/// The codes of the blocks that were searched in that time, by their numbers.
pub(super) type EarlyBlocks = HashMap<u64, Sink>;

/// AHgLC's colours, and its random stream after them. If the search is likely to continue in blocks, the other
/// threads start on them.
pub(super) fn colour_beside_blocks(
    instance: &Instance,
    effort: u32,
    seed: Seed,
    missing: usize,
    sink: &Sink,
) -> Result<((Code, Rng), EarlyBlocks)> {
    let (size, builds, meter) = (instance.size(), sink.builds(), &sink.meter);
    let colour = || {
        let mut rng = seed.stream(&AHGLC.name());
        AHGLC.colours(instance, seed, &mut rng, &mut meter.only_deadline()).map(|colours| (colours, rng))
    };
    let is_likely = effort > 0 && size.users <= FEW_USERS && !size_limits::allows(size, missing, missing);
    let Some(count) = size_limits::block_count(size, instance.demanded_count()).filter(|_| is_likely) else {
        return Ok((colour()?, HashMap::new()));
    };
    let bytes = Shrink { effort }.working_memory(blocks::block_size(size, count))?;
    // An error is left for the time when that block is really needed.
    let search = |block: &Instance, number| {
        let mut own = new_sink(builds, meter);
        run(block, None, effort, seed.with_number(number), &mut own).ok()?;
        own.reservation = None;
        Some(own)
    };
    let (colours, early_blocks) = blocks::start_beside(colour, instance, count, bytes, search);
    Ok((colours?, early_blocks))
}

/// A new sink with the deadline of `meter`.
pub(super) fn new_sink(builds: bool, meter: &Meter) -> Sink {
    if builds { Sink::building() } else { Sink::counting() }.measured_by(meter.only_deadline())
}
