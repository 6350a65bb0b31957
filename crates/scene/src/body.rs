//! The triangles and lines of one solid, shell or set of loose faces, in its own coordinates.

use std::ops::Range;

use brepalgo::FaceSurface;
use brepgraph::Color;
use gp::{BoundingBox, Point3, Vector, Vector3};
use poly::TriangulationView;
use topods::{EdgeRepresentation, Orientation, Shape, ShapeKind};

/// One face, or one edge that is on no face.
pub(crate) struct Patch {
    pub(crate) shape: Shape,
    pub(crate) color: Option<Color>,
    pub(crate) points: Range<usize>,
    pub(crate) triangles: Range<usize>,
}

pub(crate) struct Line {
    pub(crate) edge: Shape,
    pub(crate) points: Vec<u32>,
    /// Whether it is on no face.
    pub(crate) is_free: bool,
    /// A seam is no line of the part.
    pub(crate) is_seam: bool,
}

#[derive(Default)]
pub(crate) struct Body {
    pub(crate) points: Vec<Point3>,
    /// Unit vectors, one for each point, that point out of the material.
    pub(crate) normals: Vec<[f32; 3]>,
    /// Anticlockwise from outside.
    pub(crate) triangles: Vec<[u32; 3]>,
    pub(crate) patches: Vec<Patch>,
    pub(crate) lines: Vec<Line>,
    pub(crate) bounds: BoundingBox<3>,
    /// The diagonal of the largest patch's box.
    pub(crate) largest_patch: f64,
    /// What glTF stores the points relative to. The bodies of one part share it, so that they still meet exactly.
    pub(crate) origin: Vector3,
}

pub(crate) fn unit(vector: Vector3) -> Option<[f32; 3]> {
    let length = vector.length();
    (length > 1e-150 && length.is_finite()).then(|| (vector / length).0.map(|part| part as f32))
}

const UP: [f32; 3] = [0.0, 0.0, 1.0];

/// The normals of a face's mesh: the stored ones, else the surface's, else the means over the triangles.
fn normals(face: &Shape, mesh: &TriangulationView) -> Vec<Vector3> {
    let mut means = vec![Vector::ZERO; mesh.nodes.len()];
    for corners in mesh.triangles.iter() {
        let [a, b, c] = corners.map(|node| mesh.nodes[node as usize]);
        corners.into_iter().for_each(|node| means[node as usize] += (b - a).cross(c - a));
    }
    let bare = face.used_at(Default::default(), Orientation::Forward);
    let (surface, nodes) = (FaceSurface::new(&bare), means.into_iter().enumerate());
    let choose = |(at, mean): (usize, Vector3)| {
        let stored = mesh.normals.map(|all| Vector(all[at].map(f64::from))).filter(|it| it.length() > 0.5);
        let exact = stored.or_else(|| Some(*surface?.normal(mesh.uvs?[at])?));
        // Some programs store them for the face as it is used.
        exact.map_or(mean, |it| if it.dot(mean) < -0.5 * mean.length() { -it } else { it })
    };
    nodes.map(choose).collect()
}

impl Body {
    /// `members` are faces and free edges, placed as in the body.
    pub(crate) fn new(members: Vec<(Shape, Option<Color>)>) -> Self {
        let (mut body, mut drawn) = (Self::default(), toptools::ShapeMap::new());
        for (shape, color) in members {
            let (points, triangles) = (body.points.len(), body.triangles.len());
            if shape.kind() == ShapeKind::Face {
                body.add_face(&shape, &mut drawn)
            } else {
                body.add_edge(&shape)
            };
            let (points, triangles) = (points..body.points.len(), triangles..body.triangles.len());
            let bounds = BoundingBox::from_iter(body.points[points.clone()].iter().copied());
            body.bounds = body.bounds.union(&bounds);
            body.largest_patch = body.largest_patch.max(bounds.diagonal());
            body.patches.extend((!points.is_empty()).then_some(Patch { shape, color, points, triangles }));
        }
        body
    }

    fn add_face(&mut self, face: &Shape, drawn: &mut toptools::ShapeMap) -> Option<()> {
        let (mesh, by) = (face.as_face()?.triangulation.as_ref()?.view(), face.location().transform());
        let (first, is_reversed) = (self.points.len() as u32, face.orientation() == Orientation::Reversed);
        let turned = |[a, b, c]: [u32; 3]| if is_reversed != by.is_mirror() { [a, c, b] } else { [a, b, c] };
        if FaceSurface::new(face).is_none() && mesh.normals.is_none() {
            // Nothing says where such a mesh is smooth, so each triangle is flat.
            for corners in mesh.triangles.iter().map(turned) {
                let ([a, b, c], next) =
                    (corners.map(|node| by.apply(mesh.nodes[node as usize])), self.points.len() as u32);
                self.points.extend([a, b, c]);
                self.normals.extend([unit((b - a).cross(c - a)).unwrap_or(UP); 3]);
                self.triangles.push([next, next + 1, next + 2]);
            }
            return Some(());
        }
        let outwards = |normal: Vector3| {
            unit(by.apply_to_vector(if is_reversed { -normal } else { normal })).unwrap_or(UP)
        };
        self.points.extend(mesh.nodes.iter().map(|&node| by.apply(node)));
        self.normals.extend(normals(face, &mesh).into_iter().map(outwards));
        self.triangles.extend(mesh.triangles.iter().map(|corners| turned(corners).map(|node| first + node)));
        for edge in face.explore(ShapeKind::Edge).filter(|edge| !brepalgo::is_degenerate(edge)) {
            let nodes = brepmesh::polygon_on_mesh(&edge, face).map(|it| it.nodes());
            if let Some(nodes) = nodes.filter(|all| {
                all.iter().all(|&node| (node as usize) < mesh.nodes.len()) && drawn.insert(edge.clone()).1
            }) {
                let (points, is_seam) =
                    (nodes.iter().map(|node| first + node).collect(), brepalgo::is_seam(&edge, face));
                self.lines.push(Line { edge, points, is_free: false, is_seam });
            }
        }
        Some(())
    }

    fn add_edge(&mut self, edge: &Shape) -> Option<()> {
        let (nodes, by) = edge.as_edge()?.representations.iter().find_map(|it| match it {
            EdgeRepresentation::Polygon { polygon, location } if polygon.nodes().len() > 1 => {
                Some((polygon.nodes(), (edge.location() * location).transform()))
            }
            _ => None,
        })?;
        let points = (self.points.len() as u32..).take(nodes.len()).collect();
        self.lines.push(Line { edge: edge.clone(), points, is_free: true, is_seam: false });
        self.points.extend(nodes.iter().map(|&node| by.apply(node)));
        self.normals.resize(self.points.len(), UP);
        Some(())
    }

    pub(crate) fn free_lines(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| line.is_free)
    }
}
