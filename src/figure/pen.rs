//! The few strokes that every figure is made of, and the surface that takes them.

use super::frame::Point;
use super::theme::{Marker, Style};
use super::{Rect, Theme};
use crate::Result;
use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBAColor, RGBColor};

/// The font size of all text in a plot. Like every length here, it is in CSS pixels.
pub const TEXT_SIZE: f64 = 12.0;

/// A line of text, centred on `at` from top to bottom.
pub struct Text<'a> {
    /// The characters to draw.
    pub text: &'a str,
    /// The pixel of its anchor, halfway up the letters.
    pub at: Point,
    /// Which end of the text is at that pixel, or its middle.
    pub anchor: HPos,
    /// The colour of the letters.
    pub colour: RGBColor,
    /// Whether it reads upwards.
    pub is_upright: bool,
    /// A CSS font family.
    pub font: &'a str,
}

/// What a figure is drawn on: a canvas, or an SVG file.
pub trait Surface {
    /// How many device pixels make a CSS pixel.
    fn density(&self) -> f64;

    /// The width of a text in CSS pixels, at [`TEXT_SIZE`].
    fn text_width(&self, text: &str, font: &str) -> f64;

    /// Draws a line along a path. `dash` is the lengths of a dash and of the gap after it.
    fn stroke(
        &mut self,
        path: &[Point],
        colour: RGBAColor,
        width: f64,
        dash: Option<(f64, f64)>,
    ) -> Result<()>;

    /// Fills a polygon.
    fn fill(&mut self, outline: &[Point], colour: RGBAColor) -> Result<()>;

    /// Draws a disc or a ring.
    fn circle(&mut self, centre: Point, radius: f64, colour: RGBAColor, is_filled: bool) -> Result<()>;

    /// Draws one line of text.
    fn text(&mut self, text: Text) -> Result<()>;

    /// Fills `area` with RGBA pixels, `columns` to a row.
    fn image(&mut self, area: Rect, columns: usize, pixels: &[u8]) -> Result<()>;
}

/// Draws on a surface in the colours and the font of a theme.
pub(super) struct Pen<'a> {
    pub surface: &'a mut dyn Surface,
    pub theme: &'a Theme,
}

impl Pen<'_> {
    pub fn stroke(&mut self, path: &[Point], colour: RGBAColor, width: f64) -> Result<()> {
        self.surface.stroke(path, colour, width, None)
    }

    /// A horizontal or vertical line, moved onto whole device pixels so that it is sharp.
    pub fn hairline(&mut self, from: Point, to: Point, colour: RGBAColor) -> Result<()> {
        let density = self.surface.density();
        let width = density.floor().max(1.0);
        let snap = |at: f64| ((at * density - 0.5 * width).round() + 0.5 * width) / density;
        self.stroke(&[from, to].map(|(x, y)| (snap(x), snap(y))), colour, width / density)
    }

    pub fn line(&mut self, path: &[Point], style: &Style) -> Result<()> {
        self.surface.stroke(path, style.colour, style.width, style.dash)
    }

    pub fn fill(&mut self, outline: &[Point], colour: RGBAColor) -> Result<()> {
        self.surface.fill(outline, colour)
    }

    pub fn rectangle(&mut self, Rect { left, top, right, bottom }: Rect, colour: RGBAColor) -> Result<()> {
        self.fill(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour)
    }

    /// Draws a marker. A rim in the background's colour keeps it clear of whatever is behind it.
    pub fn marker(&mut self, at: Point, style: &Style) -> Result<()> {
        let is_opaque = style.colour.alpha() == 1.0;
        if style.marker != Marker::Ring && is_opaque || style.marker == Marker::Cross {
            let rim = Style {
                colour: self.theme.paper.mix(0.9),
                radius: style.radius + 1.2,
                width: style.width + 2.0,
                ..*style
            };
            self.shape(at, &rim)?;
        }
        self.shape(at, style)
    }

    fn shape(&mut self, (x, y): Point, style: &Style) -> Result<()> {
        let around = |corners: &[Point]| -> Vec<Point> {
            corners.iter().map(|(dx, dy)| (x + dx * style.radius, y + dy * style.radius)).collect()
        };
        match style.marker {
            Marker::Dot | Marker::Ring => {
                self.surface.circle((x, y), style.radius, style.colour, style.marker == Marker::Dot)
            }
            Marker::Diamond => {
                self.fill(&around(&[(0.0, -1.0), (1.0, 0.0), (0.0, 1.0), (-1.0, 0.0)]), style.colour)
            }
            Marker::Triangle => {
                self.fill(&around(&[(0.0, -1.05), (0.95, 0.65), (-0.95, 0.65)]), style.colour)
            }
            Marker::Square => {
                self.fill(&around(&[(-1.0, -1.0), (1.0, -1.0), (1.0, 1.0), (-1.0, 1.0)]), style.colour)
            }
            Marker::CrossedRing => {
                self.surface.circle((x, y), style.radius, style.colour, false)?;
                self.stroke(&around(&[(-0.7, -0.7), (0.7, 0.7)]), style.colour, style.width)?;
                self.stroke(&around(&[(-0.7, 0.7), (0.7, -0.7)]), style.colour, style.width)
            }
            Marker::Cross => {
                let width = style.width + 0.6;
                self.stroke(&around(&[(-0.9, -0.9), (0.9, 0.9)]), style.colour, width)?;
                self.stroke(&around(&[(-0.9, 0.9), (0.9, -0.9)]), style.colour, width)
            }
        }
    }

    pub fn text_width(&self, text: &str) -> f64 {
        self.surface.text_width(text, &self.theme.font)
    }

    /// `text`, cut short if it is wider than `room`.
    pub fn fitted(&self, text: &str, room: f64) -> String {
        let mut kept: String = text.chars().take(200).collect();
        if self.text_width(&kept) <= room {
            return kept;
        }
        while kept.pop().is_some() && self.text_width(&format!("{kept}…")) > room {}
        kept + "…"
    }

    /// Text that is centred on `at` from top to bottom.
    pub fn text(&mut self, text: &str, at: Point, anchor: HPos, colour: RGBColor) -> Result<()> {
        self.surface.text(Text { text, at, anchor, colour, is_upright: false, font: &self.theme.font })
    }

    /// Text that reads upwards, centred on `at`.
    pub fn upright_text(&mut self, text: &str, at: Point, colour: RGBColor) -> Result<()> {
        self.surface.text(Text {
            text,
            at,
            anchor: HPos::Center,
            colour,
            is_upright: true,
            font: &self.theme.font,
        })
    }
}
