//! Each scheme's colour, marker and dashes, which are the same in every figure.
//!
//! No two built-in schemes share a marker, so colour is never needed.

use super::canvas::{Canvas, Colour, Pen, Xy};
use crate::random::Seed;
use Outline::{Circle, Corners, Spikes};
use std::f64::consts::TAU;

// Okabe and Ito's and Tol's darker colours, which colour-blind readers can tell apart.
const BLUE: Colour = Colour(0x0072b2);
const RED: Colour = Colour(0xd55e00);
const GREEN: Colour = Colour(0x009e73);
const WINE: Colour = Colour(0x882255);
const GOLD: Colour = Colour(0xb8860b);
const INDIGO: Colour = Colour(0x332288);
const GREY: Colour = Colour(0x666666);
/// No built-in scheme has these.
const OWN_COLOURS: [Colour; 5] =
    [Colour(0xcc0033), Colour(0xaa33cc), Colour(0x117733), Colour(0xee3399), Colour(0x664411)];

const DASHES: [&[f32]; 8] = [
    &[],
    &[7.0, 3.0],
    &[2.0, 2.5],
    &[8.0, 3.0, 2.0, 3.0],
    &[19.0, 4.0],
    &[4.0, 4.0],
    &[8.0, 2.5, 2.0, 2.5, 2.0, 2.5],
    &[1.5, 5.0],
];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
enum Outline {
    Circle,
    /// A regular polygon, and its turn in 24ths.
    Corners(u32, u32),
    /// A star, and its turn in 24ths.
    Spikes(u32, u32),
}

const SQUARE: Outline = Corners(4, 3);
const DIAMOND: Outline = Corners(4, 0);
const UP: Outline = Corners(3, 0);
const DOWN: Outline = Corners(3, 12);
const LEFT: Outline = Corners(3, 18);
const RIGHT: Outline = Corners(3, 6);
const OWN_OUTLINES: [Outline; 4] = [Corners(5, 0), Spikes(3, 0), Spikes(3, 12), Spikes(6, 0)];

#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(super) struct Style {
    pub colour: Colour,
    outline: Outline,
    is_filled: bool,
    dashes: usize,
    /// Which of the scheme's curves in the figure this is.
    twin: usize,
}

const fn open(colour: Colour, outline: Outline, dashes: usize) -> Style {
    Style { colour, outline, is_filled: false, dashes, twin: 0 }
}

const fn filled(colour: Colour, outline: Outline, dashes: usize) -> Style {
    Style { is_filled: true, ..open(colour, outline, dashes) }
}

/// A scheme and its improvement share an outline, open and filled.
const STYLES: [(&str, Style); 18] = [
    ("uncoded", open(GREY, DIAMOND, 4)),
    ("man", open(GOLD, DOWN, 5)),
    ("yma", filled(GOLD, DOWN, 3)),
    ("jin", open(INDIGO, LEFT, 6)),
    ("pulldown", open(WINE, RIGHT, 2)),
    ("hcd", open(BLUE, SQUARE, 1)),
    ("mhcd", filled(BLUE, SQUARE, 0)),
    ("hglc", open(RED, UP, 1)),
    ("ahglc", filled(RED, UP, 0)),
    ("hgcc", filled(INDIGO, LEFT, 4)),
    ("grasp", filled(WINE, RIGHT, 5)),
    ("dsatur", filled(GREY, DIAMOND, 3)),
    ("rlf", open(INDIGO, Spikes(5, 0), 2)),
    ("ldg", filled(WINE, Spikes(5, 0), 6)),
    ("cover", open(GREEN, Circle, 3)),
    ("shrink", filled(GREEN, Circle, 0)),
    ("bound", filled(Colour::BLACK, Spikes(4, 3), 2)),
    ("asymptotic", filled(GREY, Spikes(4, 0), 7)),
];

impl Style {
    /// The style of a scheme's `twin`-th curve in a figure. Those after the first change their dashes, and then the
    /// size of their marker. A user's own scheme takes its style from its name.
    pub(super) fn of(scheme: &str, twin: usize) -> Self {
        let style = STYLES
            .iter()
            .find(|(name, _)| *name == scheme)
            .map_or_else(|| Self::drawn_for(scheme), |&(_, style)| style);
        Self { twin, dashes: (style.dashes + twin) % DASHES.len(), ..style }
    }

    fn drawn_for(name: &str) -> Self {
        let rng = &mut Seed::new(0).stream(name);
        let (colour, outline) =
            (OWN_COLOURS[rng.below(OWN_COLOURS.len())], OWN_OUTLINES[rng.below(OWN_OUTLINES.len())]);
        Self { is_filled: rng.below(2) == 0, ..open(colour, outline, rng.below(DASHES.len() - 1)) }
    }

    pub(super) fn pen(self, width: f64) -> Pen {
        Pen { colour: self.colour, width, dashes: DASHES[self.dashes] }
    }

    pub(super) fn draw_marker(self, canvas: &mut Canvas, (x, y): Xy, size: f64) {
        let size = size * [1.0, 1.5, 0.6, 2.0][self.twin / DASHES.len() % 4];
        // The radius is that which makes the outlines look equally large.
        let (corners, turn, radius, inner) = match self.outline {
            Circle => (16, 0, 0.78, 1.0),
            Corners(corners, turn) => (corners, turn, if corners == 3 { 1.08 } else { 0.95 }, 1.0),
            Spikes(4, turn) => (8, turn, 1.15, 0.2),
            Spikes(spikes, turn) => (2 * spikes, turn, 1.2, if spikes == 3 { 0.25 } else { 0.45 }),
        };
        let corner = |corner: u32| {
            let radius = size * radius * if corner % 2 == 1 { inner } else { 1.0 };
            let (sine, cosine) =
                (TAU * (f64::from(turn) / 24.0 + f64::from(corner) / f64::from(corners))).sin_cos();
            (x + radius * sine, y - radius * cosine)
        };
        let fill = if self.is_filled { self.colour } else { Colour::WHITE };
        // Going past the first corner joins the line there.
        canvas.shape(
            &(0..corners + 2).map(corner).collect::<Vec<_>>(),
            Pen::solid(self.colour, 0.9),
            Some(fill),
        );
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::experiment::measure_names;
    use hashbrown::HashSet;

    #[test]
    fn every_built_in_scheme_has_a_marker_of_its_own() {
        let styles: Vec<_> = measure_names().map(|name| Style::of(name, 0)).collect();
        let markers: HashSet<_> = styles.iter().map(|style| (style.outline, style.is_filled)).collect();
        assert_eq!(markers.len(), styles.len());
        assert!(styles.iter().all(|style| !OWN_OUTLINES.contains(&style.outline)));
    }
}
