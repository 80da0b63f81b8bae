//! A figure as SVG. Its text stays text, in the reader's own font.

use super::canvas::{Anchor, Figure, Label, Shape};
use svg::node::element::{Polyline, Rectangle, Text};
use svg::{Document, Node};

impl Figure {
    pub(crate) fn svg(&self) -> String {
        let (width, height) = (self.width, self.height);
        let mut document = Document::new()
            .set("viewBox", (0.0, 0.0, width, height))
            .set("width", width)
            .set("height", height)
            .set("font-family", "Helvetica, Arial, 'Liberation Sans', sans-serif")
            .set("stroke-linejoin", "round")
            .add(Rectangle::new().set("width", width).set("height", height).set("fill", "white"));
        self.shapes.iter().for_each(|shape| document.append(polyline(shape)));
        self.labels.iter().for_each(|label| document.append(text(label)));
        format!("{document}\n")
    }
}

fn polyline(Shape { points, pen, fill }: &Shape) -> Polyline {
    let points: Vec<_> = points.iter().map(|(x, y)| format!("{x},{y}")).collect();
    let dashes: Vec<_> = pen.dashes.iter().map(f32::to_string).collect();
    Polyline::new()
        .set("points", points.join(" "))
        .set("fill", fill.map_or("none".into(), |colour| colour.to_string()))
        .set("stroke", pen.colour.to_string())
        .set("stroke-width", pen.width)
        .set("stroke-dasharray", if dashes.is_empty() { "none".into() } else { dashes.join(" ") })
}

fn text(&Label { at: (x, y), anchor, size, ref text }: &Label) -> Text {
    let side = match anchor {
        Anchor::Start => "start",
        Anchor::Middle | Anchor::Upright => "middle",
        Anchor::End => "end",
    };
    let text = Text::new(text).set("x", x).set("y", y).set("text-anchor", side).set("font-size", size);
    if anchor == Anchor::Upright { text.set("transform", format!("rotate(-90 {x} {y})")) } else { text }
}
