//! Solids that a moving face sweeps out.
//!
//! The face and its last position are the two caps. Each of its vertices traces a rail, and each of its edges a
//! wall. Below, t is an edge's parameter and s the progress of the motion, as a length or an angle.

mod motion;

use std::f64::consts::TAU;

use brepalgo::{EdgeCurve, edge_vertices, is_degenerate, vertex_point};
use geom::Surface;
use gp::{Axis, Direction, GeometryError, Interval, Point, Transform, Vector3, precision};
use topods::Orientation::{Forward, Reversed};
use topods::{EdgeRepresentation, Face, Handle, Orientation, Shape, ShapeData, ShapeKind};
use toptools::{ShapeMap, sub_shapes};

use self::motion::{Motion, Wall};
use crate::draft::{Draft, DraftFace, EdgeIndex, Track, Use};
use crate::edges::with_closed_flag;
use crate::error::{BuildError, Result, expect_kind, expect_size};
use crate::transform::Baker;

/// The solid that `face` sweeps out when it moves by `vector`, which must leave the face on one side.
#[doc(alias = "BRepPrimAPI_MakePrism", alias = "extrude")]
pub fn prism(face: &Shape, vector: Vector3) -> Result<Shape> {
    traced_prism(face, vector).map(|it| it.solid)
}

/// A swept solid, whose faces are its walls and then, unless it closes on itself, its first and its last cap.
#[derive(Debug)]
pub struct Swept {
    /// The solid.
    pub solid: Shape,
    /// For each wall, the place of its edge among the uses of edges in the face.
    pub walls: Vec<usize>,
}

/// A [`prism`], with where its walls come from.
pub fn traced_prism(face: &Shape, vector: Vector3) -> Result<Swept> {
    expect_size("the length of a prism", vector.length())?;
    sweep(face, Motion::Slide(Direction::new(vector)?), vector.length())
}

/// The solid that `face` sweeps out when it turns around `axis` by `angle` radians, up to 2π either way.
///
/// The face may touch the axis along edges or at vertices, but not cross it.
#[doc(alias = "BRepPrimAPI_MakeRevol", alias = "revolve")]
pub fn revolution(face: &Shape, axis: Axis<3>, angle: f64) -> Result<Shape> {
    traced_revolution(face, axis, angle).map(|it| it.solid)
}

/// A [`revolution`], with where its walls come from.
pub fn traced_revolution(face: &Shape, axis: Axis<3>, angle: f64) -> Result<Swept> {
    let allowed = angle.abs() > precision::PARAMETRIC && angle.abs() <= TAU + precision::PARAMETRIC;
    GeometryError::check_range("the angle", angle, allowed, "up to 2π either way, and not 0")?;
    let axis = Axis::new(axis.origin, if angle < 0.0 { -axis.direction } else { axis.direction });
    sweep(face, Motion::Turn(axis), if angle.abs() > TAU - precision::PARAMETRIC { TAU } else { angle.abs() })
}

/// One position of the face, with no locations and no geometry of other faces.
struct Cap {
    face: Shape,
    vertices: ShapeMap,
    edges: ShapeMap,
}

impl Cap {
    fn new(face: &Shape, by: Transform) -> Result<Self> {
        let face = Baker::for_one_face(by).bake(face)?;
        Ok(Self {
            vertices: sub_shapes(&face, ShapeKind::Vertex),
            edges: sub_shapes(&face, ShapeKind::Edge),
            face,
        })
    }
}

struct Sweep {
    motion: Motion,
    extent: f64,
    /// Whether the last position is the first, so that there are no caps.
    closes: bool,
    caps: [Cap; 2],
    draft: Draft,
    /// By vertex of the first cap: its two positions, and its rail unless it stands still.
    rails: Vec<([Shape; 2], Option<EdgeIndex>)>,
    /// By edge of the first cap: its two positions.
    rims: Vec<[EdgeIndex; 2]>,
}

fn sweep(face: &Shape, motion: Motion, extent: f64) -> Result<Swept> {
    expect_kind(face, ShapeKind::Face)?;
    let caps = [Cap::new(face, Transform::IDENTITY)?, Cap::new(face, motion.at(extent))?];
    motion.check_leaves(&caps[0].face)?;
    let closes = matches!(motion, Motion::Turn(_)) && extent == TAU;
    let mut sweep =
        Sweep { motion, extent, closes, caps, draft: Draft::default(), rails: Vec::new(), rims: Vec::new() };
    sweep.add_rails()?;
    sweep.add_rims()?;

    // After a full turn, each wire has swept a shell of its own.
    let (profile, mut faces, mut sizes) = (sweep.caps[0].face.clone(), Vec::new(), Vec::new());
    let (mut walls, mut places) = (Vec::new(), 0..);
    for wire in profile.children().filter(|child| child.kind() == ShapeKind::Wire) {
        let before = faces.len();
        for (edge, place) in
            wire.children().zip(&mut places).filter(|it| matches!(it.0.orientation(), Forward | Reversed))
        {
            faces.extend(sweep.wall(&edge)?.inspect(|_| walls.push(place)));
        }
        sizes.push(faces.len() - before);
    }
    if !closes {
        faces.extend([sweep.cap(0, profile.orientation().reverse()), sweep.cap(1, profile.orientation())]);
        sizes = vec![faces.len()];
    }
    let mut faces = sweep.draft.finish(faces)?.into_iter();
    let shells = sizes
        .into_iter()
        .map(|size| with_closed_flag(ShapeData::Shell, faces.by_ref().take(size).collect::<Vec<_>>()));
    let shells = shells.collect::<Result<Vec<_>>>()?;
    let inside_out = shells.iter().map(crate::solids::enclosed).sum::<Result<f64>>()? < 0.0;
    let outwards = |shell: Shape| match inside_out {
        true => with_closed_flag(ShapeData::Shell, shell.reversed().children()),
        false => Ok(shell),
    };
    let solid = Shape::new(ShapeData::Solid, shells.into_iter().map(outwards).collect::<Result<Vec<_>>>()?)?;
    Ok(Swept { solid, walls })
}

impl Sweep {
    fn add_rails(&mut self) -> Result<()> {
        for (start, end) in self.caps[0].vertices.iter().zip(self.caps[1].vertices.iter()) {
            let path = vertex_point(start)
                .map(|point| self.motion.path(point, start.data().tolerance().unwrap_or(0.0)))
                .transpose()?
                .flatten();
            let ends = [start.clone(), if self.closes || path.is_none() { start } else { end }.clone()];
            let rail = path
                .map(|path| self.draft.add_curve(Some(path), Interval::new(0.0, self.extent), ends.clone()));
            self.rails.push((ends, rail));
        }
        Ok(())
    }

    /// The rails at the start and the end of the range of an edge of the first cap.
    fn rails_of(&self, edge: &Shape) -> Result<[&([Shape; 2], Option<EdgeIndex>); 2]> {
        let [start, end] = edge_vertices(&edge.oriented(Forward))
            .map(|vertex| Some(&self.rails[self.caps[0].vertices.index_of(&vertex?)?]));
        start.zip(end).map(Into::into).ok_or(BuildError::Impossible("an edge of the face lacks a vertex"))
    }

    fn add_rims(&mut self) -> Result<()> {
        for (first, last) in self.caps[0].edges.iter().zip(self.caps[1].edges.iter()) {
            let Some(((curve, first_data), last_data)) =
                EdgeCurve::new(first).zip(first.as_edge()).zip(last.as_edge())
            else {
                return Err(BuildError::Impossible("an edge of the face has no curve"));
            };
            let vertices =
                self.rails_of(first).map(|rails| [0, 1].map(|cap| rails.map(|rail| rail.0[cap].clone())))?;
            let in_space = |it: &EdgeRepresentation| matches!(it, EdgeRepresentation::Curve { .. });
            let kept = first_data
                .representations
                .iter()
                .filter(|it| !self.closes || in_space(it))
                .cloned()
                .collect();
            let [at_start, at_end] = vertices;
            let start = self.draft.add(
                topods::Edge { representations: kept, ..*first_data },
                curve.range(),
                at_start,
            );
            let end = if self.closes {
                start
            } else if self.motion.stands_still(&curve) {
                self.draft
                    .extend(start, last_data.representations.iter().filter(|it| !in_space(it)).cloned());
                start
            } else {
                self.draft.add(last_data.clone(), curve.range(), at_end)
            };
            self.rims.push([start, end]);
        }
        Ok(())
    }

    fn rims_of(&self, edge: &Shape) -> [EdgeIndex; 2] {
        self.rims[self.caps[0].edges.index_of(edge).expect("the edge is one of the first cap's")]
    }

    fn cap(&self, which: usize, orientation: Orientation) -> DraftFace {
        let wires =
            self.caps[0].face.stored_children().iter().filter(|child| child.kind() == ShapeKind::Wire);
        let wires = wires.map(|wire| {
            wire.children().map(|edge| (self.rims_of(&edge)[which], edge.orientation())).collect()
        });
        DraftFace {
            data: self.caps[which].face.as_face().cloned().unwrap_or_default(),
            wires: wires.collect(),
            orientation,
        }
    }

    /// The face that a use of an edge sweeps out, if it moves at all.
    fn wall(&mut self, edge: &Shape) -> Result<Option<DraftFace>> {
        let Some(curve) =
            EdgeCurve::new(edge).filter(|curve| !is_degenerate(edge) && !self.motion.stands_still(curve))
        else {
            return Ok(None);
        };
        let in_space =
            curve.curve().ok_or(BuildError::Impossible("an edge of the face has no curve in space"))?;
        let (range, [first, last]) = (curve.range(), self.rims_of(edge));
        let Wall { surface, chart } = self.motion.wall(in_space, range)?;
        let surface: Handle<Surface> = Handle::new(surface);
        let [start, end] = self.rails_of(edge)?.map(|(vertices, rail)| (vertices.clone(), *rail));
        // Where a vertex stands still, a curved wall has a pole.
        let mut rail = |(vertices, rail): ([Shape; 2], Option<EdgeIndex>)| {
            rail.or_else(|| {
                chart.map(|_| self.draft.add_curve(None, Interval::new(0.0, self.extent), vertices))
            })
        };
        // Anticlockwise in (t, s), each side with the point that it would have at parameter 0.
        let sides = [
            (Some(first), Forward, [0.0, 0.0], 0),
            (rail(end), Forward, [range.last, 0.0], 1),
            (Some(last), Reversed, [0.0, self.extent], 0),
            (rail(start), Reversed, [range.first, 0.0], 1),
        ];
        let mirrored = chart.is_some_and(|chart| chart.axes[0].cross(chart.axes[1]) < 0.0);
        let mut wire: Vec<Use> = Vec::new();
        for (side, orientation, [t, s], along) in sides {
            let Some(side) = side.filter(|_| chart.is_some() || !self.closes || along == 1) else { continue };
            wire.push((side, if mirrored { orientation.reverse() } else { orientation }));
            if let Some(chart) = chart {
                let origin = Point((chart.origin + chart.axes[0] * t + chart.axes[1] * s).0);
                self.draft.attach(
                    wire[wire.len() - 1],
                    &surface,
                    Track { origin, direction: chart.axes[along] },
                )?;
            }
        }
        if mirrored {
            wire.reverse();
        }
        // A flat ring needs no seam: its two circles are two wires.
        let wires = if chart.is_none() && self.closes {
            wire.into_iter().map(|circle| vec![circle]).collect()
        } else {
            vec![wire]
        };
        let orientation = if mirrored { edge.orientation().reverse() } else { edge.orientation() };
        Ok(Some(DraftFace { data: Face::new(surface), wires, orientation }))
    }
}
