//! Points, directions and measures of nodes, in their own coordinates.

use brepalgo::{Boundary, Containment, MassProperties};
use brepgraph::{Graph, Kind};
use gp::{Point, Vector};

use crate::adjacency::of_kind;
use crate::failure::found;
use crate::ffi::{Buffer, Char, MaybeOut, Out};
use crate::graph::Read;
use crate::ids::OdeNodeId;
use crate::progress::watched;
use crate::values::{OdeRange, OdeVec3, finite, point};

choices! {
    /// Where a point lies with respect to a face.
    OdeContainment of Containment {
        ODE_OUTSIDE = 0 => Containment::Outside,
        ODE_ON_BORDER = 1 => Containment::OnBorder,
        ODE_INSIDE = 2 => Containment::Inside,
    }
}

structs! {
    /// How much there is of something with a density of 1, and how it is spread.
    struct OdeMass {
        /// The length, the area or the volume.
        mass: f64,
        /// All zero if the mass is.
        centroid: OdeVec3,
        /// About the centroid.
        inertia: [[f64; 3]; 3],
    }
}

impl From<MassProperties> for OdeMass {
    fn from(properties: MassProperties) -> Self {
        Self {
            mass: properties.mass,
            centroid: properties.centroid.unwrap_or(Point::ORIGIN).into(),
            inertia: properties.inertia,
        }
    }
}

functions! {
    /// Where a vertex is.
    fn ode_vertex_point(graph: Read, vertex: OdeNodeId, at: Out<OdeVec3>) {
        at.set(graph.point(vertex)?)
    }
    /// The parameters of an edge.
    fn ode_edge_range(graph: Read, edge: OdeNodeId, range: Out<OdeRange>) {
        range.set(found(graph.curve(edge)?, "curve")?.range())
    }
    /// The point and the first derivative of an edge at a parameter.
    fn ode_edge_evaluate(graph: Read, edge: OdeNodeId, parameter: f64, at: MaybeOut<OdeVec3>, derivative: MaybeOut<OdeVec3>) {
        let [position, velocity] = found(graph.curve(edge)?, "curve")?.velocity(finite(parameter)?);
        at.set(position).and(derivative.set(velocity))
    }
    /// The parameters at which a walk along a coedge, with the face on its left, starts and ends.
    fn ode_coedge_travel(graph: Read, coedge: OdeNodeId, face: OdeNodeId, start: Out<f64>, end: Out<f64>) {
        let [first, last] = found(graph.curve_on_face(coedge, face)?, "curve on that face")?.travel();
        start.set(first).and(end.set(last))
    }
    /// Where a coedge is in the parameters of its face, and the first derivative of that.
    fn ode_coedge_evaluate(graph: Read, coedge: OdeNodeId, face: OdeNodeId, parameter: f64, uv: MaybeOut<OdeVec3>, derivative: MaybeOut<OdeVec3>) {
        let [position, velocity] = found(graph.curve_on_face(coedge, face)?, "curve on that face")?.derivatives(finite(parameter)?);
        uv.set(position).and(derivative.set(velocity))
    }
    /// The ranges of the parameters that a face reaches over.
    fn ode_face_ranges(graph: Read, face: OdeNodeId, u: Out<OdeRange>, v: Out<OdeRange>) {
        let ranges = found(brepalgo::uv_bounds(&graph.shape(of_kind(face, Kind::Face)?)?), "surface or boundary")?;
        u.set(ranges[0]).and(v.set(ranges[1]))
    }
    /// The point of a face, its derivatives, and its unit normal when it is used forward. That is 0 if it has none.
    fn ode_face_evaluate(graph: Read, face: OdeNodeId, u: f64, v: f64, at: MaybeOut<OdeVec3>, by_u: MaybeOut<OdeVec3>, by_v: MaybeOut<OdeVec3>, normal: MaybeOut<OdeVec3>) {
        let (surface, uv) = (found(graph.surface(face)?, "surface")?, Point([finite(u)?, finite(v)?]));
        [at, by_u, by_v].into_iter().zip(surface.derivatives::<3>(uv)).try_for_each(|(slot, value)| slot.set(value))?;
        normal.set(surface.normal(uv).map_or(Vector::ZERO, |direction| *direction))
    }
    /// The parameters of the point of a face's whole surface that is nearest to a point.
    fn ode_face_project(graph: Read, face: OdeNodeId, from: OdeVec3, uv: Out<OdeVec3>) {
        uv.set(found(graph.surface(face)?, "surface")?.project(point(from)))
    }
    /// Whether a point of the surface lies in the face. The tolerance is a distance in the parameters.
    fn ode_face_classify(graph: Read, face: OdeNodeId, u: f64, v: f64, tolerance: f64, answer: Out<OdeContainment>) {
        answer.set(Boundary::new(&graph.shape(of_kind(face, Kind::Face)?)?)?.classify(Point([finite(u)?, finite(v)?]), finite(tolerance)?))
    }
    /// The tight box around a node.
    fn ode_bounding_box(graph: Read, node: OdeNodeId, low: Out<OdeVec3>, high: Out<OdeVec3>) {
        let bounds = found(Some(graph.bounding_box(node)?).filter(|bounds| !bounds.is_empty()), "geometry")?;
        low.set(bounds.min).and(high.set(bounds.max))
    }
    /// The area of the faces of a node, and the volume that its closed shells enclose.
    fn ode_measure(graph: Read, node: OdeNodeId, area: MaybeOut<OdeMass>, volume: MaybeOut<OdeMass>) {
        let graph: &Graph = &graph;
        let measures = watched(|monitor| graph.measures_monitored(node, &monitor))?;
        area.set(measures.area).and(volume.set(measures.volume))
    }
    /// The length of the distinct edges of a node.
    fn ode_length(graph: Read, node: OdeNodeId, length: Out<OdeMass>) {
        length.set(brepalgo::length(&graph.shape(node)?, brepalgo::ACCURACY)?)
    }
    /// Where the topology and the geometry of a node disagree, one finding to a line. It is empty for a valid shape.
    fn ode_check(graph: Read, node: OdeNodeId, text[capacity]: Buffer<Char>, size: Out<usize>) {
        let shape = graph.shape(node)?;
        let findings = watched(|monitor| brepalgo::check_monitored(&shape, &monitor))?;
        text.print(size, String::from_iter(findings.iter().map(|finding| format!("{finding}\n"))))
    }
}
