//! Where a scheme sends its code, and reports its costs.

use crate::error::{Error, ErrorKind, Result};
use crate::model::Code;
use std::time::Instant;

/// Receives a scheme's transmissions. It builds the code or, in a Monte Carlo trial, only counts them.
#[derive(Debug, Default)]
pub struct Sink {
    length: usize,
    code: Option<Code>,
    fell_back: bool,
    deadline: Option<Instant>,
    phases: Vec<PhaseCost>,
    /// The ranks that Algorithm 2 computed on the `paper` engine.
    pub(crate) eliminations: u64,
    unrecorded: u64,
    next_look_at_clock: u64,
}

/// What a `paper` engine spent in one phase.
#[derive(Clone, Copy, Debug)]
pub(crate) struct PhaseCost {
    pub name: &'static str,
    pub operations: u64,
    pub seconds: f64,
}

impl Sink {
    /// Sends the XOR of the packets with these numbers. A sink that only counts does not read them.
    #[inline]
    pub fn send(&mut self, packets: impl IntoIterator<Item = usize>) {
        self.length += 1;
        if let Some(code) = &mut self.code {
            code.push(packets);
        }
    }

    pub(crate) fn counting() -> Self {
        Self::default()
    }

    pub(crate) fn building() -> Self {
        Self { code: Some(Code::new()), ..Self::default() }
    }

    /// Makes long deliveries stop with [`ErrorKind::OutOfTime`].
    pub(crate) fn until(self, deadline: Instant) -> Self {
        Self { deadline: Some(deadline), ..self }
    }

    #[inline(always)]
    pub(crate) fn builds(&self) -> bool {
        self.code.is_some()
    }

    /// Stands in for `send` where the sink does not build.
    #[inline(always)]
    pub(crate) fn count(&mut self, transmissions: usize) {
        debug_assert!(!self.builds());
        self.length += transmissions;
    }

    pub(crate) fn send_code(&mut self, code: &Code) {
        code.transmissions().for_each(|packets| self.send(packets.iter().map(|&packet| packet as usize)));
    }

    /// XORs the parts position by position, the shorter ones padded with zeros.
    pub(crate) fn send_padded(&mut self, parts: &[impl AsRef<[u32]>]) {
        for position in 0..parts.iter().map(|part| part.as_ref().len()).max().unwrap_or(0) {
            self.send(
                parts.iter().filter_map(|part| part.as_ref().get(position)).map(|&packet| packet as usize),
            );
        }
    }

    pub(crate) fn length(&self) -> usize {
        self.length
    }

    pub(crate) fn into_code(self) -> Code {
        self.code.unwrap_or_default()
    }

    /// Notes that every draw of Algorithm 2 failed.
    pub(crate) fn fall_back(&mut self) {
        self.fell_back = true;
    }

    pub(crate) fn fell_back(&self) -> bool {
        self.fell_back
    }

    #[inline]
    pub(crate) fn check_deadline(&self) -> Result<()> {
        match self.deadline {
            Some(deadline) if Instant::now() > deadline => {
                Err(Error::new(ErrorKind::OutOfTime, "out of time"))
            }
            _ => Ok(()),
        }
    }

    /// Counts elementary operations towards the current phase.
    #[inline]
    pub(crate) fn spend(&mut self, operations: usize) -> Result<()> {
        self.unrecorded += operations as u64;
        if self.unrecorded < self.next_look_at_clock {
            return Ok(());
        }
        self.next_look_at_clock = self.unrecorded + (1 << 18);
        self.check_deadline()
    }

    /// Runs `work`, and adds what it spends to the phase `name`.
    pub(crate) fn phase<T>(
        &mut self,
        name: &'static str,
        work: impl FnOnce(&mut Self) -> Result<T>,
    ) -> Result<T> {
        let start = Instant::now();
        let result = work(self);
        let (operations, seconds) = (std::mem::take(&mut self.unrecorded), start.elapsed().as_secs_f64());
        self.next_look_at_clock = 0;
        PhaseCost { name, operations, seconds }.add_to(&mut self.phases);
        result
    }

    pub(crate) fn phases(&self) -> &[PhaseCost] {
        &self.phases
    }
}

impl PhaseCost {
    /// Adds this to the cost of the same name.
    pub(crate) fn add_to(self, costs: &mut Vec<Self>) {
        match costs.iter_mut().find(|cost| cost.name == self.name) {
            Some(cost) => {
                (cost.operations, cost.seconds) =
                    (cost.operations + self.operations, cost.seconds + self.seconds)
            }
            None => costs.push(self),
        }
    }
}
