//! Making one edge of two that coincide.
//!
//! The kept edge needs a curve on the surface of the other's face, and all the curves of an edge must have the same
//! parameters. If the two edges have the same parameters already, that curve is shared as it is. Otherwise a new one is
//! fitted: each parameter of the kept edge is projected onto the merged edge, whose 2D curve gives the point there.

use brepalgo::EdgeCurve;
use gp::{Interval, Vector};
use topods::{Edge, EdgeRepresentation, Handle, Orientation, Vertex};

use super::pairs::EdgePair;
use super::{COARSE_INTERVALS, FINE_INTERVALS};
use crate::{Graph, GraphError, Result};

/// A point is looked for within this fraction of the range from where it is expected. It is over a half, to allow for
/// uneven speeds, and under 1, so that one end of a closed edge is not taken for the other.
const SEARCH_FRACTION: f64 = 0.6;
/// Parameters that differ by no more than this fraction of the range are the same.
const SAME_PARAMETER_FRACTION: f64 = 1e-9;
/// A fitted curve may be off in space by this fraction of the gap between the edges, or by this fraction of the linear
/// precision if that is more. Both are choices that leave it well inside the edge's tolerance.
const FIT_FRACTION_OF_GAP: f64 = 0.02;
const FIT_FRACTION_OF_PRECISION: f64 = 0.2;
/// The least speed that a surface is taken to have, so that nothing is divided by zero at a pole.
const MIN_SURFACE_SPEED: f64 = 1e-9;
/// The tolerance grows by the gap times this. The margin is for the fit, and for what lies between the samples.
const GAP_MARGIN: f64 = 1.1;

impl Graph {
    pub(super) fn merge_edges(&mut self, pair: EdgePair) -> Result<()> {
        let EdgePair { kept, merged, opposed, .. } = pair;
        let data = self.joined_edge(pair)?;
        for end in [Orientation::Forward, Orientation::Reversed] {
            let merged_end = if opposed { end.reverse() } else { end };
            if let (Some(kept_vertex), Some(merged_vertex)) =
                (self.end_vertex(kept, end), self.end_vertex(merged, merged_end))
            {
                self.merge_vertices(kept_vertex, merged_vertex)?;
            }
        }
        self.set_data(self.id(kept), data)?;
        self.record_modified(self.id(merged), &[self.id(kept)])?;
        self.redirect(merged, kept, opposed);
        Ok(())
    }

    /// An edge uses its first vertex forward, and its last reversed.
    fn end_vertex(&self, edge: u32, end: Orientation) -> Option<u32> {
        let mut references = self.child_refs(edge).map(|row| &self.refs[row]);
        Some(references.find(|reference| reference.orientation == end)?.child)
    }

    fn merge_vertices(&mut self, kept: u32, merged: u32) -> Result<()> {
        if kept == merged {
            return Ok(());
        }
        let vertex = |row: u32| self.nodes[row].source.as_ref()?.as_vertex().cloned();
        let (Some(own), Some(other)) = (vertex(kept), vertex(merged)) else { return Ok(()) };
        let tolerance = own.tolerance.max(other.tolerance + own.point.distance(other.point));
        self.set_data(self.id(kept), Vertex { tolerance, ..own })?;
        self.replace(self.id(merged), self.id(kept))
    }

    /// The data of the kept edge, with the curves that the merged one has on surfaces brought to its parameters.
    fn joined_edge(&self, pair: EdgePair) -> Result<Edge> {
        let parts = |row| self.edge_curve(row).zip(self.nodes[row].source.as_ref()?.as_edge());
        let (Some((kept, kept_data)), Some((merged, merged_data))) = (parts(pair.kept), parts(pair.merged))
        else {
            return Err(GraphError::Impossible("an edge has no curve"));
        };
        let map = ParameterMap { from: &kept, to: &merged, opposed: pair.opposed };
        let is_identity = map.is_identity();
        let gap = map.gap();

        let mut representations = kept_data.representations.to_vec();
        for representation in &merged_data.representations {
            let EdgeRepresentation::CurveOnSurface { curve, surface, location, .. } = representation else {
                continue;
            };
            let curve = if is_identity {
                curve.clone()
            } else {
                let [_, along_u, along_v] = surface.derivatives(curve.point(merged.range().at(0.5)));
                let surface_speed = along_u.length().max(along_v.length()).max(MIN_SURFACE_SPEED);
                let allowed_error =
                    (FIT_FRACTION_OF_PRECISION * gp::precision::LINEAR).max(FIT_FRACTION_OF_GAP * gap);
                let path = |parameter| map.point_and_derivative(curve, parameter);
                Handle::new(geom2d::Curve::following(&kept.samples(), allowed_error / surface_speed, path)?)
            };
            representations.push(EdgeRepresentation::CurveOnSurface {
                curve,
                surface: surface.clone(),
                location: location.clone(),
                range: kept.range(),
            });
        }
        let tolerance = kept_data.tolerance.max(merged_data.tolerance + GAP_MARGIN * gap);
        Ok(Edge { tolerance, representations: representations.into(), ..*kept_data })
    }
}

/// From the parameters of one edge to those of another that coincides with it.
struct ParameterMap<'a> {
    from: &'a EdgeCurve<'a>,
    to: &'a EdgeCurve<'a>,
    opposed: bool,
}

impl ParameterMap<'_> {
    fn apply(&self, parameter: f64) -> f64 {
        let Some(curve) = self.to.curve() else { return parameter };
        let (source, target) = (self.from.range(), self.to.range());
        let fraction = (parameter - source.first) / source.length();
        let expected = if self.opposed { 1.0 - fraction } else { fraction };
        let window = Interval::new(
            target.at((expected - SEARCH_FRACTION).max(0.0)),
            target.at((expected + SEARCH_FRACTION).min(1.0)),
        );
        curve
            .project_within(self.to.transform().inverse().apply(self.from.point(parameter)), window)
            .parameter
    }

    fn is_identity(&self) -> bool {
        let range = self.from.range();
        let stays = |parameter: f64| {
            (self.apply(parameter) - parameter).abs() <= SAME_PARAMETER_FRACTION * range.length()
        };
        range == self.to.range() && range.divide(COARSE_INTERVALS).all(stays)
    }

    /// How far corresponding points are apart at most.
    fn gap(&self) -> f64 {
        let distance = |parameter| self.from.point(parameter).distance(self.to.point(self.apply(parameter)));
        self.from.range().divide(FINE_INTERVALS).map(distance).fold(0.0, f64::max)
    }

    /// Evaluates `curve`, which has the parameters of the second edge, at a parameter of the first.
    fn point_and_derivative(&self, curve: &geom2d::Curve, parameter: f64) -> [Vector<2>; 2] {
        let mapped = self.apply(parameter);
        let [point, derivative] = curve.derivatives(mapped);
        let (from_velocity, to_velocity) = (self.from.velocity(parameter)[1], self.to.velocity(mapped)[1]);
        if to_velocity == Vector::ZERO {
            return [point, Vector::ZERO];
        }
        // By the chain rule. The map's own derivative is the ratio of the two velocities.
        [point, derivative * (from_velocity.dot(to_velocity) / to_velocity.length_squared())]
    }
}
