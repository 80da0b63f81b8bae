//! The few SVG shapes that the plots are made of.

use super::text_table::printable;
use svg::node::element::{Group, Polyline, Rectangle, Text};
use svg::{Document, Node};

pub(super) type Xy = (f64, f64);

/// How a line is drawn.
#[derive(Clone, Copy)]
pub(super) struct Pen {
    pub colour: &'static str,
    pub width: f64,
    pub dashes: &'static str,
}

impl Pen {
    pub(super) const fn solid(colour: &'static str, width: f64) -> Self {
        Self { colour, width, dashes: "none" }
    }
}

#[derive(Default)]
pub(super) struct Canvas(Group);

fn round(length: f64) -> f64 {
    (length * 100.0).round() / 100.0
}

impl Canvas {
    /// A line through `points`, with its inside filled unless `fill` is `none`.
    pub(super) fn shape(&mut self, points: &[Xy], pen: Pen, fill: &str) {
        let points: Vec<_> = points.iter().map(|&(x, y)| format!("{},{}", round(x), round(y))).collect();
        let line = Polyline::new().set("points", points.join(" ")).set("fill", fill);
        self.0.append(
            line.set("stroke", pen.colour).set("stroke-width", pen.width).set("stroke-dasharray", pen.dashes),
        );
    }

    pub(super) fn line(&mut self, points: &[Xy], pen: Pen) {
        self.shape(points, pen, "none");
    }

    pub(super) fn rectangle(&mut self, (left, top): Xy, (right, bottom): Xy, pen: Pen, fill: &str) {
        self.shape(&[(left, top), (right, top), (right, bottom), (left, bottom), (left, top)], pen, fill);
    }

    /// `anchor` is `start`, `middle` or `end`.
    pub(super) fn text(&mut self, at: Xy, anchor: &str, size: f64, text: &str) {
        self.0.append(label(at, anchor, size, text));
    }

    pub(super) fn upright_text(&mut self, (x, y): Xy, size: f64, text: &str) {
        self.0.append(
            label((x, y), "middle", size, text)
                .set("transform", format!("rotate(-90 {} {})", round(x), round(y))),
        );
    }

    pub(super) fn finish(self, width: f64, height: f64) -> String {
        let (width, height) = (width.ceil(), height.ceil());
        let paper = Rectangle::new().set("width", width).set("height", height).set("fill", "white");
        let document = Document::new()
            .set("viewBox", (0.0, 0.0, width, height))
            .set("width", width)
            .set("height", height);
        let document = document
            .set("font-family", "Helvetica, Arial, 'Liberation Sans', sans-serif")
            .set("stroke-linejoin", "round");
        format!("{}\n", document.add(paper).add(self.0))
    }
}

fn label((x, y): Xy, anchor: &str, size: f64, text: &str) -> Text {
    Text::new(printable(text, 110))
        .set("x", round(x))
        .set("y", round(y))
        .set("text-anchor", anchor)
        .set("font-size", size)
}
