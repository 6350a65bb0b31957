//! Colours.
//!
//! | FreeCAD | the object | its faces | transparency |
//! |---|---|---|---|
//! | up to 0.21 | `ShapeColor` | `DiffuseColor` | `Transparency` in per cent, or the fourth byte of a face's colour |
//! | from 1.0 | `ShapeAppearance` | the same list | in each material of the list |
//!
//! A list counts for the faces only if it has an item for each, in the order of their numbers.

use brepgraph::Color;
use fileio::Result;
use indexmap::IndexMap;

use crate::container::Container;
use crate::lists;
use crate::property::{Material, Properties};

#[derive(Default)]
pub(crate) struct Paint {
    pub(crate) color: Option<Color>,
    /// One for each face, or none if all have `color`.
    pub(crate) faces: Vec<Color>,
}

impl From<Material> for Color {
    fn from(material: Material) -> Self {
        /// A transparency is saved as a 32-bit float, and 0.3 should come back as that.
        const STEPS: f64 = 1e4;
        let [red, green, blue, _] = material.diffuse.to_be_bytes().map(|byte| f64::from(byte) / 255.0);
        let transparency =
            if material.transparency.is_nan() { 0.0 } else { material.transparency.clamp(0.0, 1.0) };
        Self([red, green, blue, ((1.0 - transparency) * STEPS).round() / STEPS])
    }
}

pub(crate) fn has_colors(view: &Properties) -> bool {
    view.has("ShapeAppearance") || view.has("ShapeColor")
}

/// The colour that a link puts in place of all those of its target.
pub(crate) fn overriding_color(view: &Properties) -> Option<Color> {
    view.material("ShapeMaterial").filter(|_| view.flag("OverrideMaterial") == Some(true)).map(Color::from)
}

/// The colours of a shape with `face_count` faces, whose view provider has the properties `view`.
pub(crate) fn paint(view: &Properties, container: &Container, face_count: usize) -> Result<Paint> {
    let opaque = |diffuse| Color::from(Material { diffuse, transparency: 0.0 });
    if face_count == 0 {
        return Ok(Paint { color: view.color("LineColor").map(opaque), faces: Vec::new() });
    }
    let transparency = view.number("Transparency").unwrap_or(0.0) / 100.0;
    let own = view.color("ShapeColor").map(|diffuse| Color::from(Material { diffuse, transparency }));

    let mut materials: Vec<Material> = lists::read(container, view.list_file("ShapeAppearance"))?;
    let is_old = materials.is_empty();
    if is_old {
        materials = old_materials(&lists::read(container, view.list_file("DiffuseColor"))?, transparency);
    }
    let faces = Vec::from_iter(materials.into_iter().map(Color::from));
    let is_uniform = faces.iter().all(|color| *color == faces[0]);
    Ok(if faces.len() == face_count && !is_uniform {
        Paint { color: own.filter(|_| is_old).or_else(|| most_common(&faces)), faces }
    } else if is_old && faces.len() != 1 && faces.len() != face_count {
        Paint { color: own, faces: Vec::new() }
    } else {
        Paint { color: faces.first().copied(), faces: Vec::new() }
    })
}

/// The fourth byte is a face's transparency. Where it is the same for all, it is often left as some script set it, and
/// the object's `transparency` is what FreeCAD shows.
fn old_materials(colors: &[u32], transparency: f64) -> Vec<Material> {
    let fourth_byte = |color: u32| color.to_be_bytes()[3];
    let varies = colors.iter().any(|&color| fourth_byte(color) != fourth_byte(colors[0]));
    let material = |&diffuse: &u32| Material {
        diffuse,
        transparency: if varies { f64::from(fourth_byte(diffuse)) / 255.0 } else { transparency },
    };
    colors.iter().map(material).collect()
}

fn most_common(colors: &[Color]) -> Option<Color> {
    let mut counts: IndexMap<[u64; 4], usize> = IndexMap::new();
    for color in colors {
        *counts.entry(color.0.map(f64::to_bits)).or_default() += 1;
    }
    counts.into_iter().rev().max_by_key(|&(_, count)| count).map(|(bits, _)| Color(bits.map(f64::from_bits)))
}
