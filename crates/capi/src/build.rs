//! Making, changing and removing nodes.

use brepgraph::{Graph, Use};
use brepprim::BuildError;
use gp::{Axis, Direction};
use topods::{Shape, ShapeData};

use crate::curve::OdeCurve;
use crate::failure::Result;
use crate::ffi::{Array, Maybe, MaybeOut, Out, Ref, Slot};
use crate::graph::Write;
use crate::ids::{OdeNodeId, OdeRefId};
use crate::surface::OdeSurface;
use crate::values::{OdeFrame, OdeOrientation, OdeRange, OdeTransform, OdeVec3, location, or_world, point};

fn add(
    graph: &mut Graph,
    shape: std::result::Result<Shape, BuildError>,
    node: Slot<OdeNodeId>,
) -> Result<()> {
    let used = graph.add_shape(&shape?);
    node.set(used.node)
}

functions! {
    /// A box with one corner at the origin of a frame, or with none of the world. Like every new node, it is a root
    /// until something uses it.
    fn ode_make_box(graph: Write, frame: Maybe<OdeFrame>, size: OdeVec3, solid: Out<OdeNodeId>) {
        add(&mut graph, brepprim::cuboid(&or_world(frame), size.0), solid)
    }
    /// A cylinder that stands on the XY plane of a frame.
    fn ode_make_cylinder(graph: Write, frame: Maybe<OdeFrame>, radius: f64, height: f64, solid: Out<OdeNodeId>) {
        add(&mut graph, brepprim::cylinder(&or_world(frame), radius, height), solid)
    }
    /// A cone that stands on the XY plane of a frame. Either radius may be 0.
    fn ode_make_cone(graph: Write, frame: Maybe<OdeFrame>, base_radius: f64, top_radius: f64, height: f64, solid: Out<OdeNodeId>) {
        add(&mut graph, brepprim::cone(&or_world(frame), base_radius, top_radius, height), solid)
    }
    /// A sphere around the origin of a frame.
    fn ode_make_sphere(graph: Write, frame: Maybe<OdeFrame>, radius: f64, solid: Out<OdeNodeId>) {
        add(&mut graph, brepprim::sphere(&or_world(frame), radius), solid)
    }
    /// A ring around the Z axis of a frame.
    fn ode_make_torus(graph: Write, frame: Maybe<OdeFrame>, major_radius: f64, minor_radius: f64, solid: Out<OdeNodeId>) {
        add(&mut graph, brepprim::torus(&or_world(frame), major_radius, minor_radius), solid)
    }
    /// A vertex.
    fn ode_make_vertex(graph: Write, at: OdeVec3, vertex: Out<OdeNodeId>) {
        vertex.set(graph.make_vertex(point(at))?)
    }
    /// The straight edge from one vertex to another.
    fn ode_make_segment(graph: Write, start: OdeNodeId, end: OdeNodeId, edge: Out<OdeNodeId>) {
        edge.set(graph.make_segment(start, end)?)
    }
    /// The edge along a circle from one vertex through a point to another.
    fn ode_make_arc(graph: Write, start: OdeNodeId, through: OdeVec3, end: OdeNodeId, edge: Out<OdeNodeId>) {
        edge.set(graph.make_arc(start, point(through), end)?)
    }
    /// The edge along a range of a curve in space, from one vertex to another, which may be the same.
    fn ode_make_edge(graph: Write, curve: Ref<OdeCurve>, range: OdeRange, start: OdeNodeId, end: OdeNodeId, edge: Out<OdeNodeId>) {
        edge.set(graph.make_edge(curve.in_space()?.clone(), range, start, end)?)
    }
    /// The wire along edges, each of which shares a vertex with the one before it.
    fn ode_make_wire(graph: Write, edges[count]: Array<OdeNodeId>, wire: Out<OdeNodeId>) {
        wire.set(graph.make_wire(&edges)?)
    }
    /// The closed wire through points. ode_wire_edges gives its sides, of which the first starts at the first point.
    fn ode_make_polygon(graph: Write, corners[count]: Array<OdeVec3>, wire: Out<OdeNodeId>) {
        add(&mut graph, brepprim::polygon(corners.into_iter().map(point)), wire)
    }
    /// The flat face inside one wire and outside others.
    fn ode_make_face(graph: Write, outline: OdeNodeId, holes[count]: Array<OdeNodeId>, face: Out<OdeNodeId>) {
        face.set(graph.make_face(outline, &holes)?)
    }
    /// The face over ranges of a surface's parameters.
    fn ode_make_surface_face(graph: Write, surface: Ref<OdeSurface>, u: OdeRange, v: OdeRange, face: Out<OdeNodeId>) {
        add(&mut graph, brepprim::surface_face(surface.0.clone(), u, v), face)
    }
    /// The shell of faces that share their edges. They are reversed as needed to agree with the first.
    fn ode_make_shell(graph: Write, faces[count]: Array<OdeNodeId>, shell: Out<OdeNodeId>) {
        shell.set(graph.make_shell(&faces)?)
    }
    /// The solid inside one closed shell and outside others.
    fn ode_make_solid(graph: Write, outer: OdeNodeId, voids[count]: Array<OdeNodeId>, solid: Out<OdeNodeId>) {
        solid.set(graph.make_solid(outer, &voids)?)
    }
    /// A compound of any shapes.
    fn ode_make_compound(graph: Write, children[count]: Array<OdeNodeId>, compound: Out<OdeNodeId>) {
        compound.set(graph.make(ShapeData::Compound, children)?)
    }
    /// The solid that a face sweeps along a vector, with history. The face stays as it is.
    fn ode_make_prism(graph: Write, face: OdeNodeId, along: OdeVec3, solid: Out<OdeNodeId>) {
        solid.set(graph.make_prism(face, along)?)
    }
    /// The solid that a face sweeps about an axis, by an angle in radians, with history. The face stays as it is.
    fn ode_make_revolution(graph: Write, face: OdeNodeId, origin: OdeVec3, axis: OdeVec3, angle: f64, solid: Out<OdeNodeId>) {
        solid.set(graph.make_revolution(face, Axis::new(point(origin), Direction::new(axis)?), angle)?)
    }
    /// A copy of a node whose geometry is transformed. The history has its elements as generated from the original's.
    fn ode_make_copy(graph: Write, node: OdeNodeId, transform: Maybe<OdeTransform>, copy: Out<OdeNodeId>) {
        copy.set(graph.make_copy(node, &transform.unwrap_or_default())?)
    }
    /// A part made of shapes, an assembly of products, or with no children an empty product.
    fn ode_make_product(graph: Write, children[count]: Array<OdeNodeId>, product: Out<OdeNodeId>) {
        product.set(graph.make_product(children)?)
    }
    /// Places a product in an assembly.
    fn ode_make_occurrence(graph: Write, assembly: OdeNodeId, product: OdeNodeId, transform: Maybe<OdeTransform>, occurrence: MaybeOut<OdeNodeId>) {
        occurrence.set(graph.make_occurrence(assembly, product, location(transform))?)
    }
    /// Joins the edges of faces that coincide within a tolerance, puts the faces into shells, and tells how many edges
    /// still have a face on one side only.
    fn ode_sew(graph: Write, faces[count]: Array<OdeNodeId>, tolerance: f64, free_edges: MaybeOut<usize>) {
        free_edges.set(graph.sew(&faces, tolerance)?.free_edges.len())
    }
    /// Appends a child to a parent.
    fn ode_add_child(graph: Write, parent: OdeNodeId, child: OdeNodeId, transform: Maybe<OdeTransform>, orientation: OdeOrientation, reference: MaybeOut<OdeRefId>) {
        reference.set(graph.add_child(parent, Use { node: child, location: location(transform), orientation })?)
    }
    /// Appends to a parent the node of a reference, in the very same place. No transform is rounded or copied.
    fn ode_add_child_like(graph: Write, parent: OdeNodeId, model: OdeRefId, reference: MaybeOut<OdeRefId>) {
        let used = graph.reference(model).map(|used| Use { node: used.child, location: used.location.clone(), orientation: used.orientation })?;
        reference.set(graph.add_child(parent, used)?)
    }
    /// Moves and turns one use of a node.
    fn ode_set_placement(graph: Write, reference: OdeRefId, transform: Maybe<OdeTransform>, orientation: OdeOrientation) {
        Ok(graph.set_placement(reference, location(transform), orientation)?)
    }
    /// Makes every use of one node a use of another of its kind, and removes the first.
    fn ode_replace(graph: Write, node: OdeNodeId, replacement: OdeNodeId) {
        Ok(graph.replace(node, replacement)?)
    }
    /// Removes a node from all its parents, with everything below it that nothing else uses.
    fn ode_remove(graph: Write, node: OdeNodeId) {
        Ok(graph.remove(node)?)
    }
    /// Removes one use of a node. If it was the last, the node goes too.
    fn ode_remove_use(graph: Write, reference: OdeRefId) {
        Ok(graph.remove_use(reference)?)
    }
}
