//! `pulldown`, after Shanmugam et al.: a packet with many cachers is treated as if only `g` of them
//! had it, which leaves fewer and fuller sets for `man`.

use super::padded::{self, Request, Sender};
use super::uncoded::missing_packets;
use super::{Scheme, Sink};
use crate::bits::{Simd, UserSet, Users, with_user_words};
use crate::error::Result;
use crate::model::{Instance, Size};
use crate::random::{Rng, Seed};

pub(super) struct Pulldown {
    /// `g`, or none to take the best for each instance.
    pub level: Option<u32>,
}

impl Scheme for Pulldown {
    fn name(&self) -> String {
        self.level.map_or("pulldown".into(), |level| format!("pulldown:{level}"))
    }

    fn deliver(&self, instance: &Instance, seed: Seed, sink: &mut Sink) -> Result<()> {
        with_user_words!(instance.size().users, W => self.serve::<W>(instance, seed.stream("pulldown"), sink))
    }

    fn working_memory(&self, size: Size) -> Result<u64> {
        Ok(2 * padded::working_memory(size))
    }
}

impl Pulldown {
    fn serve<const W: usize>(&self, instance: &Instance, mut rng: Rng, sink: &mut Sink) -> Result<()> {
        let uncached = missing_packets(instance).into_iter().map(|packet| packet as usize);
        uncached
            .filter(|&packet| instance.cachers::<Users<W>>(packet).is_empty())
            .for_each(|packet| sink.send([packet]));
        let mut requests = padded::requests::<W>(instance, (0..instance.size().users).collect());
        requests.retain(|request| !request.helpers.is_empty());

        // Dropping one random helper at a time passes through a uniform g-subset for every g.
        let mut sender = Sender::new(instance.size());
        let highest = requests.iter().map(|request| request.helpers.len()).max().unwrap_or(0);
        let mut best = (usize::MAX, Vec::new());
        for level in (self.level.map_or(1, |level| level as usize)..=highest).rev() {
            sink.meter.check_deadline()?;
            pull_down(&mut requests, level, &mut rng);
            if self.level.is_none() {
                let length = sender.length(&requests);
                if length < best.0 {
                    best = (length, requests.clone());
                }
            }
        }
        sender.send(if self.level.is_none() { &mut best.1 } else { &mut requests }, sink);
        Ok(())
    }
}

/// Drops one helper from each request that has more than `level`.
fn pull_down<const W: usize>(requests: &mut [Request<W>], level: usize, rng: &mut Rng) {
    Simd::current().vectorize(
        #[inline(always)]
        || {
            for Request { helpers, .. } in requests {
                if helpers.len() > level {
                    helpers.remove(helpers.nth(rng.below(level + 1)));
                }
            }
        },
    );
}
