//! Keeps a curve whole where N is a multiple of K, or M is a share of N.

use super::axes::Parameter::{self, Files, Memory, Packets, Users};
use super::entry::{Entry, Trait, Traits};
use super::following::key_without;
use hashbrown::{HashMap, HashSet};

impl Entry {
    /// N over K, or M over N. It is NaN for another parameter, and if N over K is not whole.
    pub(super) fn proportion(&self, parameter: Parameter) -> f64 {
        match parameter {
            Files if self.value(Files) % self.value(Users) == 0.0 => self.value(Files) / self.value(Users),
            Memory => (1e8 * self.value(Memory) / self.value(Files)).round() / 1e8,
            _ => f64::NAN,
        }
    }

    /// Its traits with these parameters stated as proportions, if they all have one.
    fn in_proportion(&self, parameters: &[Parameter], x: Parameter, mut traits: Traits) -> Option<Traits> {
        for &parameter in parameters {
            let proportion = Some(self.proportion(parameter)).filter(|proportion| proportion.is_finite())?;
            if parameter == Memory {
                traits.set(Trait::Memory, Some(format!("M={}% of N", (1e8 * proportion).round() / 1e6)));
            } else {
                let factor = if proportion == 1.0 { String::new() } else { proportion.to_string() };
                traits
                    .set(if x == Files { Trait::Users } else { Trait::Files }, Some(format!("N={factor}K")));
            }
        }
        Some(traits)
    }
}

/// States an entry's N or M as a proportion, if that puts it on a curve with more points.
pub(super) fn join_proportional_sizes(entries: &mut [Entry], x: Parameter) {
    const CHOICES: [&[Parameter]; 4] = [&[], &[Memory], &[Files], &[Files, Memory]];
    if x != Users && x != Files {
        return;
    }
    let curve = |entry: &Entry, choice: &[Parameter]| {
        // F may follow from x too, and is joined later.
        let (scheme, traits) = key_without(entry, &[Packets]);
        Some((scheme, entry.in_proportion(choice, x, traits)?))
    };
    let mut points = HashMap::<_, HashSet<u64>>::new();
    for entry in entries.iter() {
        for curve in CHOICES.iter().filter_map(|choice| curve(entry, choice)) {
            points.entry(curve).or_default().insert(entry.value(x).to_bits());
        }
    }
    for entry in entries {
        let count = |choice: &&[Parameter]| curve(entry, choice).map_or(0, |curve| points[&curve].len());
        // Of equal choices the first is wanted, and `max_by_key` takes the last.
        let best = CHOICES.into_iter().rev().max_by_key(count).unwrap_or_default();
        if let Some(traits) = entry.in_proportion(best, x, entry.traits.clone()) {
            entry.traits = traits;
        }
    }
}
