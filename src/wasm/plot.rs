//! A drawn figure, for the main thread.

use super::canvas::Canvas;
use super::convert::{Outcome, figure_from_js, to_js};
use crate::figure::{Figure, Frame, Theme, csv, readout, render, svg};
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

#[wasm_bindgen]
pub struct Plot {
    figure: Figure,
    frame: Frame,
}

#[wasm_bindgen]
impl Plot {
    /// Draws a figure over the whole canvas. In `colours`, a negative number keeps the theme's own.
    #[wasm_bindgen(constructor)]
    pub fn new(
        figure: &JsValue,
        canvas: HtmlCanvasElement,
        density: f64,
        dark: bool,
        font: &str,
        colours: &[i32],
    ) -> Outcome<Plot> {
        let figure = figure_from_js(figure)?;
        let size = (f64::from(canvas.width()) / density, f64::from(canvas.height()) / density);
        let colours = std::array::from_fn(|index| u32::try_from(*colours.get(index)?).ok());
        let theme = Theme::new(dark, font).recoloured(colours);
        let frame = render(&figure, &mut Canvas::new(canvas, density)?, &theme, size)?;
        Ok(Self { figure, frame })
    }

    /// The plot's rectangle, in CSS pixels.
    pub fn area(&self) -> Outcome {
        to_js(&self.frame.plot)
    }

    /// What the tooltip shows for the pointer at this pixel.
    pub fn readout(&self, x: f64, y: f64) -> Outcome {
        to_js(&readout(&self.figure, &self.frame, (x, y)))
    }

    /// The pixel of a pair of values.
    pub fn pixel(&self, x: f64, y: f64) -> Outcome {
        to_js(&self.frame.pixel((x, y)))
    }

    /// The figure's values at a pixel.
    pub fn values(&self, x: f64, y: f64) -> Outcome {
        to_js(&self.frame.values((x, y)))
    }
}

/// A figure as the text of an SVG file, or else of a CSV file.
#[wasm_bindgen(js_name = figureAs)]
pub fn figure_as(figure: &JsValue, is_svg: bool) -> Outcome<String> {
    let figure = figure_from_js(figure)?;
    Ok(if is_svg { svg(&figure)? } else { csv(&figure) })
}
