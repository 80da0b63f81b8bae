//! Which descents to run for a given effort, and which code to keep.
//!
//! A higher effort continues the very same search, so it never gives a longer code.

use super::descent::{Care, Descender};
use super::space::{Problem, Space};
use crate::error::Result;
use crate::model::{Code, Instance, lower_bound};
use crate::random::Seed;
use crate::schemes::colouring::{Colouring, Order};
use crate::schemes::lattice::Lattice;
use crate::schemes::uncoded::Uncoded;
use crate::schemes::{Engine, Scheme, Sink};

const AHGLC: Colouring = Colouring { order: Order::LowToHigh, engine: Engine::Fast };
const MHCD: Lattice = Lattice { multicast: true, engine: Engine::Fast };

/// Each unit of effort buys as much work as the first round took, and at least this much.
const LEAST_WORK: u64 = 400_000;
/// It buys at most this many rounds, which is what stops a tiny instance.
const MOST_ROUNDS: u64 = 24;
/// With more users than this, comparing many shields in each step gains more than restarts do.
const FEW_USERS: usize = 12;
/// Beyond this K^2 P, a step compares fewer outlines; beyond this K P^2, fewer eliminations.
const OUTLINE_BUDGET: usize = 1 << 27;
const ORDER_BUDGET: usize = 1 << 25;

#[derive(Clone, Copy)]
enum Start<'a> {
    Given(&'a Code),
    Uncoded,
    /// AHgLC's colours, before Algorithm 2.
    Colours,
    /// The first half of those, and the rest of their packets uncoded.
    HalfColours,
}

pub(super) fn run(
    instance: &Instance,
    given: Option<&Code>,
    effort: u32,
    seed: Seed,
    sink: &mut Sink,
) -> Result<()> {
    sink.meter.enter("rivals");
    let (problem, bound) = (Problem::new(instance), lower_bound(instance).length);
    let (mut by_ahglc, mut by_mhcd) = (Sink::counting(), Sink::counting());
    let colours = AHGLC.deliver_with_colours(instance, seed, &mut by_ahglc)?;
    MHCD.deliver(instance, seed, &mut by_mhcd)?;
    let rivals: [(usize, &dyn Scheme); 3] =
        [(problem.columns(), &Uncoded), (by_mhcd.length(), &MHCD), (by_ahglc.length(), &AHGLC)];
    let (rival_length, rival) = rivals.into_iter().min_by_key(|&(length, _)| length).unwrap_or(rivals[0]);

    // The default effort is content within 1% of the bound; any higher one is not.
    let good_enough = if effort <= 1 { bound + bound / 100 } else { bound };
    let mut descender = Descender::new(seed.stream("shrink"));
    let mut shortest = rival_length.min(given.map_or(usize::MAX, Code::len));
    let (mut best, mut allowance) = (None, u64::MAX);
    'search: for round in 0..u64::from(effort) * MOST_ROUNDS {
        let coded = if round % 2 == 0 { Start::Colours } else { Start::HalfColours };
        for start in given.map(Start::Given).into_iter().chain([Start::Uncoded, Start::Uncoded, coded]) {
            let has_begun = descender.work > 0;
            if shortest <= if has_begun { good_enough } else { bound } || descender.work >= allowance {
                break 'search;
            }
            sink.meter.enter("starts");
            let mut space = start.space(&problem, &colours, &mut descender);
            sink.meter.enter("descents");
            descender.descend(&mut space, bound, start.care(&problem, round), &sink.meter)?;
            if space.dimension() < shortest {
                (shortest, best) = (space.dimension(), Some(space.code));
            }
        }
        if round == 0 {
            allowance = u64::from(effort).saturating_mul(descender.work.max(LEAST_WORK));
        }
    }

    sink.meter.enter("sending");
    match (best, given) {
        (Some(code), _) => (0..code.rows()).for_each(|row| sink.send(problem.packets_in(&code, row))),
        (None, Some(code)) if code.len() == shortest => sink.send_code(code),
        (None, _) if sink.builds() => sink.send_code(&crate::schemes::deliver(rival, instance, seed)?),
        (None, _) => sink.count(rival_length),
    }
    Ok(())
}

impl Start<'_> {
    /// Later rounds take more care.
    fn care(self, problem: &Problem, round: u64) -> Care {
        let (users, columns) = (problem.users().max(1), problem.columns().max(1));
        let (outlines, orders) = match users <= FEW_USERS {
            true => (2, 1),
            false => (
                (OUTLINE_BUDGET / (users * users * columns)).clamp(1, 32) << round.min(3),
                (ORDER_BUDGET / (users * columns * columns)).clamp(1, 2) << round.min(3),
            ),
        };
        Care {
            outlines: if matches!(self, Self::Uncoded) { outlines } else { 0 },
            widens_outlines: round > 0,
            orders,
        }
    }

    fn space(self, problem: &Problem, colours: &Code, descender: &mut Descender) -> Space {
        let matrix = match self {
            Self::Uncoded => return Space::uncoded(problem, &mut descender.rng),
            Self::Given(code) => problem.matrix_of(code.transmissions()),
            Self::Colours => problem.matrix_of(colours.transmissions()),
            Self::HalfColours => {
                let kept = colours.len() / 2;
                let mut rest: Vec<_> = colours.transmissions().skip(kept).flatten().copied().collect();
                rest.sort_unstable();
                rest.dedup();
                problem.matrix_of(colours.transmissions().take(kept).chain(rest.chunks(1)))
            }
        };
        Space::of_code(problem, &matrix, &mut descender.rng)
    }
}
