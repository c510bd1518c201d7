//! Draws on a plotters backend with fractional coordinates.

use super::frame::{Point, between, distance};
use super::theme::{Marker, Style};
use super::{Rect, Theme};
use crate::{Code, Error, Result};
use plotters::backend::DrawingBackend;
use plotters::style::text_anchor::{HPos, Pos, VPos};
use plotters::style::{Color, FontTransform, IntoFont, RGBAColor, RGBColor};

/// plotters takes whole coordinates, which makes curves wobble. So a backend's unit is this fraction of
/// a CSS pixel, and the surface scales it down.
pub const SUBPIXELS: f64 = 8.0;
pub(super) const TEXT_SIZE: f64 = 12.0;

/// A plotters backend, and the things that plotters does too slowly or only with a DOM.
pub trait Surface {
    type Backend: DrawingBackend;

    fn backend(&mut self) -> &mut Self::Backend;

    /// Device pixels in a CSS pixel.
    fn density(&self) -> f64;

    /// In CSS pixels, for text of this CSS size and font family.
    fn text_width(&self, text: &str, size: f64, font: &str) -> f64;

    /// Makes the strokes that follow dashed, or solid again. False if the surface cannot.
    fn set_dash(&mut self, _dash: Option<(f64, f64)>) -> bool {
        false
    }

    /// Fills `area` with RGBA pixels, `columns` to a row.
    fn image(&mut self, area: Rect, columns: usize, pixels: &[u8]) -> Result<()>;
}

pub(super) struct Pen<'a, S> {
    pub surface: &'a mut S,
    pub theme: &'a Theme,
}

fn fine((x, y): Point) -> (i32, i32) {
    ((x * SUBPIXELS).round() as i32, (y * SUBPIXELS).round() as i32)
}

fn failure(error: impl std::fmt::Display) -> Error {
    Error::new(Code::Internal, format!("A figure could not be drawn: {error}"))
}

impl<S: Surface> Pen<'_, S> {
    pub fn stroke(&mut self, path: &[Point], colour: RGBAColor, width: f64) -> Result<()> {
        let style = colour.stroke_width((width * SUBPIXELS).round() as u32);
        self.surface.backend().draw_path(path.iter().copied().map(fine), &style).map_err(failure)
    }

    /// A level or upright line, moved onto whole device pixels so that it is sharp.
    pub fn hairline(&mut self, from: Point, to: Point, colour: RGBAColor) -> Result<()> {
        let density = self.surface.density();
        let width = density.floor().max(1.0);
        let snap = |at: f64| ((at * density - 0.5 * width).round() + 0.5 * width) / density;
        self.stroke(&[from, to].map(|(x, y)| (snap(x), snap(y))), colour, width / density)
    }

    pub fn line(&mut self, path: &[Point], style: &Style) -> Result<()> {
        let Some((on, off)) = style.dash else { return self.stroke(path, style.colour, style.width) };
        if self.surface.set_dash(style.dash) {
            let drawn = self.stroke(path, style.colour, style.width);
            self.surface.set_dash(None);
            return drawn;
        }
        dashes(path, on, off).iter().try_for_each(|dash| self.stroke(dash, style.colour, style.width))
    }

    pub fn fill(&mut self, outline: &[Point], colour: RGBAColor) -> Result<()> {
        self.surface
            .backend()
            .fill_polygon(outline.iter().copied().map(fine), &colour.filled())
            .map_err(failure)
    }

    pub fn rectangle(&mut self, Rect { left, top, right, bottom }: Rect, colour: RGBAColor) -> Result<()> {
        self.fill(&[(left, top), (right, top), (right, bottom), (left, bottom)], colour)
    }

    /// A rim in the paper's colour keeps a marker clear of whatever is behind it.
    pub fn marker(&mut self, at: Point, style: &Style) -> Result<()> {
        if style.marker != Marker::Ring && style.colour.3 == 1.0 || style.marker == Marker::Cross {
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
                let (radius, pen) =
                    ((style.radius * SUBPIXELS) as u32, style.colour.stroke_width(SUBPIXELS as u32));
                self.surface
                    .backend()
                    .draw_circle(fine((x, y)), radius, &pen, style.marker == Marker::Dot)
                    .map_err(failure)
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
            Marker::Cross => [[(-0.9, -0.9), (0.9, 0.9)], [(-0.9, 0.9), (0.9, -0.9)]]
                .iter()
                .try_for_each(|arm| self.stroke(&around(arm), style.colour, style.width + 0.6)),
        }
    }

    pub fn text_width(&self, text: &str) -> f64 {
        self.surface.text_width(text, TEXT_SIZE, &self.theme.font)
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
        self.turned_text(text, at, anchor, colour, FontTransform::None)
    }

    /// Text that reads upwards, centred on `at`.
    pub fn upright_text(&mut self, text: &str, at: Point, colour: RGBColor) -> Result<()> {
        self.turned_text(text, at, HPos::Center, colour, FontTransform::Rotate270)
    }

    fn turned_text(
        &mut self,
        text: &str,
        at: Point,
        anchor: HPos,
        colour: RGBColor,
        turn: FontTransform,
    ) -> Result<()> {
        let font = (self.theme.font.as_str(), TEXT_SIZE * SUBPIXELS).into_font().transform(turn);
        let style = font.color(&colour).pos(Pos::new(anchor, VPos::Center));
        self.surface.backend().draw_text(text, &style, fine(at)).map_err(failure)
    }
}

/// Cuts a path into dashes.
fn dashes(path: &[Point], on: f64, off: f64) -> Vec<Vec<Point>> {
    let mut dashes: Vec<Vec<Point>> = path.first().map(|&start| vec![start]).into_iter().collect();
    let (mut is_on, mut left) = (true, on);
    for pair in path.windows(2) {
        let (mut from, to) = (pair[0], pair[1]);
        while distance(from, to) > left {
            from = between(from, to, left / distance(from, to));
            match dashes.last_mut() {
                Some(dash) if is_on => dash.push(from),
                _ => dashes.push(vec![from]),
            }
            (is_on, left) = (!is_on, if is_on { off } else { on });
        }
        left -= distance(from, to);
        dashes.last_mut().filter(|_| is_on).into_iter().for_each(|dash| dash.push(to));
    }
    dashes
}
