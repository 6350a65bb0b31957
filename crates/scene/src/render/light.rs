//! How bright a surface is.
//!
//! There is a key light from the upper left, a weaker fill light from the right, and a highlight. The lights move with
//! the camera, in whose axes their directions are given: right, down and away. All the numbers are a matter of taste.

struct Light {
    towards: [f32; 3],
    strength: f32,
}

const AMBIENT: f32 = 0.42;
const KEY: Light = Light { towards: [-0.42, -0.5, -0.76], strength: 0.6 };
const FILL: Light = Light { towards: [0.5, 0.0, -0.87], strength: 0.2 };

/// Its direction is the normal at which it is brightest.
const HIGHLIGHT: Light = Light { towards: [-0.2, -0.35, -0.915], strength: 0.14 };
const SHININESS: i32 = 48;

/// Normals that are interpolated can cancel. This keeps the division by their length finite.
const MIN_NORMAL_LENGTH: f32 = 1e-9;

/// `color` as it looks on a surface with `normal`. Both sides of a surface are lit alike.
pub(super) fn lit(color: [f32; 3], normal: [f32; 3]) -> [f32; 3] {
    let dot = |[x, y, z]: [f32; 3]| x * normal[0] + y * normal[1] + z * normal[2];
    // The sign turns the normal towards the viewer.
    let signed_length = dot(normal).sqrt().max(MIN_NORMAL_LENGTH).copysign(-normal[2]);
    let cosine = |light: &Light| (dot(light.towards) / signed_length).max(0.0);
    let diffuse = AMBIENT + KEY.strength * cosine(&KEY) + FILL.strength * cosine(&FILL);
    let specular = HIGHLIGHT.strength * cosine(&HIGHLIGHT).powi(SHININESS);
    color.map(|channel| (channel * diffuse + specular).min(1.0))
}
