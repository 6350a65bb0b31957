//! Colours as glTF's materials.

use serde_json::{Value, json};

use crate::paint::{Paint, ROUGHNESS};

pub(super) fn material(paint: Paint) -> Value {
    let color = paint.linear();
    json!({
        "pbrMetallicRoughness": {"baseColorFactor": color, "metallicFactor": 0.0, "roughnessFactor": ROUGHNESS},
        "doubleSided": true,
        "alphaMode": if color[3] < 1.0 { "BLEND" } else { "OPAQUE" },
    })
}
