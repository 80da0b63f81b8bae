//! How files are cut into packets.
//!
//! A file is a run of stripes, each F pieces of equal width, and packet p is piece p of every stripe. So all
//! reading and writing goes straight through the files, with one stripe in memory.

use crate::model::Size;

/// One stripe of the whole library should fit the processor's cache, and must fit in modest memory.
const GOOD_STRIPE: usize = 1 << 19;
const LARGEST_STRIPE: usize = 1 << 25;

#[derive(Clone, Copy, PartialEq)]
pub(super) struct Layout {
    pub size: Size,
    /// That of every stripe but the last.
    pub width: usize,
    /// The longest file, to which the others are padded with zeros.
    pub longest: u64,
}

#[derive(Clone, Copy)]
pub(super) struct Stripe {
    /// Where it begins in each file.
    pub start: u64,
    pub width: usize,
}

impl Layout {
    /// Stored caches depend on the width, so a change to it is a new version of both formats.
    pub(super) fn new(size: Size, longest: u64) -> Self {
        let good = (GOOD_STRIPE / size.library()).next_multiple_of(128).clamp(128, 1 << 16);
        Self { size, width: good.min(LARGEST_STRIPE / size.library()).max(1), longest }
    }

    pub(super) fn packet_bytes(self) -> u64 {
        self.longest.div_ceil(self.size.packets as u64)
    }

    pub(super) fn stripes(self) -> impl Iterator<Item = Stripe> {
        (0..self.packet_bytes()).step_by(self.width).map(move |done| Stripe {
            start: done * self.size.packets as u64,
            width: (self.packet_bytes() - done).min(self.width as u64) as usize,
        })
    }

    /// The stripes that a file of this length reaches into.
    pub(super) fn stripes_of(self, length: u64) -> impl Iterator<Item = Stripe> {
        self.stripes().take_while(move |stripe| stripe.start < length)
    }

    /// The bytes of one packet in the stripes that a file of this length reaches into.
    pub(super) fn stored_bytes(self, length: u64) -> u64 {
        let stripes = length.div_ceil((self.size.packets * self.width) as u64);
        self.packet_bytes().min(stripes * self.width as u64)
    }
}

impl Stripe {
    /// How many bytes a file of this length has in it, where F is `packets`.
    pub(super) fn share_of(self, length: u64, packets: usize) -> usize {
        length.saturating_sub(self.start).min((packets * self.width) as u64) as usize
    }
}
