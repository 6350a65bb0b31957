//! A parallel projection that fits the scenes to the frame.

use gp::{BoundingBox, Direction3, Point, Point3, Vector, Vector3};
use rayon::prelude::*;

use super::panel::Panel;

/// The share of the frame that the model takes.
pub(super) const FILL: f64 = 0.92;

/// A view within this angle of the Z axis, in radians, is taken to be along it.
const VERTICAL_ANGLE: f64 = 1e-6;

/// A model counts as at least this share of its diagonal wide and high, and at least this large. So the scale is finite
/// for a line that is seen end on, and for a point.
const MIN_EXTENT_SHARE: f64 = 1e-6;
const MIN_EXTENT: f64 = 1e-100;

/// To the right, down, and away from the viewer.
#[derive(Clone, Copy)]
pub(super) struct Axes([Vector3; 3]);

impl Axes {
    pub(super) fn new(view: Direction3) -> Self {
        let level = Vector([0.0, 0.0, 1.0]).cross(*view);
        let right =
            if level.length() < VERTICAL_ANGLE { Vector([1.0, 0.0, 0.0]) } else { level / level.length() };
        Self([right, right.cross(*view), -*view])
    }

    fn coordinates(&self, point: Point3) -> Point3 {
        Point(self.0.map(|axis| axis.dot(point.to_vector())))
    }

    /// The box of what `panel` shows, along these axes.
    pub(super) fn bounds(&self, panel: &Panel) -> BoundingBox<3> {
        let placed = Vec::from_iter(panel.scene.placed());
        let bodies = placed.par_iter().map(|(instance, body)| {
            let placement = instance.world.transform();
            BoundingBox::from_iter(body.points.iter().map(|&point| self.coordinates(placement.apply(point))))
        });
        let vertices = BoundingBox::from_iter(panel.points.iter().map(|&(point, _)| self.coordinates(point)));
        bodies.reduce(|| BoundingBox::EMPTY, |a, b| a.union(&b)).union(&vertices)
    }
}

/// The width and the height of `bounds`, which are never 0.
pub(super) fn extent(bounds: &BoundingBox<3>) -> [f64; 2] {
    let sides = if bounds.is_empty() { Vector([1.0; 3]) } else { bounds.max - bounds.min };
    [0, 1].map(|axis| sides[axis].max(MIN_EXTENT_SHARE * sides.length()).max(MIN_EXTENT))
}

/// The scale at which `extent` fills a frame of `size`.
pub(super) fn fitting_scale(extent: [f64; 2], size: [usize; 2]) -> f64 {
    let [across, down] = [0, 1].map(|axis| FILL * size[axis] as f64 / extent[axis]);
    across.min(down)
}

pub(super) struct Camera {
    axes: Axes,
    centre: Point3,
    scale: f64,
    /// In samples.
    pub(super) size: [usize; 2],
}

impl Camera {
    /// It looks at the middle of `bounds`, and has the scale at which `extent` fills the frame.
    pub(super) fn new(axes: Axes, bounds: &BoundingBox<3>, extent: [f64; 2], size: [usize; 2]) -> Self {
        let centre =
            if bounds.is_empty() { Point::ORIGIN } else { bounds.min + (bounds.max - bounds.min) / 2.0 };
        Self { axes, centre, scale: fitting_scale(extent, size), size }
    }

    /// A direction in the camera's axes.
    pub(super) fn turn(&self, vector: Vector3) -> [f32; 3] {
        self.axes.0.map(|axis| axis.dot(vector) as f32)
    }

    /// The column, the row and the depth, all in samples.
    pub(super) fn project(&self, point: Point3) -> [f32; 3] {
        let middle = [self.size[0] as f64 / 2.0, self.size[1] as f64 / 2.0, 0.0];
        let offset = self.axes.coordinates(point) - self.centre;
        [0, 1, 2].map(|axis| (offset[axis] * self.scale + middle[axis]) as f32)
    }
}
