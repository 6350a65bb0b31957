//! A parallel projection that fits the scenes to the frame.

use gp::{BoundingBox, Direction3, Point, Point3, Vector, Vector3};
use rayon::prelude::*;

use super::panel::Panel;

/// The share of the frame that the model takes.
const FILL: f64 = 0.92;

/// A view within this angle of the Z axis, in radians, is taken to be along it.
const VERTICAL_ANGLE: f64 = 1e-6;

/// A model counts as at least this share of its diagonal wide and high, and at least this large. So the scale is finite
/// for a line that is seen end on, and for a point.
const MIN_EXTENT_SHARE: f64 = 1e-6;
const MIN_EXTENT: f64 = 1e-100;

pub(super) struct Camera {
    /// To the right, down, and away from the viewer.
    axes: [Vector3; 3],
    centre: Point3,
    scale: f64,
    /// In samples.
    pub(super) size: [usize; 2],
}

impl Camera {
    pub(super) fn fitted(view: Direction3, panels: &[Panel], size: [usize; 2]) -> Self {
        let level = Vector([0.0, 0.0, 1.0]).cross(*view);
        let right =
            if level.length() < VERTICAL_ANGLE { Vector([1.0, 0.0, 0.0]) } else { level / level.length() };
        let axes = [right, right.cross(*view), -*view];
        let placed = Vec::from_iter(panels.iter().flat_map(|panel| panel.scene.placed()));
        let bounds = placed.par_iter().map(|(instance, body)| {
            let placement = instance.world.transform();
            BoundingBox::from_iter(
                body.points
                    .iter()
                    .map(|&point| Point(axes.map(|axis| axis.dot(placement.apply(point).to_vector())))),
            )
        });
        let bounds = bounds.reduce(|| BoundingBox::EMPTY, |a, b| a.union(&b));
        let (centre, extent) = if bounds.is_empty() {
            (Point::ORIGIN, Vector([1.0; 3]))
        } else {
            (bounds.min + (bounds.max - bounds.min) / 2.0, bounds.max - bounds.min)
        };
        let scale = [0, 1].map(|axis| {
            FILL * size[axis] as f64 / extent[axis].max(MIN_EXTENT_SHARE * extent.length()).max(MIN_EXTENT)
        });
        Self { axes, centre, scale: scale[0].min(scale[1]), size }
    }

    /// A direction in the camera's axes.
    pub(super) fn turn(&self, vector: Vector3) -> [f32; 3] {
        self.axes.map(|axis| axis.dot(vector) as f32)
    }

    /// The column, the row and the depth, all in samples.
    pub(super) fn project(&self, point: Point3) -> [f32; 3] {
        let middle = [self.size[0] as f64 / 2.0, self.size[1] as f64 / 2.0, 0.0];
        [0, 1, 2].map(|axis| {
            ((self.axes[axis].dot(point.to_vector()) - self.centre[axis]) * self.scale + middle[axis]) as f32
        })
    }
}
