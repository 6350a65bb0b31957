//! The triangles and lines of one solid, shell or set of loose faces, in its own coordinates.

use std::ops::Range;

use brepalgo::FaceSurface;
use brepgraph::Color;
use brepmesh::ShapeMeshes;
use gp::{BoundingBox, Point3, Vector, Vector3};
use poly::{Triangulation, TriangulationView};
use topods::{Orientation, Shape, ShapeKind};
use toptools::ShapeMap;

/// The light grey of what has no colour, as red, green, blue and opacity.
pub(crate) const DEFAULT_COLOR: [f64; 4] = [0.8, 0.8, 0.8, 1.0];

/// A face, or an edge that is on no face, placed as in its body.
pub(crate) struct Member {
    pub(crate) shape: Shape,
    pub(crate) color: Option<Color>,
}

/// The points and triangles of one member. An edge has no triangles.
pub(crate) struct Patch {
    pub(crate) shape: Shape,
    pub(crate) color: Option<Color>,
    pub(crate) points: Range<usize>,
    pub(crate) triangles: Range<usize>,
}

/// An edge, as indices of the body's points.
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
    /// That of its one face, if that has a name.
    pub(crate) name: Option<String>,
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

/// The square of a shorter vector's length is near the least double, so its direction has few digits left.
const SHORTEST_DIRECTION: f64 = 1e-150;

/// The normal of a point that has none.
const UP: [f32; 3] = [0.0, 0.0, 1.0];

/// A stored normal is a unit vector, or zero for none. This length lies midway.
const SHORTEST_STORED_NORMAL: f64 = 0.5;

/// A normal is taken to be stored reversed if it is over 120° from that of the triangles round it. This is the cosine.
const REVERSED_COSINE: f64 = -0.5;

/// The direction of `vector` in single precision, if it has one.
pub(crate) fn unit(vector: Vector3) -> Option<[f32; 3]> {
    let length = vector.length();
    (length > SHORTEST_DIRECTION && length.is_finite()).then(|| (vector / length).0.map(|part| part as f32))
}

/// The normals of a face's mesh: the stored ones, else the surface's, else the means over the triangles.
fn node_normals(face: &Shape, mesh: &TriangulationView) -> Vec<Vector3> {
    let mut normals = vec![Vector::ZERO; mesh.nodes.len()];
    for corners in mesh.triangles.iter() {
        let [a, b, c] = corners.map(|node| mesh.nodes[node as usize]);
        for node in corners {
            normals[node as usize] += (b - a).cross(c - a);
        }
    }
    let unplaced = face.used_at(Default::default(), Orientation::Forward);
    let surface = FaceSurface::new(&unplaced);
    for (node, normal) in normals.iter_mut().enumerate() {
        let mean = *normal;
        let stored = mesh.normals.map(|all| Vector(all[node].map(f64::from)));
        let stored = stored.filter(|stored| stored.length() > SHORTEST_STORED_NORMAL);
        if let Some(exact) = stored.or_else(|| Some(*surface?.normal(mesh.uvs?[node])?)) {
            // Some programs store them for the face as it is used.
            let is_reversed = exact.dot(mean) < REVERSED_COSINE * mean.length();
            *normal = if is_reversed { -exact } else { exact };
        }
    }
    normals
}

/// The triangles of a face's mesh, anticlockwise from outside once the face is placed.
fn outward_triangles<'a>(
    face: &Shape,
    mesh: &TriangulationView<'a>,
) -> impl Iterator<Item = [u32; 3]> + use<'a> {
    let is_flipped = (face.orientation() == Orientation::Reversed) != face.location().transform().is_mirror();
    mesh.triangles.iter().map(move |[a, b, c]| if is_flipped { [a, c, b] } else { [a, b, c] })
}

impl Body {
    pub(crate) fn new(members: Vec<Member>, meshes: &ShapeMeshes) -> Self {
        let mut body = Self::with_room_for(&members, meshes);
        let mut drawn_edges = ShapeMap::new();
        for Member { shape, color } in members {
            let first_point = body.points.len();
            let first_triangle = body.triangles.len();
            match meshes.face(&shape).map(Triangulation::view) {
                Some(mesh) if FaceSurface::new(&shape).is_none() && mesh.normals.is_none() => {
                    body.add_facets(&shape, &mesh)
                }
                Some(mesh) => {
                    body.add_edges_of(&shape, mesh.nodes.len(), meshes, &mut drawn_edges);
                    body.add_smooth_face(&shape, &mesh);
                }
                None => body.add_free_edge(&shape, meshes),
            }
            let points = first_point..body.points.len();
            let triangles = first_triangle..body.triangles.len();
            let bounds = BoundingBox::from_iter(body.points[points.clone()].iter().copied());
            body.bounds = body.bounds.union(&bounds);
            body.largest_patch = body.largest_patch.max(bounds.diagonal());
            if !points.is_empty() {
                body.patches.push(Patch { shape, color, points, triangles });
            }
        }
        body.lines.shrink_to_fit();
        body
    }

    /// Arrays that grow by doubling would hold up to twice the memory.
    fn with_room_for(members: &[Member], meshes: &ShapeMeshes) -> Self {
        let mut point_count = 0;
        let mut triangle_count = 0;
        for mesh in members.iter().filter_map(|member| meshes.face(&member.shape)) {
            point_count += mesh.view().nodes.len();
            triangle_count += mesh.view().triangles.len();
        }
        Self {
            points: Vec::with_capacity(point_count),
            normals: Vec::with_capacity(point_count),
            triangles: Vec::with_capacity(triangle_count),
            patches: Vec::with_capacity(members.len()),
            ..Self::default()
        }
    }

    /// Nothing says where a mesh with no surface and no normals is smooth, so each of its triangles is flat.
    fn add_facets(&mut self, face: &Shape, mesh: &TriangulationView) {
        let placement = face.location().transform();
        for corners in outward_triangles(face, mesh) {
            let [a, b, c] = corners.map(|node| placement.apply(mesh.nodes[node as usize]));
            let first = self.points.len() as u32;
            self.points.extend([a, b, c]);
            self.normals.extend([unit((b - a).cross(c - a)).unwrap_or(UP); 3]);
            self.triangles.push([first, first + 1, first + 2]);
        }
    }

    fn add_smooth_face(&mut self, face: &Shape, mesh: &TriangulationView) {
        let placement = face.location().transform();
        let first = self.points.len() as u32;
        self.points.extend(mesh.nodes.iter().map(|&node| placement.apply(node)));
        for normal in node_normals(face, mesh) {
            let outward = if face.orientation() == Orientation::Reversed { -normal } else { normal };
            self.normals.push(unit(placement.apply_to_vector(outward)).unwrap_or(UP));
        }
        self.triangles.extend(outward_triangles(face, mesh).map(|corners| corners.map(|node| first + node)));
    }

    /// Adds a line for each edge of `face` that has none yet. The face's `node_count` points must be added next.
    fn add_edges_of(
        &mut self,
        face: &Shape,
        node_count: usize,
        meshes: &ShapeMeshes,
        drawn_edges: &mut ShapeMap,
    ) {
        let first = self.points.len() as u32;
        for edge in face.explore(ShapeKind::Edge).filter(|edge| !brepalgo::is_degenerate(edge)) {
            let Some(polygon) = meshes.edge_on_face(&edge, face) else { continue };
            if polygon.nodes().iter().any(|&node| node as usize >= node_count) {
                continue;
            }
            let (_, is_new) = drawn_edges.insert(edge.clone());
            if is_new {
                let points = polygon.nodes().iter().map(|node| first + node).collect();
                let is_seam = brepalgo::is_seam(&edge, face);
                self.lines.push(Line { edge, points, is_free: false, is_seam });
            }
        }
    }

    fn add_free_edge(&mut self, edge: &Shape, meshes: &ShapeMeshes) {
        let Some((polygon, location)) = meshes.free_edge(edge) else { return };
        let placement = (edge.location() * location).transform();
        let points = (self.points.len() as u32..).take(polygon.nodes().len()).collect();
        self.lines.push(Line { edge: edge.clone(), points, is_free: true, is_seam: false });
        self.points.extend(polygon.nodes().iter().map(|&node| placement.apply(node)));
        self.normals.resize(self.points.len(), UP);
    }

    pub(crate) fn free_lines(&self) -> impl Iterator<Item = &Line> {
        self.lines.iter().filter(|line| line.is_free)
    }
}
