//! The modelling operations.

use brepgraph::{Graph, GraphError, Kind, NodeId};
use gp::{Axis, Vector3, precision};

use crate::Result;
use crate::ffi::Algorithm;
use crate::merge::{Effect, Operation};

fn on<'a>(name: &'static str, algorithm: Algorithm, effect: Effect, objects: &'a [NodeId]) -> Operation<'a> {
    Operation { name, algorithm, effect, objects, tools: &[], picked: &[], values: &[] }
}

impl Operation<'_> {
    fn run_if(&self, graph: &mut Graph, holds: bool, otherwise: &str) -> Result<NodeId> {
        if holds { self.run(graph) } else { Err(self.refuse(otherwise)) }
    }

    /// Runs an operation on picked nodes of `kind`, whose one value is a length.
    fn run_on(&self, graph: &mut Graph, expected: Kind) -> Result<NodeId> {
        match self.picked.iter().find(|node| node.kind() != expected) {
            Some(node) => Err(GraphError::WrongKind { expected, found: node.kind() }.into()),
            None if self.picked.is_empty() => Err(self.refuse(format_args!("no {expected} is given"))),
            None => self.run_if(graph, self.values[0] > precision::LINEAR, "the size must be above 1e-7"),
        }
    }
}

macro_rules! booleans {
    ($($(#[$meta:meta])* $name:ident, $algorithm:ident, $effect:ident;)+) => {$(
        $(#[$meta])*
        pub fn $name(graph: &mut Graph, objects: &[NodeId], tools: &[NodeId]) -> Result<NodeId> {
            let operation = Operation { tools, ..on(stringify!($name), Algorithm::$algorithm, Effect::$effect, objects) };
            operation.run_if(graph, !tools.is_empty(), "there is no tool")
        }
    )+};
}

booleans! {
    /// What is in any of `objects` or `tools`. The result takes the place of the first object, and the other
    /// operands go if they are roots. It is a compound, unless it is one piece.
    #[doc(alias = "BRepAlgoAPI_Fuse")]
    fuse, Fuse, Replaces;
    /// What is in `objects` and not in `tools`. The result is placed as that of [`fuse`].
    #[doc(alias = "BRepAlgoAPI_Cut")]
    cut, Cut, Replaces;
    /// What is in both `objects` and `tools`. The result is placed as that of [`fuse`].
    #[doc(alias = "BRepAlgoAPI_Common")]
    common, Common, Replaces;
    /// The edges and vertices at which the operands meet, as a new root. The operands stay.
    #[doc(alias = "BRepAlgoAPI_Section")]
    section, Section, Adds;
    /// `objects`, in the pieces that `tools` cut them into. The result is placed as that of [`fuse`].
    #[doc(alias = "BRepAlgoAPI_Splitter")]
    split, Split, Replaces;
}

/// Rounds `edges` of `shape`, and those that continue them smoothly. The result takes the place of `shape`.
#[doc(alias = "BRepFilletAPI_MakeFillet")]
pub fn fillet(graph: &mut Graph, shape: NodeId, edges: &[NodeId], radius: f64) -> Result<NodeId> {
    Operation {
        picked: edges,
        values: &[radius],
        ..on("fillet", Algorithm::Fillet, Effect::Replaces, &[shape])
    }
    .run_on(graph, Kind::Edge)
}

/// Bevels `edges` of `shape` by `distance` on each side. The result takes the place of `shape`.
#[doc(alias = "BRepFilletAPI_MakeChamfer")]
pub fn chamfer(graph: &mut Graph, shape: NodeId, edges: &[NodeId], distance: f64) -> Result<NodeId> {
    Operation {
        picked: edges,
        values: &[distance],
        ..on("chamfer", Algorithm::Chamfer, Effect::Replaces, &[shape])
    }
    .run_on(graph, Kind::Edge)
}

/// Moves every face of `shape` out by `distance`, or in if that is negative, and rounds the gaps that open.
/// The result takes the place of `shape`.
#[doc(alias = "BRepOffsetAPI_MakeOffsetShape")]
pub fn offset(graph: &mut Graph, shape: NodeId, distance: f64) -> Result<NodeId> {
    Operation { values: &[distance], ..on("offset", Algorithm::Offset, Effect::Replaces, &[shape]) }.run_if(
        graph,
        distance.abs() > precision::LINEAR,
        "the distance must be above 1e-7 in size",
    )
}

/// Leaves of `solid` only walls of `thickness`, open at the faces `openings`. The result takes its place.
#[doc(alias = "BRepOffsetAPI_MakeThickSolid")]
pub fn hollow(graph: &mut Graph, solid: NodeId, openings: &[NodeId], thickness: f64) -> Result<NodeId> {
    Operation {
        picked: openings,
        values: &[thickness],
        ..on("hollow", Algorithm::Hollow, Effect::Replaces, &[solid])
    }
    .run_on(graph, Kind::Face)
}

/// Sweeps `profile` along `vector`. The result is a new root, and a profile that is a root goes.
#[doc(alias = "BRepPrimAPI_MakePrism")]
pub fn extrude(graph: &mut Graph, profile: NodeId, vector: Vector3) -> Result<NodeId> {
    Operation { values: &vector.0, ..on("extrude", Algorithm::Extrude, Effect::Consumes, &[profile]) }.run_if(
        graph,
        vector.length() > precision::LINEAR,
        "the vector must be longer than 1e-7",
    )
}

/// Sweeps `profile` about `axis` by `angle`, in radians. The result is placed as that of [`extrude`].
#[doc(alias = "BRepPrimAPI_MakeRevol")]
pub fn revolve(graph: &mut Graph, profile: NodeId, axis: Axis<3>, angle: f64) -> Result<NodeId> {
    let values = [&axis.origin.0[..], &axis.direction.to_vector().0, &[angle]].concat();
    let fits = (precision::ANGULAR..=std::f64::consts::TAU).contains(&angle.abs());
    Operation { values: &values, ..on("revolve", Algorithm::Revolve, Effect::Consumes, &[profile]) }.run_if(
        graph,
        fits,
        "the angle must be above 0 and at most 2π in size",
    )
}

/// Sweeps `profile` along `path`, which is an edge or a smooth wire. The result is placed as that of [`extrude`].
#[doc(alias = "BRepOffsetAPI_MakePipe")]
pub fn pipe(graph: &mut Graph, profile: NodeId, path: NodeId) -> Result<NodeId> {
    on("pipe", Algorithm::Pipe, Effect::Consumes, &[profile, path]).run(graph)
}

/// How a [`loft`] goes from one section to the next.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub enum Blending {
    /// In one smooth surface through all of them.
    #[default]
    Smooth,
    /// In straight lines.
    Ruled,
}

/// The solid through `sections` that are faces, or the shell through ones that are wires or edges. The first and
/// the last may be a vertex. The result is placed as that of [`extrude`].
#[doc(alias = "BRepOffsetAPI_ThruSections")]
pub fn loft(graph: &mut Graph, sections: &[NodeId], blending: Blending) -> Result<NodeId> {
    let algorithm = if blending == Blending::Ruled { Algorithm::RuledLoft } else { Algorithm::Loft };
    let enough = sections.len() > 1 && sections.iter().any(|node| node.kind() != Kind::Vertex);
    on("loft", algorithm, Effect::Consumes, sections).run_if(
        graph,
        enough,
        "it takes two sections, and not only vertices",
    )
}

/// Merges neighbouring faces on one surface, and edges on one curve. The result takes the place of `shape`.
#[doc(alias = "ShapeUpgrade_UnifySameDomain")]
pub fn unify(graph: &mut Graph, shape: NodeId) -> Result<NodeId> {
    on("unify", Algorithm::Unify, Effect::Replaces, &[shape]).run(graph)
}
