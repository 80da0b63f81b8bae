//! A scheme whose work another thread does, as a Python function's is done by the thread that called `run`.

use crate::error::{Error, Result};
use crate::model::{Code, Instance};
use crate::random::Seed;
use crate::schemes::{Scheme, Sink};
use std::sync::Arc;
use std::sync::mpsc::{self, RecvTimeoutError, Sender};
use std::time::{Duration, Instant};

/// How often a trial that waits looks whether its run has stopped.
const TICK: Duration = Duration::from_millis(20);

/// A code, and the count of operations that came with it.
type Answer = (Code, Option<f64>);

/// One trial, which waits for its code.
pub struct Call {
    instance: Instance,
    seed: Seed,
    sent: Instant,
    reply: Sender<(Result<Answer>, Duration)>,
}

impl Call {
    /// Answers with what `deliver` gives for the instance, and the seed that a program would get.
    pub fn answer(self, deliver: impl FnOnce(Instance, u64) -> Result<Answer>) {
        let queued = self.sent.elapsed();
        drop(self.reply.send((deliver(self.instance, self.seed.fitting_a_double()), queued)));
    }
}

struct Relay<F> {
    name: String,
    digest: String,
    send: F,
}

/// A scheme that hands each trial to `send`. Its versions differ in `digest`, and all its codes are verified.
pub fn relay(name: String, digest: String, send: impl Fn(Call) + Send + Sync + 'static) -> Arc<dyn Scheme> {
    Arc::new(Relay { name, digest, send })
}

impl<F: Fn(Call) + Send + Sync> Scheme for Relay<F> {
    fn name(&self) -> String {
        self.name.clone()
    }

    fn deliver(&self, instance: &Instance, seed: Seed, sink: &mut Sink) -> Result<()> {
        let (reply, answer) = mpsc::channel();
        (self.send)(Call { instance: instance.clone(), seed, sent: Instant::now(), reply });
        loop {
            match answer.recv_timeout(TICK) {
                Ok((answer, queued)) => {
                    let (code, own_count) = answer?;
                    sink.meter.discount(queued);
                    sink.meter.own_count = own_count;
                    sink.send_code(&code);
                    return Ok(());
                }
                Err(RecvTimeoutError::Timeout) => sink.meter.check_deadline()?,
                Err(RecvTimeoutError::Disconnected) => return Err(Error::failed("it was never called")),
            }
        }
    }

    fn options(&self) -> String {
        format!("digest={}", self.digest)
    }

    fn is_always_verified(&self) -> bool {
        true
    }
}
