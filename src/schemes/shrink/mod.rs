//! `shrink`: starts from a valid code, and removes dimensions for as long as every user still decodes.
//!
//! docs/shrink.md defines `known`, `useful`, shielding and paying, and proves the rule for a cut.

mod descent;
mod forms;
mod search;
mod shield;
mod sketch;
mod space;
mod widener;

use super::{Scheme, Sink, revision_by_width};
use crate::error::{At, Error, Result, refuse};
use crate::memory;
use crate::model::{Code, Instance, Size, verify};
use crate::random::Seed;
use crate::workload::parse_whole;

pub(crate) const DEFAULT_EFFORT: u32 = 1;
const MAX_EFFORT: u32 = 1_000_000;
/// Limits on P, the packets of the demanded files, and on K P^2, the bits that a descent holds.
const MAX_PACKETS: u64 = 1 << 14;
const MAX_BITS: u64 = 1 << 33;

pub(super) struct Shrink {
    pub effort: u32,
}

pub(crate) fn parse_effort(text: &str) -> Result<u32> {
    parse_whole(text).and_then(check_effort)
}

fn check_effort(effort: u32) -> Result<u32> {
    if effort > MAX_EFFORT {
        refuse!("the effort is past the limit of {MAX_EFFORT}");
    }
    Ok(effort)
}

impl Scheme for Shrink {
    fn name(&self) -> String {
        "shrink".into()
    }

    fn deliver(&self, instance: &Instance, seed: Seed, sink: &mut Sink) -> Result<()> {
        self.working_memory(instance.size())?;
        search::run(instance, None, self.effort, seed, sink)
    }

    fn working_memory(&self, size: Size) -> Result<u64> {
        check_effort(self.effort)?;
        let packets = size.demanded();
        let bits = (packets * packets).saturating_mul(size.users as u64);
        if packets > MAX_PACKETS || bits > MAX_BITS {
            refuse!(
                "{size} is too large: with P = min(N, K) * F, the limits are P <= {MAX_PACKETS} and K * P^2 <= 2^33; \
                 lower packets (-F) or users (-K), or use ahglc"
            );
        }
        Ok(bits / 4 + 2 * packets * packets)
    }

    fn code_terms(&self, size: Size) -> u64 {
        size.demanded().pow(2) / 4
    }

    /// It starts from AHgLC's colours.
    fn revision_at(&self, size: Size) -> u32 {
        revision_by_width(size)
    }

    fn options(&self) -> String {
        format!("effort={}", self.effort)
    }
}

/// Runs `shrink` with `code` as its first start. The result is valid, and never longer than `code`.
/// The default `effort` is 1.
///
/// ```
/// use xorcast::{Code, Instance, Seed, improve};
/// let cycle = Instance::new(3, 1, &[0, 1, 2], [(0, 1), (1, 2), (2, 0)])?;
/// let uncoded: Code = [[0], [1], [2]].into_iter().collect();
/// assert_eq!(improve(&cycle, &uncoded, 1, Seed::new(0))?.len(), 2);
/// # Ok::<(), xorcast::Error>(())
/// ```
///
/// # Errors
/// If `code` is not valid, or the instance is too large for `shrink`.
pub fn improve(instance: &Instance, code: &Code, effort: u32, seed: Seed) -> Result<Code> {
    let bytes = Shrink { effort }.working_memory(instance.size()).at("shrink")?;
    memory::ensure_fits("shrinking this code", bytes + code.len() as u64 * instance.size().demanded() / 4)?;
    if let Some(failure) = verify(instance, code)? {
        return Err(Error::failed(format!("the code to improve is invalid: {failure}")));
    }
    let mut sink = Sink::building();
    search::run(instance, Some(code), effort, seed, &mut sink)?;
    Ok(sink.into_code())
}
