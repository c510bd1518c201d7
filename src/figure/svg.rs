//! A figure as an SVG file.

use super::frame::Point;
use super::pen::TEXT_SIZE;
use super::{Figure, Rect, Size, Surface, Text, Theme, render};
use crate::Result;
use plotters::style::text_anchor::HPos;
use plotters::style::{Color, RGBAColor};
use std::collections::BTreeMap;

/// The room above the plot for the figure's title.
const HEADING: f64 = 24.0;

/// A surface that collects SVG elements as text.
#[derive(Default)]
pub(super) struct Svg {
    pub elements: String,
}

/// Escapes text for XML. Control characters become spaces, because XML forbids them even as entities.
fn escaped(text: &str) -> String {
    let text =
        text.replace(|letter: char| letter.is_control() || ['\u{fffe}', '\u{ffff}'].contains(&letter), " ");
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace('"', "&quot;")
}

/// The attributes that give a `fill` or a `stroke` its colour.
fn paint(part: &str, RGBAColor(red, green, blue, opacity): RGBAColor) -> String {
    let faint = if opacity < 1.0 { format!(" {part}-opacity=\"{opacity:.2}\"") } else { String::new() };
    format!("{part}=\"#{red:02x}{green:02x}{blue:02x}\"{faint}")
}

fn points(path: &[Point]) -> String {
    path.iter().map(|(x, y)| format!("{x:.2},{y:.2}")).collect::<Vec<_>>().join(" ")
}

impl Surface for Svg {
    fn density(&self) -> f64 {
        1.0
    }

    /// The viewer's font is not known, so this errs on the wide side.
    fn text_width(&self, text: &str, _: &str) -> f64 {
        TEXT_SIZE * text.chars().map(|letter| if letter < '\u{2e80}' { 0.6 } else { 1.0 }).sum::<f64>()
    }

    fn stroke(
        &mut self,
        path: &[Point],
        colour: RGBAColor,
        width: f64,
        dash: Option<(f64, f64)>,
    ) -> Result<()> {
        let dash = dash.map_or(String::new(), |(on, off)| format!(" stroke-dasharray=\"{on} {off}\""));
        self.elements += &format!(
            "<polyline points=\"{}\" {} stroke-width=\"{width}\"{dash}/>\n",
            points(path),
            paint("stroke", colour)
        );
        Ok(())
    }

    fn fill(&mut self, outline: &[Point], colour: RGBAColor) -> Result<()> {
        self.elements += &format!("<polygon points=\"{}\" {}/>\n", points(outline), paint("fill", colour));
        Ok(())
    }

    fn circle(&mut self, (x, y): Point, radius: f64, colour: RGBAColor, is_filled: bool) -> Result<()> {
        self.elements += &format!(
            "<circle cx=\"{x:.2}\" cy=\"{y:.2}\" r=\"{radius:.2}\" {}/>\n",
            paint(if is_filled { "fill" } else { "stroke" }, colour)
        );
        Ok(())
    }

    fn text(&mut self, Text { text, at: (x, y), anchor, colour, is_upright, .. }: Text) -> Result<()> {
        let anchor = match anchor {
            HPos::Left => "start",
            HPos::Center => "middle",
            HPos::Right => "end",
        };
        let turn = if is_upright { " rotate(-90)" } else { "" };
        let fill = paint("fill", colour.to_rgba());
        self.elements += &format!(
            "<text transform=\"translate({x:.1} {y:.1}){turn}\" dy=\"0.35em\" text-anchor=\"{anchor}\" {fill}>{}</text>\n",
            escaped(text)
        );
        Ok(())
    }

    /// A heatmap has few colours, so each is one path of horizontal strokes.
    fn image(&mut self, area: Rect, columns: usize, pixels: &[u8]) -> Result<()> {
        let mut paths: BTreeMap<[u8; 4], String> = BTreeMap::new();
        let (pixels, _) = pixels.as_chunks::<4>();
        for (row, line) in pixels.chunks(columns).enumerate() {
            let mut left = area.left;
            for run in line.chunk_by(|a, b| a == b) {
                *paths.entry(run[0]).or_default() +=
                    &format!("M{left} {}h{}", area.top + row as f64 + 0.5, run.len());
                left += run.len() as f64;
            }
        }
        for ([red, green, blue, _], path) in paths.into_iter().filter(|([.., alpha], _)| *alpha > 0) {
            self.elements += &format!(
                "<path d=\"{path}\" {} shape-rendering=\"crispEdges\"/>\n",
                paint("stroke", RGBAColor(red, green, blue, 1.0))
            );
        }
        Ok(())
    }
}

/// A figure as the text of an SVG file: on white, with its title above it and its caption as the description.
pub fn svg(figure: &Figure) -> Result<String> {
    let (width, height) = match figure.size {
        Size::Wide => (760.0, 340.0),
        Size::Strip => (760.0, 190.0),
        Size::Half => (460.0, 280.0),
        Size::Map => (460.0, 380.0),
    };
    let mut body = Svg::default();
    render(figure, &mut body, &Theme::new(false, "sans-serif"), (width, height))?;
    let title = escaped(&figure.title);
    let caption = escaped(&figure.caption);
    let whole = height + HEADING;
    Ok(format!(
        "<svg xmlns=\"http://www.w3.org/2000/svg\" width=\"{width}\" height=\"{whole}\" viewBox=\"0 0 {width} {whole}\" \
         font-family=\"sans-serif\" font-size=\"{TEXT_SIZE}\" stroke-linejoin=\"round\">\n\
         <title>{title}</title>\n<desc>{caption}</desc>\n<rect width=\"100%\" height=\"100%\" fill=\"#fff\"/>\n\
         <text x=\"2\" y=\"16\" font-size=\"14\" font-weight=\"600\">{title}</text>\n\
         <g transform=\"translate(0 {HEADING})\" fill=\"none\">\n{}</g>\n</svg>\n",
        body.elements
    ))
}
