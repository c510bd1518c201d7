//! A canvas as a surface for figures, through plotters.

use super::convert::{Outcome, internal};
use crate::Result;
use crate::figure::{Point, Rect, Surface, TEXT_SIZE, Text};
use plotters::backend::DrawingBackend;
use plotters::style::text_anchor::{Pos, VPos};
use plotters::style::{Color, FontTransform, IntoFont, RGBAColor};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

/// plotters takes whole coordinates, which makes curves wobble. So a CSS pixel is this many of its units.
const SUBPIXELS: f64 = 8.0;

/// Converts CSS pixels to the units of plotters.
fn to_subpixels((x, y): Point) -> (i32, i32) {
    ((x * SUBPIXELS).round() as i32, (y * SUBPIXELS).round() as i32)
}

pub struct Canvas {
    backend: CanvasBackend,
    context: CanvasRenderingContext2d,
    density: f64,
}

impl Canvas {
    /// Clears the canvas, and copies any `base` of the same size onto it. `density` is how many of its pixels make a CSS pixel.
    pub fn new(canvas: HtmlCanvasElement, density: f64, base: Option<&HtmlCanvasElement>) -> Outcome<Self> {
        let missing = || internal("The browser gave no 2D canvas.");
        let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or_else(missing)?.dyn_into()?;
        context.reset_transform()?;
        context.clear_rect(0.0, 0.0, canvas.width().into(), canvas.height().into());
        if let Some(base) = base {
            context.draw_image_with_html_canvas_element(base, 0.0, 0.0)?;
        }
        context.scale(density / SUBPIXELS, density / SUBPIXELS)?;
        context.set_line_join("round");
        Ok(Self { backend: CanvasBackend::with_canvas_object(canvas).ok_or_else(missing)?, context, density })
    }
}

impl Surface for Canvas {
    fn density(&self) -> f64 {
        self.density
    }

    fn text_width(&self, text: &str, font: &str) -> f64 {
        self.context.set_font(&format!("normal {}px {font}", TEXT_SIZE * SUBPIXELS));
        self.context.measure_text(text).map_or(0.0, |metrics| metrics.width() / SUBPIXELS)
    }

    fn stroke(
        &mut self,
        path: &[Point],
        colour: RGBAColor,
        width: f64,
        dash: Option<(f64, f64)>,
    ) -> Result<()> {
        let set_dash = |lengths: &[f64]| {
            let lengths: js_sys::Array =
                lengths.iter().map(|length| JsValue::from(length * SUBPIXELS)).collect();
            self.context.set_line_dash(&lengths).map_err(|_| internal("The canvas refused a dash."))
        };
        if let Some((on, off)) = dash {
            set_dash(&[on, off])?;
        }
        let style = colour.stroke_width((width * SUBPIXELS).round() as u32);
        self.backend.draw_path(path.iter().copied().map(to_subpixels), &style).map_err(internal)?;
        if dash.is_some() {
            set_dash(&[])?;
        }
        Ok(())
    }

    fn fill(&mut self, outline: &[Point], colour: RGBAColor) -> Result<()> {
        self.backend
            .fill_polygon(outline.iter().copied().map(to_subpixels), &colour.filled())
            .map_err(internal)
    }

    fn circle(&mut self, centre: Point, radius: f64, colour: RGBAColor, is_filled: bool) -> Result<()> {
        let style = colour.stroke_width(SUBPIXELS as u32);
        self.backend
            .draw_circle(to_subpixels(centre), (radius * SUBPIXELS) as u32, &style, is_filled)
            .map_err(internal)
    }

    fn text(&mut self, Text { text, at, anchor, colour, is_upright, font }: Text) -> Result<()> {
        let turn = if is_upright { FontTransform::Rotate270 } else { FontTransform::None };
        let font = (font, TEXT_SIZE * SUBPIXELS).into_font().transform(turn);
        self.backend
            .draw_text(text, &font.color(&colour).pos(Pos::new(anchor, VPos::Center)), to_subpixels(at))
            .map_err(internal)
    }

    fn image(&mut self, area: Rect, columns: usize, pixels: &[u8]) -> Result<()> {
        let left = (area.left * self.density).round();
        let top = (area.top * self.density).round();
        ImageData::new_with_u8_clamped_array(Clamped(pixels), columns as u32)
            .and_then(|image| self.context.put_image_data(&image, left, top))
            .map_err(|_| internal("The canvas refused a heatmap."))
    }
}
