//! A drawn figure, for the main thread.

use super::canvas::Canvas;
use super::convert::{Outcome, figure_from_js, to_js};
use crate::figure::{
    Figure, Frame, Theme, csv, readout, render, render_backdrop, render_layers, shared_layers, svg,
};
use wasm_bindgen::prelude::*;
use web_sys::HtmlCanvasElement;

#[wasm_bindgen]
pub struct Plot {
    figure: Figure,
    frame: Frame,
    sheet: Option<Sheet>,
}

/// A canvas that is not on the page, with a figure's backdrop and those of its first layers that have not been changing.
struct Sheet {
    element: HtmlCanvasElement,
    surface: Canvas,
    layers: usize,
}

#[wasm_bindgen]
impl Plot {
    /// Draws a figure over the whole canvas. In `colours`, a negative number keeps the theme's own. `previous` is
    /// what the canvas showed last, at the same size and in the same theme. Only the layers that differ from it are drawn again.
    #[wasm_bindgen(constructor)]
    pub fn new(
        figure: &JsValue,
        canvas: HtmlCanvasElement,
        density: f64,
        dark: bool,
        font: &str,
        colours: &[i32],
        previous: Option<Plot>,
    ) -> Outcome<Plot> {
        let figure = figure_from_js(figure)?;
        let size = (f64::from(canvas.width()) / density, f64::from(canvas.height()) / density);
        let colours = std::array::from_fn(|index| u32::try_from(*colours.get(index)?).ok());
        let theme = Theme::new(dark, font).recoloured(colours);
        let shared = previous.as_ref().and_then(|previous| shared_layers(&previous.figure, &figure));
        let (Some(Plot { frame, sheet, .. }), Some(shared)) = (previous, shared) else {
            let frame = render(&figure, &mut Canvas::new(canvas, density, None)?, &theme, size)?;
            return Ok(Self { figure, frame, sheet: None });
        };
        let mut sheet = match sheet {
            Some(sheet) if sheet.layers <= shared => sheet,
            stale => {
                let element: HtmlCanvasElement = match stale {
                    Some(sheet) => sheet.element,
                    None => canvas.clone_node()?.unchecked_into(),
                };
                let mut surface = Canvas::new(element.clone(), density, None)?;
                render_backdrop(&figure, &mut surface, &theme, size)?;
                Sheet { element, surface, layers: 0 }
            }
        };
        render_layers(&figure.layers[sheet.layers..shared], &mut sheet.surface, &theme, &frame)?;
        sheet.layers = shared;
        let surface = &mut Canvas::new(canvas, density, Some(&sheet.element))?;
        render_layers(&figure.layers[shared..], surface, &theme, &frame)?;
        Ok(Self { figure, frame, sheet: Some(sheet) })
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
