//! Colours as glTF's materials.

use brepgraph::Color;
use serde_json::{Value, json};

use crate::body::DEFAULT_COLOR;

/// Between a mirror at 0 and chalk at 1. It is a matter of taste.
const ROUGHNESS: f64 = 0.6;

/// A colour or none, as bits, so that it can be a key.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(super) struct Paint(Option<[u64; 4]>);

impl Paint {
    pub(super) fn new(color: Option<Color>) -> Self {
        Self(color.map(|color| color.0.map(f64::to_bits)))
    }

    pub(super) fn or(self, inherited: Self) -> Self {
        Self(self.0.or(inherited.0))
    }

    pub(super) fn to_material(self) -> Value {
        let color = self.0.map_or(DEFAULT_COLOR, |bits| bits.map(f64::from_bits));
        let [red, green, blue, opacity] = color.map(|channel| channel.clamp(0.0, 1.0));
        json!({
            "pbrMetallicRoughness": {
                "baseColorFactor": [srgb_to_linear(red), srgb_to_linear(green), srgb_to_linear(blue), opacity],
                "metallicFactor": 0.0,
                "roughnessFactor": ROUGHNESS,
            },
            "doubleSided": true,
            "alphaMode": if opacity < 1.0 { "BLEND" } else { "OPAQUE" },
        })
    }
}

/// The numbers are those that define sRGB.
fn srgb_to_linear(channel: f64) -> f64 {
    if channel <= 0.04045 { channel / 12.92 } else { ((channel + 0.055) / 1.055).powf(2.4).min(1.0) }
}
