//! Lays a figure out, and draws its axes around its layers.

use super::heatmap::BAR_ROOM;
use super::pen::Pen;
use super::ticks::{Ticks, ticks};
use super::{Axis, Figure, Frame, Layer, Look, Rect, Role, Surface, Ternary, Theme, legend, marks};
use crate::Result;
use plotters::style::Color;
use plotters::style::text_anchor::HPos;

/// The margins are fixed, so that stacked figures line up and nothing moves as the ticks change.
const LEFT: f64 = 60.0;
const RIGHT: f64 = 16.0;
const BOTTOM: f64 = 40.0;
/// Names on the vertical axis may widen the left margin. This much of it is kept for the title and the ticks.
const NAME_GAP: f64 = 27.0;

/// Draws `figure` at this width and height in CSS pixels. The background is left as it is.
pub fn render(
    figure: &Figure,
    surface: &mut dyn Surface,
    theme: &Theme,
    (width, height): (f64, f64),
) -> Result<Frame> {
    let frame = render_backdrop(figure, surface, theme, (width, height))?;
    render_layers(&figure.layers, surface, theme, &frame)?;
    Ok(frame)
}

/// Heatmaps and their masks go behind the axes, and a ternary plot's sides are its axes. All other layers go in front.
fn is_in_front(layer: &Layer) -> bool {
    !(is_behind(layer) || layer.has_look(Look::Side))
}

fn is_behind(layer: &Layer) -> bool {
    layer.colours.is_some() || layer.role == Role::Blank || layer.has_look(Look::Hatched)
}

/// If two figures have the same backdrop, how many of their first layers are the same too.
#[cfg(any(test, feature = "browser"))]
pub(crate) fn shared_layers(old: &Figure, new: &Figure) -> Option<usize> {
    let pairs = || old.layers.iter().zip(&new.layers);
    let has_same_key = |(a, b): (&Layer, &Layer)| {
        (a.kind, a.role, a.index, &a.label, &a.colours) == (b.kind, b.role, b.index, &b.label, &b.colours)
            && (is_in_front(a) || a == b)
    };
    let has_same_axes = (&old.x, &old.y, old.to_scale) == (&new.x, &new.y, new.to_scale);
    (has_same_axes && old.layers.len() == new.layers.len() && pairs().all(has_same_key))
        .then(|| pairs().take_while(|(a, b)| a == b).count())
}

/// Draws those of some layers that go in front of the axes.
pub(crate) fn render_layers(
    layers: &[Layer],
    surface: &mut dyn Surface,
    theme: &Theme,
    frame: &Frame,
) -> Result<()> {
    let pen = &mut Pen { surface, theme };
    layers.iter().filter(|layer| is_in_front(layer)).try_for_each(|layer| marks::draw(pen, frame, layer))
}

/// Draws the legend, the axes and all that goes behind them.
pub(crate) fn render_backdrop(
    figure: &Figure,
    surface: &mut dyn Surface,
    theme: &Theme,
    (width, height): (f64, f64),
) -> Result<Frame> {
    let pen = &mut Pen { surface, theme };
    let ternary = Ternary::of(figure);
    // The top corner of a triangle has its name above it.
    let top = legend::draw(pen, &figure.layers, width)? + if ternary.is_some() { 24.0 } else { 9.0 };
    let is_map = figure.layers.iter().any(|layer| layer.colours.is_some());
    let widest =
        |axis: &Axis| axis.names.iter().take(200).map(|name| pen.text_width(name)).fold(0.0, f64::max);
    let left = (widest(&figure.y) + NAME_GAP).min(0.4 * width).max(LEFT).ceil();
    let right = (width - if is_map { BAR_ROOM } else { RIGHT }).floor().max(left + 1.0);
    let plot = Rect { left, top, right, bottom: (height - BOTTOM).floor().max(top + 1.0) };
    let plot = if figure.to_scale { to_scale(plot, figure) } else { plot };
    let frame = Frame { plot, x: figure.x.clone(), y: figure.y.clone() };
    let tick_width = if figure.x.names.is_empty() { 52.0 } else { widest(&figure.x).min(110.0) + 8.0 };
    let tick_height = if figure.y.names.is_empty() { 30.0 } else { 13.0 };
    let x_ticks = ticks(&frame.x, plot.width() / tick_width);
    let y_ticks = ticks(&frame.y, plot.height() / tick_height);

    if figure.y.names.is_empty() && ternary.is_none() {
        for (value, _) in &y_ticks.marks {
            let (_, y) = frame.pixel((frame.x.min, *value));
            pen.hairline((plot.left, y), (plot.right, y), theme.ink.mix(0.08))?;
        }
    }
    for layer in figure.layers.iter().filter(|layer| is_behind(layer)) {
        marks::draw(pen, &frame, layer)?;
    }
    match ternary {
        Some(ternary) => ternary.draw_axes(pen, &frame)?,
        None => draw_axes(pen, &frame, &x_ticks, &y_ticks)?,
    }
    Ok(frame)
}

/// The largest part of `room` in which a unit has the same length on both axes.
fn to_scale(room: Rect, figure: &Figure) -> Rect {
    let aspect = (figure.x.max - figure.x.min) / (figure.y.max - figure.y.min);
    let width = room.width().min(room.height() * aspect);
    let height = room.height().min(room.width() / aspect);
    Rect { right: room.left + width.ceil(), bottom: room.top + height.ceil(), ..room }
}

fn draw_axes(pen: &mut Pen, frame: &Frame, x_ticks: &Ticks, y_ticks: &Ticks) -> Result<()> {
    let plot = frame.plot;
    let muted = pen.theme.muted;
    let ink = pen.theme.ink;
    let rule = muted.mix(0.8);
    pen.hairline((plot.left, plot.bottom), (plot.right, plot.bottom), rule)?;
    pen.hairline((plot.left, plot.bottom), (plot.left, plot.top), rule)?;
    for (value, label) in &x_ticks.marks {
        let (x, _) = frame.pixel((*value, frame.y.min));
        pen.hairline((x, plot.bottom), (x, plot.bottom + 4.0), rule)?;
        let label = &pen.fitted(label, 110.0);
        let inside = x.min(plot.right + RIGHT - 0.5 * pen.text_width(label));
        pen.text(label, (inside, plot.bottom + 14.0), HPos::Center, muted)?;
    }
    for (value, label) in &y_ticks.marks {
        let (_, y) = frame.pixel((frame.x.min, *value));
        pen.hairline((plot.left - 4.0, y), (plot.left, y), rule)?;
        pen.text(
            &pen.fitted(label, plot.left - NAME_GAP + 20.0 * f64::from(frame.y.names.is_empty())),
            (plot.left - 7.0, y),
            HPos::Right,
            muted,
        )?;
    }
    let centre = 0.5 * (plot.left + plot.right);
    let middle = 0.5 * (plot.top + plot.bottom);
    pen.text(
        &pen.fitted(&x_ticks.title, plot.width() + 2.0 * RIGHT),
        (centre, plot.bottom + 31.0),
        HPos::Center,
        ink,
    )?;
    // A title that is taller than the plot reaches down into the margin, so that it keeps its power of ten.
    let title = pen.fitted(&y_ticks.title, plot.height() + BOTTOM + 7.0);
    let centre = middle.max(plot.top - 9.0 + 0.5 * pen.text_width(&title));
    pen.upright_text(&title, (8.0, centre), ink)
}
