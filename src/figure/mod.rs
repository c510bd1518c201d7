//! Figures as data, and the one renderer that draws them.
//!
//! A lab describes a [`Figure`] as [`Layer`]s in the user's units. [`render`] draws it on
//! any [`Surface`], and returns the [`Frame`] that maps between pixels and values.

mod axis;
mod csv;
mod frame;
mod graph;
mod hatching;
mod heatmap;
mod layer;
mod legend;
mod marks;
mod pen;
mod readout;
mod render;
mod svg;
mod table;
mod ternary;
mod theme;
mod ticks;

pub use axis::{Axis, Scale};
pub use csv::csv;
pub use frame::{Frame, Point, Rect};
pub(crate) use layer::Look;
pub use layer::{Kind, Layer, Role};
pub use pen::{Surface, TEXT_SIZE, Text};
pub use readout::{Readout, readout};
pub use render::render;
#[cfg(feature = "browser")]
pub(crate) use render::{render_backdrop, render_layers, shared_layers};
pub use svg::svg;
pub(crate) use ternary::Ternary;
pub use theme::Theme;

use serde::{Deserialize, Serialize};

/// How much of the page a figure takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Serialize, Deserialize)]
#[serde(rename_all = "lowercase")]
pub enum Size {
    /// The whole width.
    Wide,
    /// The whole width, but low.
    Strip,
    /// Half the width.
    Half,
    /// Half the width, and nearly square.
    Map,
}

/// One plot, as data.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub struct Figure {
    /// Its identifier, which stays the same from one step or setting to the next.
    pub id: String,
    /// Its heading.
    pub title: String,
    /// The text that says how to read it.
    pub caption: String,
    /// How much of the page it takes.
    pub size: Size,
    /// Whether it shares its x axis with the figure before it, and so belongs right below that one.
    pub below: bool,
    /// Whether it is a map of physical space, so that both axes need one scale.
    pub to_scale: bool,
    /// Whether the lab wants to know where the pointer is on it.
    pub follows_pointer: bool,
    /// The horizontal axis.
    pub x: Axis,
    /// The vertical axis.
    pub y: Axis,
    /// Its layers, from back to front.
    pub layers: Vec<Layer>,
}

impl Figure {
    /// A figure with no layers yet.
    pub fn new(id: impl Into<String>, title: impl Into<String>, size: Size, x: Axis, y: Axis) -> Self {
        Self {
            id: id.into(),
            title: title.into(),
            caption: String::new(),
            size,
            below: false,
            to_scale: false,
            follows_pointer: false,
            x,
            y,
            layers: Vec::new(),
        }
    }

    /// Sets its caption.
    pub fn caption(self, caption: impl Into<String>) -> Self {
        Self { caption: caption.into(), ..self }
    }

    /// Puts it right below the figure before it.
    pub fn below(self) -> Self {
        Self { below: true, ..self }
    }

    /// Gives both axes one scale.
    pub fn drawn_to_scale(self) -> Self {
        Self { to_scale: true, ..self }
    }

    /// Adds a layer, or an optional one, or several.
    pub fn with(mut self, layers: impl IntoIterator<Item = Layer>) -> Self {
        self.layers.extend(layers);
        self
    }

    /// Sets the vertical axis to hold every layer, in round numbers so that it seldom moves.
    pub fn fit_y(mut self) -> Self {
        let drawn = self.layers.iter().filter(|layer| layer.kind != Kind::Rules);
        let base = self.layers.iter().any(|layer| layer.kind == Kind::Bars).then_some(0.0);
        self.y =
            self.y.holding(drawn.flat_map(|layer| layer.y.iter().chain(&layer.upper).copied()).chain(base));
        self
    }
}

#[cfg(test)]
mod tests;
