//! Shapes in the making. A payload cannot change, so an edge must know all its faces before it is made.

use geom::Surface;
use gp::{Direction, Interval, Point2, Vector2};
use toploc::Location;
use topods::{Continuity, Edge, EdgeRepresentation, Face, Handle, Orientation, Seam, Shape, ShapeData};

use crate::edges::{bounded_edge, with_closed_flag};
use crate::error::Result;

/// The place of an edge in a [`Draft`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct EdgeIndex(usize);

pub(crate) type Use = (EdgeIndex, Orientation);

struct DraftEdge {
    data: Edge,
    range: Interval,
    vertices: [Shape; 2],
}

/// A face whose wires are as in the face used forward.
pub(crate) struct DraftFace {
    pub(crate) data: Face,
    pub(crate) wires: Vec<Vec<Use>>,
    pub(crate) orientation: Orientation,
}

#[derive(Default)]
pub(crate) struct Draft(Vec<DraftEdge>);

/// A straight line in a surface's parameters, which is at `origin + t · direction` at the edge's parameter t.
#[derive(Clone, Copy)]
pub(crate) struct Track {
    pub(crate) origin: Point2,
    pub(crate) direction: Vector2,
}

impl Draft {
    pub(crate) fn add(&mut self, data: Edge, range: Interval, vertices: [Shape; 2]) -> EdgeIndex {
        self.0.push(DraftEdge { data, range, vertices });
        EdgeIndex(self.0.len() - 1)
    }

    /// An edge along `curve`; without one, an edge that is a single point.
    pub(crate) fn add_curve(
        &mut self,
        curve: Option<geom::Curve>,
        range: Interval,
        vertices: [Shape; 2],
    ) -> EdgeIndex {
        let degenerate = curve.is_none();
        let representation = curve.map(|curve| EdgeRepresentation::Curve {
            curve: Handle::new(curve),
            location: Location::IDENTITY,
            range,
        });
        self.add(Edge { degenerate, ..Edge::new(Vec::from_iter(representation)) }, range, vertices)
    }

    pub(crate) fn extend(&mut self, edge: EdgeIndex, more: impl IntoIterator<Item = EdgeRepresentation>) {
        let list = &mut self.0[edge.0].data.representations;
        *list = std::mem::take(list).into_iter().chain(more).collect();
    }

    /// Says where a use of an edge runs on `surface`. A second use of the same edge makes it a seam.
    pub(crate) fn attach(
        &mut self,
        (edge, orientation): Use,
        surface: &Handle<Surface>,
        track: Track,
    ) -> Result<()> {
        let curve: Handle<geom2d::Curve> =
            Handle::new(geom2d::Line::new(track.origin, Direction::new(track.direction)?)?);
        let (surface, location, range) = (surface.clone(), Location::IDENTITY, self.0[edge.0].range);
        for representation in &mut self.0[edge.0].data.representations {
            if let EdgeRepresentation::CurveOnSurface { curve: first, surface: own, .. } = representation
                && *own == surface
            {
                let curves = if orientation == Orientation::Forward {
                    [curve, first.clone()]
                } else {
                    [first.clone(), curve]
                };
                *representation = EdgeRepresentation::Seam(Box::new(Seam {
                    curves,
                    continuity: Continuity::C0,
                    surface,
                    location,
                    range,
                }));
                return Ok(());
            }
        }
        self.extend(edge, [EdgeRepresentation::CurveOnSurface { curve, surface, location, range }]);
        Ok(())
    }

    pub(crate) fn finish(self, faces: Vec<DraftFace>) -> Result<Vec<Shape>> {
        let edges = self
            .0
            .into_iter()
            .map(|edge| bounded_edge(edge.data, edge.vertices.map(Some)))
            .collect::<Result<Vec<_>>>()?;
        let wire = |uses: Vec<Use>| {
            with_closed_flag(
                ShapeData::Wire,
                uses.into_iter().map(|(edge, orientation)| edges[edge.0].oriented(orientation)),
            )
        };
        let face = |DraftFace { data, wires, orientation }| {
            Ok(Shape::new(data, wires.into_iter().map(wire).collect::<Result<Vec<_>>>()?)?
                .oriented(orientation))
        };
        faces.into_iter().map(face).collect()
    }
}
