//! How each role looks. Colours follow Okabe and Ito's set for colour-blind readers, and are never the
//! only cue: each role has its own dash and marker too.

use super::{Kind, Layer, Look, Role};
use plotters::style::{Color, RGBAColor, RGBColor};

/// The colours and font of a drawing.
#[derive(Clone, Debug)]
pub struct Theme {
    /// A CSS font family.
    pub font: String,
    /// The background.
    pub(super) paper: RGBColor,
    /// The colour of text and of data.
    pub(super) ink: RGBColor,
    pub(super) muted: RGBColor,
    estimate: RGBColor,
    next: RGBColor,
    pinned: RGBColor,
    series: [RGBColor; 7],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Marker {
    Dot,
    Ring,
    Diamond,
    Triangle,
    Square,
    Cross,
    CrossedRing,
}

#[derive(Clone, Copy, Debug)]
pub(super) struct Style {
    pub colour: RGBAColor,
    pub width: f64,
    /// The lengths of a dash and of the gap after it.
    pub dash: Option<(f64, f64)>,
    pub marker: Marker,
    pub radius: f64,
}

const fn rgb(hex: u32) -> RGBColor {
    RGBColor((hex >> 16) as u8, (hex >> 8) as u8, hex as u8)
}

impl Theme {
    /// The light or the dark theme, in this font.
    pub fn new(dark: bool, font: impl Into<String>) -> Self {
        let pick = |on_light: u32, on_dark: u32| rgb(if dark { on_dark } else { on_light });
        Self {
            font: font.into(),
            paper: pick(0xffffff, 0x15181d),
            ink: pick(0x1d2329, 0xe7e9ec),
            muted: pick(0x5a636d, 0xa2abb5),
            estimate: pick(0x0068ad, 0x62b8f0),
            next: pick(0xd05400, 0xff9a52),
            pinned: pick(0xa8508a, 0xe39cc8),
            series: [
                pick(0x00815e, 0x3fcfa3),
                pick(0x7a4fc4, 0xb79cf5),
                pick(0xa87400, 0xe8c04a),
                pick(0x3d4852, 0xc3cad2),
                pick(0x1b86c9, 0x62b8f0),
                pick(0xbf3b78, 0xf090bd),
                pick(0x8a4b1f, 0xd7a077),
            ],
        }
    }

    /// Replaces the colours of the background, the text, the muted text and the estimate, where one is given as `0xRRGGBB`.
    pub fn recoloured(mut self, colours: [Option<u32>; 4]) -> Self {
        let own = [&mut self.paper, &mut self.ink, &mut self.muted, &mut self.estimate];
        for (colour, given) in own.into_iter().zip(colours) {
            *colour = given.map_or(*colour, rgb);
        }
        self
    }

    pub(super) fn style(&self, layer: &Layer) -> Style {
        let plain =
            |colour: RGBAColor, width| Style { colour, width, dash: None, marker: Marker::Dot, radius: 3.3 };
        let is_discrete = layer.has_look(Look::Discrete);
        match layer.role {
            _ if layer.has_look(Look::Failed) => {
                Style { marker: Marker::CrossedRing, radius: 5.0, ..plain(self.series[5].into(), 1.3) }
            }
            Role::Truth if is_discrete => {
                Style { marker: Marker::Cross, radius: 3.0, ..plain(self.ink.mix(0.8), 0.6) }
            }
            Role::Estimate if is_discrete => {
                Style { marker: Marker::Square, radius: 2.8, ..plain(self.estimate.into(), 1.0) }
            }
            Role::Uncertainty if is_discrete => plain(self.estimate.mix(0.28), 7.0),
            Role::Noise if is_discrete => plain(self.estimate.mix(0.12), 7.0),
            Role::Sample if is_discrete => Style { radius: 1.6, ..plain(self.estimate.mix(0.5), 1.0) },
            Role::Next if is_discrete => Style { radius: 3.8, ..plain(self.next.into(), 1.0) },
            Role::Truth => Style {
                dash: Some((6.0, 4.0)),
                marker: Marker::Cross,
                radius: 5.0,
                ..plain(self.ink.mix(0.8), 1.4)
            },
            Role::Estimate if layer.kind == Kind::Area => plain(self.estimate.mix(0.8), 1.0),
            Role::Estimate if layer.kind == Kind::Bars => plain(self.estimate.mix(0.45), 1.0),
            Role::Projected if layer.kind == Kind::Line => plain(self.ink.mix(0.2), 4.5),
            Role::Series if layer.kind == Kind::Area => plain(self.series[layer.index % 7].mix(0.3), 1.0),
            Role::Series if layer.kind == Kind::Band => plain(self.series[layer.index % 7].mix(0.16), 1.0),
            Role::Estimate => {
                Style { marker: Marker::Diamond, radius: 6.0, ..plain(self.estimate.into(), 2.2) }
            }
            Role::Uncertainty => plain(self.estimate.mix(0.22), 2.5),
            Role::Noise => plain(self.estimate.mix(0.1), 2.5),
            Role::Sample => Style { radius: 2.8, ..plain(self.estimate.mix(0.5), 0.9) },
            Role::Data => plain(self.ink.into(), 1.2),
            Role::Projected => Style { marker: Marker::Ring, radius: 2.3, ..plain(self.ink.mix(0.45), 1.0) },
            Role::Next => Style { marker: Marker::Triangle, radius: 6.0, ..plain(self.next.into(), 1.8) },
            Role::Later => Style { marker: Marker::Triangle, ..plain(self.next.mix(0.55), 1.0) },
            Role::Guide => {
                Style { dash: Some((2.0, 3.0)), marker: Marker::Ring, ..plain(self.muted.into(), 1.0) }
            }
            Role::Pinned => {
                Style { dash: Some((3.0, 3.5)), marker: Marker::Square, ..plain(self.pinned.into(), 1.8) }
            }
            Role::Blank => plain(self.paper.into(), 1.0),
            Role::Congestion => {
                let colours =
                    [self.muted.mix(0.5), self.series[2].into(), self.next.into(), self.series[5].into()];
                plain(colours[layer.index % 4], [1.0, 2.0, 3.0, 4.2][layer.index % 4])
            }
            Role::Series => {
                let dashes = [None, Some((9.0, 4.0)), Some((2.0, 3.5))];
                let markers = [Marker::Dot, Marker::Square, Marker::Triangle, Marker::Diamond];
                let style = plain(self.series[layer.index % 7].into(), 1.8);
                Style { dash: dashes[layer.index % 3], marker: markers[layer.index % 4], ..style }
            }
        }
    }

    /// The colour of a heatmap, `share` of the way from its lowest value to its highest.
    pub(super) fn shade(&self, layer: &Layer, share: f64) -> RGBColor {
        let depth = 1.0 - share;
        let (RGBColor(red, green, blue), strength) = match layer.role {
            // The lowest values get the strongest colour, so that minima stand out.
            Role::Truth | Role::Estimate => {
                (self.estimate, 0.35 * depth + 0.75 * depth * depth * depth * depth)
            }
            Role::Next | Role::Later => (self.next, share),
            Role::Series => (self.series[layer.index % 7], share),
            _ => (self.muted, share),
        };
        let blend = |paper: u8, full: u8| {
            (f64::from(paper) + (f64::from(full) - f64::from(paper)) * (0.03 + 0.72 * strength)) as u8
        };
        let RGBColor(paper_red, paper_green, paper_blue) = self.paper;
        RGBColor(blend(paper_red, red), blend(paper_green, green), blend(paper_blue, blue))
    }
}
