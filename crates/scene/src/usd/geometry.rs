//! The faces of a part as one mesh, and its free edges as curves.

use std::io;
use std::ops::Range;

use gp::{BoundingBox, Point3, Transform, Vector3};
use indexmap::IndexMap;

use super::text::{Names, Quoted, Tuple};
use super::{BINDING_SCHEMA, Stage};
use crate::body::{Body, Patch};
use crate::paint::Paint;

pub(super) const MESH: &str = "Mesh";
pub(super) const CURVES: &str = "Edges";

/// USD has no hairlines, so a curve is this share of its part's size wide: a pixel, when the part fills a window.
const CURVE_WIDTH_SHARE: f64 = 1e-3;

/// Each face of `bodies` with its body.
fn faces(bodies: &[Body]) -> impl Iterator<Item = (&Body, &Patch)> + Clone {
    let patches = bodies.iter().flat_map(|body| body.patches.iter().map(move |patch| (body, patch)));
    patches.filter(|(_, patch)| !patch.triangles.is_empty())
}

fn single(point: Point3, origin: Vector3) -> Tuple<f32, 3> {
    Tuple((point - origin).0.map(|coordinate| coordinate as f32))
}

impl Stage<'_> {
    /// Writes the prims of a part into the open one.
    pub(super) fn geometry(&mut self, bodies: &[Body]) -> io::Result<()> {
        if faces(bodies).next().is_some() {
            self.mesh(bodies)?;
        }
        // The free edges of each colour.
        let mut curves: IndexMap<Paint, Vec<&[Point3]>> = IndexMap::new();
        for body in bodies {
            for patch in
                body.patches.iter().filter(|patch| patch.triangles.is_empty() && patch.points.len() > 1)
            {
                curves.entry(Paint::new(patch.color)).or_default().push(&body.points[patch.points.clone()]);
            }
        }
        if curves.is_empty() {
            return Ok(());
        }
        let size = bodies.iter().fold(BoundingBox::EMPTY, |all, body| all.union(&body.bounds)).diagonal();
        self.layer.open("def Scope", CURVES, &[])?;
        let mut names = Names::default();
        for (paint, lines) in curves {
            self.curves(
                &names.unique("", "Curves"),
                paint,
                &lines,
                bodies[0].origin,
                CURVE_WIDTH_SHARE * size,
            )?;
        }
        self.layer.close()
    }

    /// The points, their box, and the `origin` that they are stored about. The box has a `margin` all round.
    fn points(
        &mut self,
        points: impl Iterator<Item = Point3> + Clone,
        origin: Vector3,
        margin: f64,
    ) -> io::Result<()> {
        let (bounds, margin) = (BoundingBox::from_iter(points.clone()), gp::Vector([margin; 3]));
        let corners = [bounds.min - margin, bounds.max + margin].map(|corner| single(corner, origin));
        self.layer.array("float3[] extent", corners, "")?;
        self.layer.array("point3f[] points", points.map(|point| single(point, origin)), "")?;
        self.place(&Transform::translation(origin))
    }

    fn mesh(&mut self, bodies: &[Body]) -> io::Result<()> {
        self.layer.open("def Mesh", MESH, &[])?;
        self.layer.line(format_args!("uniform bool doubleSided = true"))?;
        self.layer.line(format_args!("uniform token subdivisionScheme = \"none\""))?;
        let points = faces(bodies).flat_map(|(body, patch)| &body.points[patch.points.clone()]);
        self.points(points.copied(), bodies[0].origin, 0.0)?;
        let normals = faces(bodies).flat_map(|(body, patch)| &body.normals[patch.points.clone()]);
        self.layer.array(
            "normal3f[] normals",
            normals.copied().map(Tuple),
            " (interpolation = \"vertex\")",
        )?;

        let mut corners = Vec::new();
        let mut point_count = 0;
        let mut by_paint: IndexMap<Paint, Vec<Range<usize>>> = IndexMap::new();
        let mut named = Vec::new();
        for (body, patch) in faces(bodies) {
            let first_triangle = corners.len() / 3;
            let own = body.triangles[patch.triangles.clone()].as_flattened();
            corners.extend(own.iter().map(|&point| point as usize - patch.points.start + point_count));
            point_count += patch.points.len();
            let triangles = first_triangle..corners.len() / 3;
            if patch.color.is_some() {
                by_paint.entry(Paint::new(patch.color)).or_default().push(triangles.clone());
            }
            if let Some(name) = &body.name {
                named.push((name, triangles));
            }
        }
        self.layer.array("int[] faceVertexCounts", std::iter::repeat_n(3, corners.len() / 3), "")?;
        self.layer.array("int[] faceVertexIndices", corners, "")?;

        if !by_paint.is_empty() {
            self.layer.line(format_args!(
                "uniform token subsetFamily:materialBind:familyType = \"nonOverlapping\""
            ))?;
        }
        let mut names = Names::default();
        for (name, triangles) in named {
            self.layer.open(
                "def GeomSubset",
                &names.unique(name, "Face"),
                &[format!("displayName = {}", Quoted(name))],
            )?;
            self.subset("faces", triangles)?;
        }
        for (paint, triangles) in by_paint {
            self.layer.open("def GeomSubset", &names.unique("", "Colored"), &[BINDING_SCHEMA.to_owned()])?;
            self.bind(paint)?;
            self.subset("materialBind", triangles.into_iter().flatten())?;
        }
        self.layer.close()
    }

    /// Fills and closes the open subset.
    fn subset(&mut self, family: &str, triangles: impl IntoIterator<Item = usize>) -> io::Result<()> {
        self.layer.line(format_args!("uniform token elementType = \"face\""))?;
        self.layer.line(format_args!("uniform token familyName = \"{family}\""))?;
        self.layer.array("int[] indices", triangles, "")?;
        self.layer.close()
    }

    fn curves(
        &mut self,
        name: &str,
        paint: Paint,
        lines: &[&[Point3]],
        origin: Vector3,
        width: f64,
    ) -> io::Result<()> {
        let is_coloured = paint.color().is_some();
        let metadata = if is_coloured { vec![BINDING_SCHEMA.to_owned()] } else { Vec::new() };
        self.layer.open("def BasisCurves", name, &metadata)?;
        if is_coloured {
            self.bind(paint)?;
        }
        self.layer.line(format_args!("uniform token type = \"linear\""))?;
        self.layer.array("int[] curveVertexCounts", lines.iter().map(|line| line.len()), "")?;
        self.layer.array("float[] widths", [width as f32], " (interpolation = \"constant\")")?;
        self.points(lines.iter().copied().flatten().copied(), origin, width / 2.0)?;
        self.layer.close()
    }
}
