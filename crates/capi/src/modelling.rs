//! The modelling operations. They are in every build, so that a program links to any.

use crate::failure::{Code, Failure};
use crate::ffi::{Array, Out};
use crate::graph::Write;
use crate::ids::OdeNodeId;
use crate::values::{OdeBool, OdeVec3};

#[cfg(feature = "occt")]
impl From<occt::ModellingError> for Failure {
    fn from(error: occt::ModellingError) -> Self {
        match error {
            occt::ModellingError::Graph(error) => error.into(),
            occt::ModellingError::Input { .. } => Self::new(Code::InvalidArgument, error),
            _ => Self::new(Code::ModellingFailed, error),
        }
    }
}

/// Runs the call if the bridge is there. The names before it are those that it uses.
macro_rules! bridged {
    ($graph:ident, $result:ident, $($used:ident),*: $call:expr) => {{
        #[cfg(feature = "occt")]
        return $result.set($call?);
        #[cfg(not(feature = "occt"))]
        {
            let _ = (&mut $graph, $result, $($used),*);
            Err(Failure::new(Code::Unsupported, "modelling needs Open CASCADE, and this build is without it"))
        }
    }};
}

functions! {
    /// What is in any of the objects or tools. The result takes the place of the first object, the other operands go if
    /// they are roots, and the history says what became of each element. This and the other modelling operations
    /// return ODE_UNSUPPORTED in a build without Open CASCADE.
    fn ode_fuse(graph: Write, objects[object_count]: Array<OdeNodeId>, tools[tool_count]: Array<OdeNodeId>, result: Out<OdeNodeId>) {
        bridged!(graph, result, objects, tools: occt::fuse(&mut graph, &objects, &tools))
    }
    /// What is in the objects and not in the tools.
    fn ode_cut(graph: Write, objects[object_count]: Array<OdeNodeId>, tools[tool_count]: Array<OdeNodeId>, result: Out<OdeNodeId>) {
        bridged!(graph, result, objects, tools: occt::cut(&mut graph, &objects, &tools))
    }
    /// What is in both the objects and the tools.
    fn ode_common(graph: Write, objects[object_count]: Array<OdeNodeId>, tools[tool_count]: Array<OdeNodeId>, result: Out<OdeNodeId>) {
        bridged!(graph, result, objects, tools: occt::common(&mut graph, &objects, &tools))
    }
    /// The objects, in the pieces that the tools cut them into.
    fn ode_split(graph: Write, objects[object_count]: Array<OdeNodeId>, tools[tool_count]: Array<OdeNodeId>, result: Out<OdeNodeId>) {
        bridged!(graph, result, objects, tools: occt::split(&mut graph, &objects, &tools))
    }
    /// The edges and vertices at which the operands meet, as a new root. The operands stay.
    fn ode_section(graph: Write, objects[object_count]: Array<OdeNodeId>, tools[tool_count]: Array<OdeNodeId>, result: Out<OdeNodeId>) {
        bridged!(graph, result, objects, tools: occt::section(&mut graph, &objects, &tools))
    }
    /// Rounds edges of a shape. The result takes its place.
    fn ode_fillet(graph: Write, shape: OdeNodeId, edges[count]: Array<OdeNodeId>, radius: f64, result: Out<OdeNodeId>) {
        bridged!(graph, result, shape, edges, radius: occt::fillet(&mut graph, shape, &edges, radius))
    }
    /// Bevels edges of a shape. The result takes its place.
    fn ode_chamfer(graph: Write, shape: OdeNodeId, edges[count]: Array<OdeNodeId>, distance: f64, result: Out<OdeNodeId>) {
        bridged!(graph, result, shape, edges, distance: occt::chamfer(&mut graph, shape, &edges, distance))
    }
    /// Moves every face of a shape out, or for a negative distance in. The result takes its place.
    fn ode_offset(graph: Write, shape: OdeNodeId, distance: f64, result: Out<OdeNodeId>) {
        bridged!(graph, result, shape, distance: occt::offset(&mut graph, shape, distance))
    }
    /// Leaves of a solid only walls, open at some faces. The result takes its place.
    fn ode_hollow(graph: Write, solid: OdeNodeId, openings[count]: Array<OdeNodeId>, thickness: f64, result: Out<OdeNodeId>) {
        bridged!(graph, result, solid, openings, thickness: occt::hollow(&mut graph, solid, &openings, thickness))
    }
    /// Merges neighbouring faces on one surface, and edges on one curve. The result takes the place of the shape.
    fn ode_unify(graph: Write, shape: OdeNodeId, result: Out<OdeNodeId>) {
        bridged!(graph, result, shape: occt::unify(&mut graph, shape))
    }
    /// Sweeps a profile along a vector, with history. The result is a new root, and a profile that is a root goes.
    fn ode_extrude(graph: Write, profile: OdeNodeId, along: OdeVec3, result: Out<OdeNodeId>) {
        bridged!(graph, result, profile, along: occt::extrude(&mut graph, profile, along))
    }
    /// Sweeps a profile about an axis, by an angle in radians.
    fn ode_revolve(graph: Write, profile: OdeNodeId, origin: OdeVec3, axis: OdeVec3, angle: f64, result: Out<OdeNodeId>) {
        let axis = gp::Axis::new(crate::values::point(origin), gp::Direction::new(axis)?);
        bridged!(graph, result, profile, axis, angle: occt::revolve(&mut graph, profile, axis, angle))
    }
    /// Sweeps a profile along an edge or a smooth wire.
    fn ode_pipe(graph: Write, profile: OdeNodeId, path: OdeNodeId, result: Out<OdeNodeId>) {
        bridged!(graph, result, profile, path: occt::pipe(&mut graph, profile, path))
    }
    /// The solid through sections that are faces, or the shell through ones that are wires.
    fn ode_loft(graph: Write, sections[count]: Array<OdeNodeId>, is_ruled: OdeBool, result: Out<OdeNodeId>) {
        bridged!(graph, result, sections, is_ruled: occt::loft(&mut graph, &sections, if is_ruled { occt::Blending::Ruled } else { occt::Blending::Smooth }))
    }
}
