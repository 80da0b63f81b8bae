//! A line chart for print: every curve has its own marker and dashes, so colour is never needed.

use super::axis::Axis;
use super::canvas::{Canvas, Pen, Xy};
use super::text_table::printable;
use std::f64::consts::TAU;

const LEFT: f64 = 72.0;
const TOP: f64 = 40.0;
const WIDTH: f64 = 480.0;
const HEIGHT: f64 = 380.0;
const LEGEND_ROW: f64 = 21.0;

/// Mostly Okabe and Ito's colours, which colour-blind readers can tell apart.
const COLOURS: [&str; 7] = ["#0072b2", "#d55e00", "#009e73", "#882255", "#b8860b", "#332288", "#000000"];
const DASHES: [&str; 5] = ["none", "7 3", "2 2.5", "8 3 2 3", "13 4"];
/// Each marker's corners, its turn, and the radius of every second corner.
const MARKERS: [(u32, f64, f64); 6] =
    [(16, 0.0, 1.0), (4, 0.125, 1.0), (3, 0.0, 1.0), (4, 0.0, 1.0), (3, 0.5, 1.0), (10, 0.0, 0.45)];
const GUIDE_DASHES: [&str; 3] = ["none", "10 5", "3 5"];

#[derive(Clone, Copy)]
pub(super) struct Dot {
    pub x: f64,
    pub y: f64,
    /// Half the height of its error bar; none is drawn for NaN.
    pub reach: f64,
}

pub(super) struct Curve {
    pub label: String,
    pub dots: Vec<Dot>,
}

#[derive(Default)]
pub(super) struct Chart {
    pub title: String,
    pub x_label: String,
    pub y_label: String,
    pub log_x: bool,
    pub log_y: bool,
    pub curves: Vec<Curve>,
    /// Grey lines for comparison, which do not stretch the axes.
    pub guides: Vec<Curve>,
}

impl Chart {
    pub(super) fn svg(mut self) -> String {
        for curve in &mut self.curves {
            curve.dots.retain(|dot| Axis::can_show(dot.x, self.log_x) && Axis::can_show(dot.y, self.log_y));
            curve.dots.sort_by(|a, b| a.x.total_cmp(&b.x));
        }
        self.curves.retain(|curve| !curve.dots.is_empty());
        let dots = || self.curves.iter().flat_map(|curve| &curve.dots);
        let x_axis = Axis::around(dots().map(|dot| dot.x), self.log_x, true);
        let heights = dots().flat_map(|dot| {
            [dot.y, (dot.y - dot.reach).max(dot.y.min(0.0)), dot.y + dot.reach]
                .into_iter()
                .take(if dot.reach.is_nan() { 1 } else { 3 })
        });
        let y_axis = Axis::around(heights, self.log_y, false);
        let place =
            |x: f64, y: f64| (LEFT + WIDTH * x_axis.fraction(x), TOP + HEIGHT * (1.0 - y_axis.fraction(y)));

        let mut canvas = Canvas::default();
        self.draw_frame(&mut canvas, &x_axis, &y_axis);
        for (index, guide) in self.guides.iter().enumerate() {
            let pen = Pen { colour: "#aaaaaa", width: 3.0, dashes: GUIDE_DASHES[index % GUIDE_DASHES.len()] };
            canvas.line(&inside_frame(guide.dots.iter().map(|dot| place(dot.x, dot.y)).collect()), pen);
            draw_key(&mut canvas, self.curves.len() + index, &guide.label, pen);
        }
        for (index, curve) in self.curves.iter().enumerate() {
            let pen = Pen {
                colour: COLOURS[index % COLOURS.len()],
                width: 1.3,
                dashes: DASHES[index % DASHES.len()],
            };
            canvas.line(&curve.dots.iter().map(|dot| place(dot.x, dot.y)).collect::<Vec<_>>(), pen);
            for dot in curve.dots.iter().step_by(curve.dots.len() / 60 + 1) {
                draw_marker(&mut canvas, place(dot.x, dot.y), index);
                if dot.reach > 0.0 {
                    let [(x, low), (_, high)] =
                        [-dot.reach, dot.reach].map(|reach| place(dot.x, dot.y + reach));
                    let [low, high] = [low, high].map(|y| y.clamp(TOP, TOP + HEIGHT));
                    let bar = [
                        (x - 2.0, low),
                        (x + 2.0, low),
                        (x, low),
                        (x, high),
                        (x - 2.0, high),
                        (x + 2.0, high),
                    ];
                    canvas.line(&bar, Pen::solid(pen.colour, 0.7));
                }
            }
            let middle = draw_key(&mut canvas, index, &curve.label, pen);
            draw_marker(&mut canvas, middle, index);
        }
        let labels =
            self.curves.iter().chain(&self.guides).map(|curve| printable(&curve.label, 60).chars().count());
        let legend =
            (66.0 + 7.0 * labels.clone().max().unwrap_or(0) as f64, LEGEND_ROW * labels.count() as f64);
        canvas.finish(LEFT + WIDTH + legend.0 + 10.0, TOP + (HEIGHT + 52.0).max(legend.1 + 10.0))
    }

    fn draw_frame(&self, canvas: &mut Canvas, x_axis: &Axis, y_axis: &Axis) {
        let (grid, right, bottom) = (Pen::solid("#e2e2e2", 0.7), LEFT + WIDTH, TOP + HEIGHT);
        for (value, label) in &x_axis.ticks {
            let x = LEFT + WIDTH * x_axis.fraction(*value);
            canvas.line(&[(x, TOP), (x, bottom)], grid);
            canvas.text((x, bottom + 19.0), "middle", 13.0, label);
        }
        for (value, label) in &y_axis.ticks {
            let y = bottom - HEIGHT * y_axis.fraction(*value);
            canvas.line(&[(LEFT, y), (right, y)], grid);
            canvas.text((LEFT - 8.0, y + 4.5), "end", 13.0, label);
        }
        canvas.rectangle((LEFT, TOP), (right, bottom), Pen::solid("black", 1.0), "none");
        canvas.text((LEFT, TOP - 14.0), "start", 14.0, &printable(&self.title, 80));
        canvas.text((LEFT + WIDTH / 2.0, bottom + 42.0), "middle", 14.0, &self.x_label);
        canvas.upright_text((20.0, TOP + HEIGHT / 2.0), 14.0, &self.y_label);
    }
}

/// The part of a rising line that lies between the frame's bottom and top.
fn inside_frame(points: Vec<Xy>) -> Vec<Xy> {
    let clip = |&[a, b]: &[Xy; 2]| {
        let onto_frame = |(x, y): Xy| match y.clamp(TOP, TOP + HEIGHT) {
            edge if edge == y => (x, y),
            edge => (a.0 + (b.0 - a.0) * (edge - a.1) / (b.1 - a.1), edge),
        };
        (a.1.max(b.1) >= TOP && a.1.min(b.1) <= TOP + HEIGHT).then(|| [onto_frame(a), onto_frame(b)])
    };
    points
        .array_windows()
        .filter_map(clip)
        .flatten()
        .filter(|(x, y)| x.is_finite() && y.is_finite())
        .collect()
}

/// Draws a row of the legend, and returns the middle of its line.
fn draw_key(canvas: &mut Canvas, row: usize, label: &str, pen: Pen) -> Xy {
    let (x, y) = (LEFT + WIDTH + 16.0, TOP + 10.0 + LEGEND_ROW * row as f64);
    canvas.line(&[(x, y), (x + 42.0, y)], pen);
    canvas.text((x + 50.0, y + 4.5), "start", 13.0, &printable(label, 60));
    (x + 21.0, y)
}

fn draw_marker(canvas: &mut Canvas, (x, y): Xy, index: usize) {
    let ((corners, turn, inner), colour) = (MARKERS[index % MARKERS.len()], COLOURS[index % COLOURS.len()]);
    let corner = |corner: u32| {
        let radius = if corners == 16 { 3.1 } else { 4.1 } * if corner % 2 == 1 { inner } else { 1.0 };
        let (sine, cosine) = (TAU * (turn + f64::from(corner) / f64::from(corners))).sin_cos();
        (x + radius * sine, y - radius * cosine)
    };
    let fill = if (index / MARKERS.len()).is_multiple_of(2) { "white" } else { colour };
    canvas.shape(&(0..=corners).map(corner).collect::<Vec<_>>(), Pen::solid(colour, 1.1), fill);
}
