//! What one part of a picture shows.

use brepgraph::Color;
use topods::{Shape, ShapeKind};
use toptools::{ShapeDataMap, sub_shapes};

use crate::scene::Scene;

/// How a face or an edge stands out.
#[derive(Clone, Copy, Debug)]
pub(super) struct Mark {
    pub(super) color: Color,
    /// Whether it shows faintly where it is hidden.
    pub(super) shows_through: bool,
}

/// A scene, and what is to stand out in it.
#[derive(Debug)]
pub struct Panel<'a> {
    pub(super) scene: &'a Scene,
    pub(super) marks: ShapeDataMap<Mark>,
    /// The vertices that stand out.
    pub(super) points: Vec<(gp::Point3, Color)>,
    pub(super) is_plain: bool,
}

impl<'a> Panel<'a> {
    /// The colour of a face that has none, and of all unmarked faces in a [`plain`](Self::plain) panel.
    pub const PLAIN_COLOR: Color = Color([0.74, 0.78, 0.83, 1.0]);

    /// The scene as it is.
    pub fn new(scene: &'a Scene) -> Self {
        Self { scene, marks: ShapeDataMap::new(), points: Vec::new(), is_plain: false }
    }

    /// The scene without its own colours.
    pub fn plain(scene: &'a Scene) -> Self {
        Self { is_plain: true, ..Self::new(scene) }
    }

    /// Colours `element`, which is placed as in the shape of the scene's graph.
    pub fn tint(&mut self, element: &Shape, color: Color) {
        self.mark(element, color, false);
    }

    /// Colours `element`, and lets it show faintly where it is hidden.
    pub fn highlight(&mut self, element: &Shape, color: Color) {
        self.mark(element, color, true);
    }

    fn mark(&mut self, element: &Shape, color: Color, shows_through: bool) {
        let mut parts = sub_shapes(element, ShapeKind::Face);
        if parts.is_empty() {
            parts = sub_shapes(element, ShapeKind::Edge);
        }
        for part in parts.iter() {
            self.marks.insert(part.clone(), Mark { color, shows_through });
        }
        if let Some(point) = brepalgo::vertex_point(element) {
            self.points.push((point, color));
        }
    }
}
