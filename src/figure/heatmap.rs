//! Heatmaps, as filled contours in one image, and their colour bars.

use super::pen::Pen;
use super::ticks::{round_step, ticks};
use super::{Axis, Frame, Kind, Layer, Rect};
use crate::Result;
use plotters::style::RGBColor;
use plotters::style::text_anchor::HPos;

/// The width that a colour bar and its labels take, right of the plot.
pub(super) const BAR_ROOM: f64 = 76.0;

/// The colour range, cut at round values.
struct Levels {
    first: f64,
    step: f64,
    shades: Vec<RGBColor>,
}

impl Levels {
    fn new(pen: &Pen, layer: &Layer, colours: &Axis) -> Self {
        let step = round_step((colours.max - colours.min) / 28.0);
        let first = (colours.min / step + 1e-6).floor() * step;
        let count = (((colours.max - first) / step - 1e-6).ceil() as usize).clamp(1, 40);
        let shade = |level: usize| pen.theme.shade(layer, level as f64 / (count - 1).max(1) as f64);
        Self { first, step, shades: (0..count).map(shade).collect() }
    }

    fn shade(&self, value: f64) -> RGBColor {
        self.shades[(((value - self.first) / self.step) as usize).min(self.shades.len() - 1)]
    }
}

/// The cell of a grid that holds a coordinate, and how far across it the coordinate is drawn on this axis.
fn cell(layer: &Layer, axis: &Axis, grid: &[f64], coordinate: f64) -> (usize, f64) {
    let last = grid.len() - 1;
    let is_rising = grid[0] < grid[last];
    let index = grid.partition_point(|&line| (line <= coordinate) == is_rising).clamp(1, last) - 1;
    let start = axis.share(grid[index]);
    let share = (axis.share(coordinate) - start) / (axis.share(grid[index + 1]) - start);
    let share = if share.is_nan() { 0.0 } else { share.clamp(0.0, 1.0) };
    (index, if layer.kind == Kind::Cells { share.round() } else { share })
}

/// Whether the layer has at least 2 × 2 points, and a value for each.
fn is_full_grid(layer: &Layer) -> bool {
    layer.x.len() > 1 && layer.y.len() > 1 && layer.values.len() == layer.x.len() * layer.y.len()
}

/// The value in each column at height `y`, interpolated between two rows.
fn row_at(layer: &Layer, frame: &Frame, y: f64) -> Vec<f64> {
    let (row, share) = cell(layer, &frame.y, &layer.y, y);
    let width = layer.x.len();
    let (below, above) = layer.values[row * width..][..2 * width].split_at(width);
    below.iter().zip(above).map(|(below, above)| below + share * (above - below)).collect()
}

/// A row's value in a [`cell`], interpolated between two columns.
fn interpolate(row: &[f64], (column, share): (usize, f64)) -> f64 {
    row[column] + share * (row[column + 1] - row[column])
}

pub(super) fn value_at(layer: &Layer, frame: &Frame, (x, y): (f64, f64)) -> Option<f64> {
    is_full_grid(layer).then(|| interpolate(&row_at(layer, frame, y), cell(layer, &frame.x, &layer.x, x)))
}

pub(super) fn draw(pen: &mut Pen, frame: &Frame, layer: &Layer) -> Result<()> {
    let Some(colours) = layer.colours.as_ref().filter(|_| is_full_grid(layer)) else { return Ok(()) };
    let levels = Levels::new(pen, layer, colours);
    let device = |length: f64| (length * pen.surface.density()).round().max(1.0) as usize;
    let width = device(frame.plot.width());
    let height = device(frame.plot.height());
    let centre = |index: usize, count: usize| (index as f64 + 0.5) / count as f64;
    let columns: Vec<_> = (0..width)
        .map(|column| cell(layer, &frame.x, &layer.x, frame.x.value(centre(column, width))))
        .collect();

    let mut pixels = vec![[0; 4]; width * height];
    for (index, line) in pixels.chunks_exact_mut(width).enumerate() {
        let row = row_at(layer, frame, frame.y.value(1.0 - centre(index, height)));
        for (pixel, &column) in line.iter_mut().zip(&columns) {
            let RGBColor(red, green, blue) = levels.shade(interpolate(&row, column));
            *pixel = [red, green, blue, 255];
        }
    }
    pen.surface.image(frame.plot, width, pixels.as_flattened())?;
    draw_bar(pen, frame.plot, colours, &levels)
}

fn draw_bar(pen: &mut Pen, plot: Rect, colours: &Axis, levels: &Levels) -> Result<()> {
    let bar = Rect { left: plot.right + 9.0, right: plot.right + 18.0, ..plot };
    let height_of = |value: f64| plot.bottom - colours.share(value).clamp(0.0, 1.0) * plot.height();
    // Each level runs to the top and the next covers the rest of it, which leaves no seams.
    for (level, &shade) in levels.shades.iter().enumerate() {
        pen.rectangle(
            Rect { bottom: height_of(levels.first + level as f64 * levels.step), ..bar },
            shade.into(),
        )?;
    }
    let ticks = ticks(colours, plot.height() / 36.0);
    for (value, label) in &ticks.marks {
        pen.text(label, (bar.right + 4.0, height_of(*value)), HPos::Left, pen.theme.muted)?;
    }
    let title = pen.fitted(&ticks.title, plot.height() + 30.0);
    pen.upright_text(&title, (plot.right + BAR_ROOM - 8.0, 0.5 * (plot.top + plot.bottom)), pen.theme.ink)
}
