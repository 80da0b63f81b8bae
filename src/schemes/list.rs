//! The built-in schemes by name.

use super::cliques::{Cover, Rival};
use super::colouring::{Colouring, Order};
use super::lattice::Lattice;
use super::padded::Padded;
use super::pulldown::Pulldown;
use super::shrink::Shrink;
use super::uncoded::Uncoded;
use super::{DEFAULT_EFFORT, Engine, Scheme};
use crate::error::{At, Result, choose, refuse};
use crate::names::name_and_argument;
use crate::numbers::parse_whole;
use std::sync::Arc;

/// What a scheme may be built from. It takes `argument` if it has a use for one.
struct Settings {
    engine: Engine,
    effort: u32,
    argument: Option<u32>,
}

type Build = fn(&mut Settings) -> Arc<dyn Scheme>;

const SCHEMES: &[(&str, Build)] = &[
    ("uncoded", |_| Arc::new(Uncoded)),
    ("man", |_| Arc::new(Padded::Man)),
    ("yma", |_| Arc::new(Padded::Yma)),
    ("jin", |_| Arc::new(Padded::Jin)),
    ("pulldown", |with| Arc::new(Pulldown { level: with.argument.take() })),
    ("hcd", |with| Arc::new(Lattice { multicast: false, engine: with.engine })),
    ("mhcd", |with| Arc::new(Lattice { multicast: true, engine: with.engine })),
    ("hglc", |with| Arc::new(Colouring { order: Order::HighToLow, engine: with.engine })),
    ("ahglc", |with| Arc::new(Colouring { order: Order::LowToHigh, engine: with.engine })),
    ("hgcc", |_| Arc::new(Rival::Hgcc)),
    ("grasp", |with| Arc::new(Rival::Grasp(with.argument.take()))),
    ("dsatur", |_| Arc::new(Rival::Dsatur)),
    ("rlf", |_| Arc::new(Rival::Rlf)),
    ("ldg", |_| Arc::new(Rival::Ldg)),
    ("cover", |with| Arc::new(Cover { effort: with.argument.take().unwrap_or(with.effort) })),
    ("shrink", |with| Arc::new(Shrink { effort: with.argument.take().unwrap_or(with.effort) })),
];

pub(crate) fn scheme_names() -> impl Iterator<Item = &'static str> {
    SCHEMES.iter().map(|&(name, _)| name)
}

/// A built-in scheme: `uncoded`, `man`, `yma`, `jin`, `pulldown`, `pulldown:g`, `hcd`, `mhcd`, `hglc`,
/// `ahglc`, `hgcc`, `grasp`, `grasp:rounds`, `dsatur`, `rlf`, `ldg`, `cover`, `cover:effort`, `shrink` or
/// `shrink:effort`, in any letter case. A scheme with one engine ignores `engine`.
///
/// # Errors
/// If there is no such scheme.
pub fn scheme(name: &str, engine: Engine) -> Result<Arc<dyn Scheme>> {
    scheme_with_effort(name, engine, DEFAULT_EFFORT)
}

pub(crate) fn scheme_with_effort(text: &str, engine: Engine, effort: u32) -> Result<Arc<dyn Scheme>> {
    let (name, argument) = name_and_argument(text);
    let build = choose("scheme", name, SCHEMES)?;
    let mut settings = Settings { engine, effort, argument: argument.map(parse_whole).transpose().at(name)? };
    let scheme = build(&mut settings);
    if settings.argument.is_some() {
        refuse!("the scheme `{}` takes no argument", scheme.name());
    }
    Ok(scheme)
}
