//! Where an element stands, in coordinates that turn with a feature.
//!
//! A surface is made with its feature, so its own frame moves and turns with that. A face whose frame is used in this
//! way is a *ruler*. Planes make poor rulers, since the direction of their x axis is often taken from the world.

use brepalgo::FaceSurface;
use brepgraph::NodeId;
use geom::Surface;
use gp::{Direction, Frame3, Handedness, Point, Point3, Transform, Vector};
use serde::{Deserialize, Serialize};

use super::Build;
use crate::Descriptor;
use crate::descriptor::DEFAULT_TOLERANCE;

/// The place and the size of a whole.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Extent {
    pub(crate) centre: [f64; 3],
    /// As [`Descriptor::size`].
    pub(crate) size: f64,
    /// The length, the area or the volume.
    pub(crate) measure: f64,
}

impl Extent {
    pub(crate) fn in_frame(self, frame: &Frame3) -> Self {
        Self { centre: frame.coordinates(Point(self.centre)), ..self }
    }

    pub(crate) fn moved(self, motion: &Transform) -> Self {
        Self { centre: motion.apply(Point(self.centre)).0, ..self }
    }

    pub(crate) fn distance(self, other: Self) -> f64 {
        Point(self.centre).distance(Point(other.centre))
    }

    /// Whether the two are the same, to about one part in a million.
    pub(crate) fn coincides(self, other: Self) -> bool {
        let tolerance = DEFAULT_TOLERANCE * (1.0 + self.size);
        self.distance(other) <= tolerance
            && (self.size - other.size).abs() <= tolerance
            && (self.measure - other.measure).abs() <= DEFAULT_TOLERANCE * self.measure
    }

    /// Whether the two can have a point in common. A size is about a diameter.
    pub(crate) fn is_near(self, other: Self) -> bool {
        self.distance(other) < (self.size + other.size) / 2.0 || self.coincides(other)
    }
}

impl Build<'_> {
    /// The extent of a whole, where the model first places it.
    pub(crate) fn extent(self, whole: &[NodeId]) -> Extent {
        let parts: Vec<Descriptor> =
            whole.iter().filter_map(|&node| Descriptor::of_first_placement(self.graph, node)).collect();
        let total: f64 = parts.iter().map(|part| part.measure).sum();
        if parts.len() == 1 || total == 0.0 {
            return parts
                .first()
                .map(|part| Extent { centre: part.centre.0, size: part.size, measure: total })
                .unwrap_or_default();
        }
        let mut centre: Point3 = Point::ORIGIN;
        for part in &parts {
            centre = centre + part.centre.to_vector() * (part.measure / total);
        }
        // The square of a size is 12 times a variance, and variances add up about a common centre.
        let square = |part: &Descriptor| part.size.powi(2) + 12.0 * part.centre.distance(centre).powi(2);
        let size = parts.iter().map(|part| square(part) * part.measure / total).sum::<f64>().sqrt();
        Extent { centre: centre.0, size, measure: total }
    }

    /// The faces that say best which of its twins a whole is: the newest of its own curved faces, and a curved face
    /// around it that is newer still. Where nothing is curved, its newest face has to do.
    pub(crate) fn rulers(self, whole: &[NodeId]) -> Vec<NodeId> {
        let age = |&face: &NodeId| (self.steps(face).max(), self.names(face));
        let newest_curved =
            |faces: &[NodeId]| faces.iter().copied().filter(|&face| self.is_curved(face)).max_by_key(age);
        let own_faces = self.own_faces(whole[0]);
        let own = newest_curved(&own_faces);
        let is_newer = |&face: &NodeId| own.is_none_or(|own| self.steps(face).max() > self.steps(own).max());
        let around = newest_curved(&self.faces_around(whole)).filter(is_newer);
        if own.is_none() && around.is_none() {
            return own_faces.into_iter().max_by_key(age).into_iter().collect();
        }
        own.into_iter().chain(around).collect()
    }

    /// The frame of a face's surface, where the model first places it.
    pub(crate) fn frame(self, face: NodeId) -> Option<Frame3> {
        let shape = self.first_placement(face)?;
        let placed = FaceSurface::new(&shape)?;
        let surface = placed.surface().innermost();
        elementary_frame(surface).or_else(|| frame_at_start(surface))?.transformed(placed.transform()).ok()
    }
}

pub(crate) fn elementary_frame(surface: &Surface) -> Option<Frame3> {
    match surface {
        Surface::Plane(plane) => Some(*plane.frame()),
        Surface::Cylinder(cylinder) => Some(*cylinder.frame()),
        Surface::Cone(cone) => Some(*cone.frame()),
        Surface::Sphere(sphere) => Some(*sphere.frame()),
        Surface::Torus(torus) => Some(*torus.frame()),
        _ => None,
    }
}

/// A frame that is tangent to a surface near the start of its parameters, away from a pole that may be there.
fn frame_at_start(surface: &Surface) -> Option<Frame3> {
    const INSET: f64 = 0.1;
    let uv =
        surface.domain().map(|range| if range.is_bounded() { range.at(INSET) } else { range.clamp(0.0) });
    let [position, along_u, along_v] = surface.derivatives(Point(uv));
    let normal = Direction::new(along_u.cross(along_v)).ok()?;
    let origin = Point::ORIGIN + Vector(position.0);
    Frame3::new(origin, normal, Direction::new(along_u).ok()?, Handedness::Right).ok()
}
