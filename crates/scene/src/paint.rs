//! Colours as the keys and the inputs of materials.

use brepgraph::Color;

use crate::body::DEFAULT_COLOR;

/// Between a mirror at 0 and chalk at 1. It is a matter of taste.
pub(crate) const ROUGHNESS: f64 = 0.6;

/// A colour or none, as bits, so that it can be a key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct Paint(Option<[u64; 4]>);

impl Paint {
    pub(crate) fn new(color: Option<Color>) -> Self {
        Self(color.map(|color| color.0.map(f64::to_bits)))
    }

    pub(crate) fn or(self, inherited: Self) -> Self {
        Self(self.0.or(inherited.0))
    }

    /// The colour, with each channel from 0 to 1.
    pub(crate) fn color(self) -> Option<Color> {
        self.0.map(|bits| Color(bits.map(|channel| f64::from_bits(channel).clamp(0.0, 1.0))))
    }

    /// Red, green and blue in linear light, and the opacity.
    pub(crate) fn linear(self) -> [f64; 4] {
        let [red, green, blue, opacity] = self.color().map_or(DEFAULT_COLOR, |color| color.0);
        [srgb_to_linear(red), srgb_to_linear(green), srgb_to_linear(blue), opacity]
    }
}

/// The numbers are those that define sRGB.
fn srgb_to_linear(channel: f64) -> f64 {
    if channel <= 0.04045 { channel / 12.92 } else { ((channel + 0.055) / 1.055).powf(2.4).min(1.0) }
}
