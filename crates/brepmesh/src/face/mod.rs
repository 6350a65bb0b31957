//! The mesh of one face, in its own coordinates.

mod grid;
mod outline;
mod refine;
mod sheet;

use std::sync::atomic::AtomicI64;

use brepalgo::{Boundary, FaceSurface};
use gp::{Point2, Point3, Vector, Vector3};
use poly::Triangulation;
use topods::Shape;

pub(crate) use self::grid::Grid;
use self::outline::Outline;
pub(crate) use self::outline::{Border, Segment, Side};
use self::sheet::Sheet;
use crate::options::Fineness;

#[derive(Clone, Copy)]
struct Node {
    uv: Point2,
    /// Where the mesh has it. On an edge, that can be off the surface by the tolerance.
    point: Point3,
    on_surface: Point3,
    /// A unit vector, or zero where the surface has no normal.
    normal: Vector3,
    /// The faces across the edges that it is on.
    beside: [u32; 2],
    /// Whether it is on a side that is one point in space.
    is_pole: bool,
}

const NOWHERE: u32 = u32::MAX;

impl Node {
    fn new(surface: &FaceSurface, uv: Point2) -> Self {
        let [position, by_u, by_v] = surface.derivatives(uv);
        let (point, across) = (gp::Point(position.0), by_u.cross(by_v));
        let normal = match across.length() {
            area if area > 1e-7 * by_u.length_squared().max(by_v.length_squared()) => across / area,
            _ => surface.normal(uv).map_or(Vector::ZERO, |it| *it),
        };
        Self { uv, point, on_surface: point, normal, beside: [NOWHERE; 2], is_pole: false }
    }
}

pub(crate) enum Fault {
    /// The outline crosses itself, and may not once a segment of each of these pairs is halved.
    Coarse(Vec<[Segment; 2]>),
    Failed(&'static str),
    OverBudget,
}

pub(crate) struct FaceMesh {
    pub(crate) triangulation: Triangulation,
    pub(crate) sides: Vec<Side>,
}

/// A face that is ready to be meshed.
pub(crate) struct Face<'a> {
    pub(crate) shape: &'a Shape,
    pub(crate) surface: FaceSurface<'a>,
    pub(crate) boundary: Boundary<'a>,
    pub(crate) grid: Grid,
    pub(crate) fineness: Fineness,
}

impl Face<'_> {
    /// `patience` is how many more times its edges may be refined. `budget` counts down the nodes that may be added.
    pub(crate) fn mesh<'b>(
        &self,
        borders: impl Fn(&Shape) -> Border<'b>,
        patience: u32,
        budget: &AtomicI64,
    ) -> Result<FaceMesh, Fault> {
        let mut outline = Outline::new(self, borders, budget)?;
        let mut sheet = Sheet::new(self, &mut outline, patience)?;
        if !self.grid.is_flat() {
            sheet.sow(self, &outline);
            sheet.refine(self, budget)?;
        }
        let (nodes, mut triangles) = sheet.finish();
        let has_area = |corners: &[u32; 3]| {
            (0..3).all(|at| nodes[corners[at] as usize].point != nodes[corners[(at + 1) % 3] as usize].point)
        };
        triangles.retain(has_area);
        if triangles.is_empty() {
            return Err(outline
                .too_coarse(patience)
                .unwrap_or(Fault::Failed("its boundary encloses nothing")));
        }
        let is_exact = self.grid.is_flat()
            && self.boundary.loops().iter().flat_map(|it| &it.curves).all(|it| it.0.is_straight());
        let points = Vec::from_iter(nodes.iter().map(|node| node.point));
        let triangulation =
            Triangulation::new(points, &triangles, if is_exact { 0.0 } else { self.fineness.linear })
                .and_then(|it| it.with_uvs(Some(nodes.iter().map(|node| node.uv).collect())))
                .and_then(|it| {
                    it.with_normals(Some(
                        nodes.iter().map(|node| node.normal.0.map(|part| part as f32)).collect(),
                    ))
                });
        let triangulation =
            triangulation.map_err(|_| Fault::Failed("its surface has points that are not finite"))?;
        Ok(FaceMesh { triangulation, sides: outline.sides })
    }
}
