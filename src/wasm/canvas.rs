//! A canvas as a surface for figures.

use super::convert::{Outcome, internal};
use crate::Result;
use crate::figure::{Rect, SUBPIXELS, Surface};
use plotters_canvas::CanvasBackend;
use wasm_bindgen::Clamped;
use wasm_bindgen::prelude::*;
use web_sys::{CanvasRenderingContext2d, HtmlCanvasElement, ImageData};

pub struct Canvas {
    backend: CanvasBackend,
    context: CanvasRenderingContext2d,
    density: f64,
}

impl Canvas {
    /// Clears the canvas. `density` is how many of its pixels make a CSS pixel.
    pub fn new(canvas: HtmlCanvasElement, density: f64) -> Outcome<Self> {
        let missing = || internal("The browser gave no 2D canvas.");
        let context: CanvasRenderingContext2d = canvas.get_context("2d")?.ok_or_else(missing)?.dyn_into()?;
        context.reset_transform()?;
        context.clear_rect(0.0, 0.0, canvas.width().into(), canvas.height().into());
        context.scale(density / SUBPIXELS, density / SUBPIXELS)?;
        context.set_line_join("round");
        Ok(Self { backend: CanvasBackend::with_canvas_object(canvas).ok_or_else(missing)?, context, density })
    }
}

impl Surface for Canvas {
    type Backend = CanvasBackend;

    fn backend(&mut self) -> &mut CanvasBackend {
        &mut self.backend
    }

    fn density(&self) -> f64 {
        self.density
    }

    fn text_width(&self, text: &str, size: f64, font: &str) -> f64 {
        self.context.set_font(&format!("normal {}px {font}", size * SUBPIXELS));
        self.context.measure_text(text).map_or(0.0, |metrics| metrics.width() / SUBPIXELS)
    }

    fn set_dash(&mut self, dash: Option<(f64, f64)>) -> bool {
        let lengths =
            dash.into_iter().flat_map(|(on, off)| [on, off]).map(|length| JsValue::from(length * SUBPIXELS));
        self.context.set_line_dash(&lengths.collect::<js_sys::Array>()).is_ok()
    }

    fn image(&mut self, area: Rect, columns: usize, pixels: &[u8]) -> Result<()> {
        let (left, top) = ((area.left * self.density).round(), (area.top * self.density).round());
        ImageData::new_with_u8_clamped_array(Clamped(pixels), columns as u32)
            .and_then(|image| self.context.put_image_data(&image, left, top))
            .map_err(|_| internal("The canvas refused a heatmap."))
    }
}
