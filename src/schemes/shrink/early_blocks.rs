//! Gives the other threads work while AHgLC, a rival of `shrink`, colours the whole instance on one thread.

use super::search::{AHGLC, run};
use super::start::FEW_USERS;
use super::{Shrink, size_limits};
use crate::error::Result;
use crate::model::{Code, Instance};
use crate::random::{Rng, Seed};
use crate::schemes::blocks::{self, EarlyBlocks};
use crate::schemes::{Scheme, Sink};

/// AHgLC's colours, and its random stream after them. If the search is likely to continue in blocks, the other
/// threads start on them.
pub(super) fn colour_beside_blocks(
    instance: &Instance,
    effort: u32,
    seed: Seed,
    missing: usize,
    sink: &Sink,
) -> Result<((Code, Rng), EarlyBlocks)> {
    let (size, meter) = (instance.size(), &sink.meter);
    let colour = || {
        let mut rng = seed.stream(&AHGLC.name());
        AHGLC.colours(instance, seed, &mut rng, &mut meter.only_deadline()).map(|colours| (colours, rng))
    };
    let is_likely = effort > 0 && size.users <= FEW_USERS && !size_limits::allows(size, missing, missing);
    let Some(count) = size_limits::block_count(size, instance.demanded_count()).filter(|_| is_likely) else {
        return Ok((colour()?, EarlyBlocks::new()));
    };
    let bytes = Shrink { effort }.working_memory(blocks::block_size(size, count))?;
    let search =
        |block: &Instance, number, sink: &mut Sink| run(block, None, effort, seed.with_number(number), sink);
    let (colours, early_blocks) = blocks::start_beside(colour, instance, count, bytes, sink, search);
    Ok((colours?, early_blocks))
}
